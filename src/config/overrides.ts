import { IssueCode } from "../errors/issues.js";
import type { KeyPath } from "../errors/validation.js";
import { fileError } from "../files/read-file.js";
import { percentDecode } from "../files/urls.js";

export interface Override {
  readonly path: KeyPath;
  readonly value: unknown;
}

const KEY = /^[^.[\]]+(\.[^.[\]]+|\[\d+\]){0,16}$/;
const SECTION = /^(tracker|inputs?|schemes|meta)([.[=]|%5B)/i;
const RESERVED_NAMES: readonly unknown[] = ["__proto__", "constructor", "prototype"];

/** JSON if it is JSON, and otherwise text. */
export function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function parseOverride(pair: string, url: string): Override {
  const [key, ...rest] = pair.split("=").map(percentDecode);
  const refuse = (cause: string): Error => fileError(IssueCode.badFileParameter, url, `the override "${key}" ${cause}`);
  if (!KEY.test(key) || !rest.length) throw refuse("must look like tracker.parameters.models[0].enabled=false");
  const path = [...key.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([name, index]) => (index ? Number(index) : name));
  if (path.some((name) => RESERVED_NAMES.includes(name))) throw refuse("uses a reserved name");
  return { path, value: parseValue(rest.join("=")) };
}

/** `schemes.a=…;b=…` sets several schemes. VisionLib's manual also writes `;b.…` for the later ones. */
function splitSchemes(pair: string): string[] {
  if (!pair.startsWith("schemes.")) return [pair];
  const [first, ...others] = pair.split(/;(?=[\w-]+[=.])/);
  return [first, ...others.map((other) => other.replace(/^(?:schemes\.)?([\w-]+)[=.]/, "schemes.$1="))];
}

/**
 * Takes the `?a.b[0].c=value` overrides off a configuration's URI. A web server still gets the parameters that
 * name no section of a configuration, such as an access token.
 */
export function splitOverrides(uri: string): { url: string; overrides: Override[] } {
  const mark = uri.indexOf("?");
  if (mark < 0 || uri.startsWith("data:")) return { url: uri, overrides: [] };
  const file = uri.slice(0, mark);
  const pairs = uri
    .slice(mark + 1)
    .split("&")
    .filter(Boolean);
  const isForServer = (pair: string): boolean => /^https?:/.test(uri) && !SECTION.test(pair);
  const query = pairs.filter(isForServer).join("&");
  return {
    url: query ? `${file}?${query}` : file,
    overrides: pairs
      .filter((pair) => !isForServer(pair))
      .flatMap(splitSchemes)
      .map((pair) => parseOverride(pair, file)),
  };
}
