import { toNarrowText } from "../files/text.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { MeshBuilder } from "./mesh-builder.js";
import { ModelFault } from "./model-fault.js";
import { type PlyElement, readPlyHeader } from "./ply-header.js";
import { type Scalar, viewOf } from "./scalars.js";
import { TextScanner } from "./text-scanner.js";

/** The values after the header, one after the other. */
interface Values {
  read(type: Scalar): number;
  /** Unused values, such as normals, may be NaN. */
  skip(type: Scalar): void;
}

function textValues(text: TextScanner): Values {
  const advance = (): void => {
    if (!text.nextWord()) throw text.fault("the file is cut short");
  };
  return {
    read(): number {
      advance();
      return text.readNumber();
    },
    skip(): void {
      advance();
      text.skipWord();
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
  return {
    read(type: Scalar): number {
      skip(type);
      return type.read(view, offset - type.size, littleEndian);
    },
    skip,
  };
}

function readElement({ name, count, properties }: PlyElement, values: Values, mesh: MeshBuilder): void {
  const axes = properties.map((property) => (name === "vertex" ? ["x", "y", "z"].indexOf(property.name) : -1));
  if (name === "vertex" && ![0, 1, 2].every((axis) => axes.includes(axis))) {
    throw new ModelFault("has vertices without x, y and z");
  }
  const cornerList = name === "face" ? properties.findIndex((list) => /^vertex_ind(ex|ices)$/.test(list.name)) : -1;
  if (name === "face" && count && cornerList < 0) throw new ModelFault("has faces without vertex_indices");
  const point = [0, 0, 0];
  const corners: number[] = [];
  for (let row = 0; row < count && properties.length; row++) {
    for (let column = 0; column < properties.length; column++) {
      const { type, lengthType } = properties[column];
      const length = lengthType ? values.read(lengthType) : 1;
      for (let i = 0; i < length; i++) {
        if (axes[column] >= 0) point[axes[column]] = values.read(type);
        else if (column !== cornerList) values.skip(type);
        else {
          corners[i] = values.read(type);
          if (corners[i] !== corners[i] >>> 0) throw new ModelFault(`face ${row + 1} has no vertex ${corners[i]}`);
        }
      }
      if (column === cornerList) mesh.addFace(corners, length);
    }
    if (name === "vertex") mesh.addVertex(point[0], point[1], point[2]);
  }
}

/** Stanford PLY, as text or binary in either byte order. */
export function parsePly(file: Uint8Array): TriangleMesh {
  const bytes = toNarrowText(file);
  const text = new TextScanner(bytes);
  const { format, elements } = readPlyHeader(text);
  const values =
    format === "ascii"
      ? textValues(text)
      : binaryValues(bytes.subarray(text.position), format === "binary_little_endian");
  const mesh = new MeshBuilder();
  for (const element of elements) readElement(element, values, mesh);
  return mesh.finish();
}
