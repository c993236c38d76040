// The JSON Schema for editors. Its rules are the tracker's own, and its descriptions are the manual's table rows.
import { readFile } from "node:fs/promises";
import { toJsonSchema } from "@valibot/to-json-schema";
import { build } from "esbuild";

const ENTRY = `
  import { fileSchemaWith } from "./src/config/file-schema.js";
  import { imageSourceSchema } from "./src/config/sources/input-schema.js";
  export * as inertKeys from "./src/config/inert-keys.js";
  export const schema = fileSchemaWith(imageSourceSchema);`;

const PAGES_WITH_KEYS = ["configuration", "input", "several-objects", "parts", "calibration", "posters", "recording"];
const KEYS_WITH_SEVERAL_MEANINGS = ["name", "uri", "enabled", "s", "data", "parameters", "quality"];

async function importSchema() {
  const stdin = { contents: ENTRY, resolveDir: "." };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}

/** The last cell of each row that starts with keys. A key's first row counts. */
async function readDescriptions() {
  const pages = await Promise.all(PAGES_WITH_KEYS.map((page) => readFile(`docs/${page}.md`, "utf8")));
  const descriptions = new Map();
  for (const [, keys, meaning] of pages.join("\n").matchAll(/^\|([^|]+)\|(?:.*\|)?([^|]+)\|\r?$/gm)) {
    const plain = meaning.trim().replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
    for (const [, key] of keys.matchAll(/`(\w+)`/g)) if (!descriptions.has(key)) descriptions.set(key, plain);
  }
  for (const key of KEYS_WITH_SEVERAL_MEANINGS) descriptions.delete(key);
  return descriptions;
}

/** The text of dist/vl.schema.json. */
export async function buildSchema() {
  const { schema, inertKeys } = await importSchema();
  const descriptions = await readDescriptions();
  const reasons = Object.assign({}, ...Object.values(inertKeys).filter((value) => typeof value === "object"));
  const overrideSchema = ({ valibotSchema, jsonSchema }) => {
    if (valibotSchema.type !== "object") return undefined;
    for (const [key, property] of Object.entries(jsonSchema.properties)) {
      const isInert = key in reasons && !Object.keys(property).length;
      property.description = isInert ? `Has no effect: ${reasons[key]}.` : descriptions.get(key);
    }
    // The tracker warns of unknown keys, so editors should mark them.
    return { ...jsonSchema, additionalProperties: false };
  };
  // Rules that JSON Schema cannot state, such as a quaternion's length, are left to the tracker.
  const rules = toJsonSchema(schema, { typeMode: "input", errorMode: "ignore", overrideSchema });
  const header = { title: "Tracking configuration (.vl)", allowComments: true, allowTrailingCommas: true };
  return `${JSON.stringify({ ...header, ...rules }, undefined, 2)}\n`;
}
