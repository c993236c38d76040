import { toNarrowText } from "../files/text.js";
import { countingIndices } from "../geometry/triangle-mesh.js";
import type { ParsedModel } from "./loaded-model.js";
import { MeshBuilder } from "./mesh-builder.js";
import { checkCornerCount, ModelFault } from "./model-fault.js";
import { viewOf } from "./scalars.js";
import { TextScanner } from "./text-scanner.js";

/** The binary layout, in bytes: a comment and the triangle count, then a normal, corners and flags for each. */
const COUNT_OFFSET = 80;
const HEADER_SIZE = 84;
const TRIANGLE_SIZE = 50;
const CORNERS_OFFSET = 12;

function hasBinarySize(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_SIZE) return false;
  return bytes.length === HEADER_SIZE + TRIANGLE_SIZE * viewOf(bytes).getUint32(COUNT_OFFSET, true);
}

/** Binary files may start with "solid" too, but their triangle count has a zero byte. */
function isText(bytes: Uint8Array): boolean {
  const start = toNarrowText(bytes.subarray(0, 512));
  const text = new TextScanner(start);
  return !start.includes(0) && text.nextWord() && /^solid/i.test(text.readLine());
}

export function looksLikeStl(bytes: Uint8Array): boolean {
  return hasBinarySize(bytes) || isText(bytes);
}

function parseBinary(bytes: Uint8Array): ParsedModel {
  if (bytes.length < HEADER_SIZE) throw new ModelFault("is cut short, or is not an STL file");
  const view = viewOf(bytes);
  const present = Math.floor((bytes.length - HEADER_SIZE) / TRIANGLE_SIZE);
  // Programs that write as they go leave the count at zero.
  const count = view.getUint32(COUNT_OFFSET, true) || present;
  if (count > present) {
    throw new ModelFault(`is cut short, or is not an STL file: it announces ${count} triangles and holds ${present}`);
  }
  checkCornerCount(3 * count);
  const positions = new Float32Array(9 * count);
  for (let triangle = 0; triangle < count; triangle++) {
    const start = HEADER_SIZE + TRIANGLE_SIZE * triangle + CORNERS_OFFSET;
    for (let i = 0; i < 9; i++) positions[9 * triangle + i] = view.getFloat32(start + 4 * i, true);
  }
  return { positions, indices: countingIndices(3 * count), lines: new Uint32Array() };
}

function parseText(bytes: Uint8Array): ParsedModel {
  const text = new TextScanner(toNarrowText(bytes));
  const mesh = new MeshBuilder();
  const corners: number[] = [];
  let count = 0;
  let isClosed = false;
  while (text.nextWord()) {
    if (text.accept("vertex")) {
      corners[count++] = mesh.vertexCount;
      mesh.addVertex(text.readNumber(), text.readNumber(), text.readNumber());
      isClosed = false;
    } else if (text.accept("endloop")) {
      if (count < 3) throw text.fault(`a facet has only ${count} vertices`);
      mesh.addFace(corners, count);
      count = 0;
    } else if (text.accept("solid")) text.skipLine();
    else if (text.accept("endsolid")) {
      text.skipLine();
      isClosed = true;
    } else text.skipWord();
  }
  if (!isClosed) throw text.fault('the file is cut short: "endsolid" is missing');
  return mesh.finish();
}

/** STL, as text or binary. */
export function parseStl(bytes: Uint8Array): ParsedModel {
  return !hasBinarySize(bytes) && isText(bytes) ? parseText(bytes) : parseBinary(bytes);
}
