import { toNarrowText } from "../files/text.js";
import type { ParsedModel } from "./loaded-model.js";
import { MeshBuilder } from "./mesh-builder.js";
import { ModelFault } from "./model-fault.js";
import { PlyColours, type RowColours } from "./ply-colours.js";
import { type PlyElement, type PlyHeader, readPlyHeader } from "./ply-header.js";
import { type Scalar, viewOf } from "./scalars.js";
import { TextScanner } from "./text-scanner.js";

/** The values after the header, one after the other. */
interface Values {
  read(type: Scalar): number;
  /** For colours, which may be damaged: NaN for what is no number. */
  tryRead(type: Scalar): number;
  /** Unused values, such as normals, may be NaN. */
  skip(type: Scalar): void;
  endRow?(): void;
}

/** More than the texture coordinates of the largest polygon. */
const MAX_COLOUR_VALUES = 65_536;

const FIELDS: ReadonlyMap<string, readonly string[]> = new Map([
  ["vertex", ["x", "y", "z"]],
  ["edge", ["vertex1", "vertex2"]],
]);

/** With `isRowALine`, whatever follows a row's values on their line is passed over. */
function textValues(text: TextScanner, isRowALine: boolean): Values {
  const advance = (): void => {
    if (!text.nextWord()) throw text.fault("the file is cut short");
  };
  return {
    read(): number {
      advance();
      return text.readNumber();
    },
    tryRead(): number {
      advance();
      const value = text.tryNumber();
      text.skipWord();
      return value;
    },
    skip(): void {
      advance();
      text.skipWord();
    },
    endRow(): void {
      if (isRowALine) text.skipLine();
    },
  };
}

function binaryValues(bytes: Uint8Array, littleEndian: boolean): Values {
  const view = viewOf(bytes);
  let offset = 0;
  const skip = (type: Scalar): void => {
    offset += type.size;
    if (offset > bytes.length) throw new ModelFault("is cut short: it holds less than its header announces");
  };
  const read = (type: Scalar): number => {
    skip(type);
    return type.read(view, offset - type.size, littleEndian);
  };
  return { read, tryRead: read, skip };
}

function readElement(
  { name, count, properties }: PlyElement,
  values: Values,
  mesh: MeshBuilder,
  colours: RowColours,
): void {
  const cornerList = /^(face|edge)$/.test(name)
    ? properties.findIndex((list) => /^vertex_ind(ex|ices)$/.test(list.name))
    : -1;
  const wanted = (cornerList < 0 && FIELDS.get(name)) || [];
  const slots = properties.map((property) => wanted.indexOf(property.name));
  if (count && !wanted.every((_, slot) => slots.includes(slot))) {
    throw new ModelFault(`has ${name} elements without ${wanted.join(", ")}`);
  }
  if (name === "face" && count && cornerList < 0) throw new ModelFault("has faces without vertex_indices");
  const fields = [0, 0, 0];
  const corners: number[] = [];
  const toVertex = (value: number, row: number): number => {
    if (value !== value >>> 0) throw new ModelFault(`${name} ${row + 1} has no vertex ${value}`);
    return value;
  };
  for (let row = 0; row < count && properties.length; row++) {
    let cornerCount = 0;
    for (let column = 0; column < properties.length; column++) {
      const { type, lengthType } = properties[column];
      const length = lengthType ? values.read(lengthType) : 1;
      const forColours = colours.columns[column];
      if (forColours && lengthType) forColours.length = 0;
      for (let i = 0; i < length; i++) {
        if (slots[column] >= 0) fields[slots[column]] = values.read(type);
        else if (forColours && i < MAX_COLOUR_VALUES) forColours[i] = values.tryRead(type);
        else if (column !== cornerList) values.skip(type);
        else corners[i] = toVertex(values.read(type), row);
      }
      if (column === cornerList) cornerCount = length;
    }
    values.endRow?.();
    if (cornerList >= 0) colours.addFace(corners, cornerCount);
    else if (name === "vertex") {
      mesh.addVertex(fields[0], fields[1], fields[2]);
      colours.addVertex();
    } else if (wanted.length) mesh.addLine(toVertex(fields[0], row), toVertex(fields[1], row));
  }
}

function readBody(header: PlyHeader, values: Values): ParsedModel {
  const { elements } = header;
  const mesh = new MeshBuilder();
  const colours = new PlyColours(header, mesh);
  const lastVertices = elements.findLastIndex(({ name }) => name === "vertex");
  for (const [i, element] of elements.entries())
    readElement(element, values, mesh, colours.rowsOf(element, i > lastVertices));
  return mesh.finish();
}

/** More values on a line than a row has are surplus, unless the lines then run out and the values fit the rows exactly. */
function readTextBody(header: PlyHeader, text: TextScanner): ParsedModel {
  const start = text.position;
  try {
    return readBody(header, textValues(text, true));
  } catch (fault) {
    if (!(fault instanceof ModelFault)) throw fault;
    text.position = start;
    try {
      const model = readBody(header, textValues(text, false));
      if (!text.nextWord()) return model;
    } catch {
      // The first fault is the one to report.
    }
    throw fault;
  }
}

/** Stanford PLY, as text or binary in either byte order. */
export function parsePly(file: Uint8Array): ParsedModel {
  const bytes = toNarrowText(file);
  const text = new TextScanner(bytes);
  const header = readPlyHeader(text);
  if (header.format === "ascii") return readTextBody(header, text);
  return readBody(header, binaryValues(bytes.subarray(text.position), header.format === "binary_little_endian"));
}
