import { unquote } from "./colours/linked-paths.js";
import { FLOAT32, FLOAT64, INT8, INT16, INT32, type Scalar, UINT8, UINT16, UINT32 } from "./scalars.js";
import type { TextScanner } from "./text-scanner.js";

interface PlyProperty {
  readonly name: string;
  readonly type: Scalar;
  /** The type of the length, if the property is a list. */
  readonly lengthType?: Scalar;
}

export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: PlyProperty[];
}

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export interface PlyHeader {
  readonly format: (typeof FORMATS)[number];
  readonly elements: readonly PlyElement[];
  /** The paths that `comment TextureFile` lines give. */
  readonly textureFiles: readonly string[];
}

const TYPES: ReadonlyMap<string, Scalar> = new Map(
  Object.entries({
    ...{ char: INT8, uchar: UINT8, short: INT16, ushort: UINT16, int: INT32, uint: UINT32 },
    ...{ int8: INT8, uint8: UINT8, int16: INT16, uint16: UINT16, int32: INT32, uint32: UINT32 },
    ...{ float: FLOAT32, float32: FLOAT32, double: FLOAT64, float64: FLOAT64 },
  }),
);

function toProperty(words: readonly string[]): PlyProperty | undefined {
  const isList = words[0] === "list";
  const [type, name] = [TYPES.get(words[isList ? 2 : 0]), words[isList ? 3 : 1]];
  const lengthType = isList ? TYPES.get(words[1]) : undefined;
  return type && name && (lengthType || !isList) ? { name, type, lengthType } : undefined;
}

/** Leaves the scanner at the first byte of the data. */
export function readPlyHeader(text: TextScanner): PlyHeader {
  if (!text.nextWord() || !text.accept("ply")) throw text.fault('a PLY file starts with "ply"');
  const elements: PlyElement[] = [];
  const textureFiles: string[] = [];
  let format: PlyHeader["format"] | undefined;
  while (text.nextWord()) {
    const start = text.position;
    const line = text.readLine().trim();
    const [keyword, ...words] = line.toLowerCase().split(/\s+/);
    const textureFile = /^comment\s+TextureFile\s+(.+)/i.exec(line)?.[1];
    if (textureFile) textureFiles.push(unquote(textureFile));
    const refuse = (cause: string): Error => {
      text.position = start;
      return text.fault(cause);
    };
    if (keyword === "format") format = FORMATS.find((name) => name === words[0]);
    else if (keyword === "element") {
      if (!/^\d+$/.test(words[1])) throw refuse("an element needs a name and a count");
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === "property") {
      const property = toProperty(words);
      if (!property || !elements.length) throw refuse("a property needs an element, a known type and a name");
      elements[elements.length - 1].properties.push(property);
    } else if (keyword === "end_header") {
      if (!format) throw refuse(`the header needs a format: ${FORMATS.join(", ")}`);
      return { format, elements, textureFiles };
    } else if (elements.length && keyword !== "comment" && keyword !== "obj_info") {
      // Skipping a damaged property would shift every value after it.
      throw refuse("this is not an element, a property or a comment");
    }
  }
  throw text.fault('the file is cut short: "end_header" is missing');
}
