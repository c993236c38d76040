import { decodeText } from "../files/text.js";
import { tryUrl } from "../files/urls.js";
import type { DraftMaterial, DraftTexture } from "./colours/draft.js";
import { unquote, urisOfPath } from "./colours/linked-paths.js";
import { toRgb } from "./colours/srgb.js";
import type { LinkedFile, ModelResources } from "./model-resources.js";

/** An option of a map: one that takes up to three numbers, or one that takes a word. */
const OPTION =
  /^-(?:(o|s|t|mm)((?:\s+[-+.\d][-+.\de]*(?=\s)){1,3})|(blend[uv]|bm|boost|cc|clamp|colorspace|imfchan|texres|type)\s+(\S+))\s+/i;

/** Names are compared in one form, because systems store accents in different ways. */
export function materialName(text: string): string {
  return text.trim().normalize();
}

function readMap(text: string, folder: string): DraftTexture {
  const options = new Map<string, string>();
  let rest = text;
  for (let match = OPTION.exec(rest); match; match = OPTION.exec(rest)) {
    options.set((match[1] ?? match[3]).toLowerCase(), (match[2] ?? match[4]).trim().toLowerCase());
    rest = rest.slice(match[0].length);
  }
  const numbers = (name: string): number[] => options.get(name)?.split(/\s+/).map(Number) ?? [];
  const [u = 0, v = 0] = numbers("o");
  const [across = 1, up = 1] = numbers("s");
  return {
    image: { uris: urisOfPath(unquote(rest.replace(/\s#\s.*/, "").trim()), folder) },
    transform: [across, 0, u, 0, -up, 1 - v],
    wrap: options.get("clamp") === "on" ? ["clamp", "clamp"] : undefined,
  };
}

/** The diffuse colours and maps of a material library, by name. A map replaces the colour, as exporters mean it to. */
export function parseMtl({ name, url, bytes }: LinkedFile, { warn }: ModelResources): Map<string, DraftMaterial> {
  const materials = new Map<string, DraftMaterial>();
  const folder = tryUrl(".", url) ?? "";
  let current: string | undefined;
  let fault: string | undefined;
  for (const [index, line] of decodeText(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const [, word = "", rest = ""] = /^(\S+)\s*(.*)$/s.exec(line.trim()) ?? [];
    const keyword = word.toLowerCase();
    if (keyword === "newmtl") current = materialName(rest);
    else if (current === undefined) continue;
    else if (keyword === "map_kd" && rest) materials.set(current, { texture: readMap(rest, folder) });
    else if (keyword === "kd" && !materials.get(current)?.texture) {
      const [red, green = red, blue = green] = rest
        .split("#")[0]
        .trim()
        .split(/\s+/)
        .map((text) => Number(text || "none"));
      if (Number.isFinite(red + green + blue)) materials.set(current, { baseColor: toRgb([red, green, blue]) });
      else fault ??= `line ${index + 1}: Kd needs three numbers, with points for decimals`;
    }
  }
  // Some exporters write a library that holds only comments.
  if (current === undefined && /^[ \t]*[^#\s]/m.test(decodeText(bytes))) fault = "is not an MTL file: it has no newmtl";
  if (!bytes.length) fault = "is empty";
  if (fault) warn(`some of its colours are not used: ${name}: ${fault}`, undefined, url);
  return materials;
}
