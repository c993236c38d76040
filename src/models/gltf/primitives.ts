import { countingIndices } from "../../geometry/triangle-mesh.js";
import { checkIndices } from "../check-mesh.js";
import type { ParsedModel } from "../loaded-model.js";
import { checkCornerCount } from "../model-fault.js";
import { readAccessor } from "./accessors.js";
import type { Asset } from "./asset.js";
import type { GltfPrimitive } from "./schema.js";

const LINES = 1;
const LINE_LOOP = 2;
const LINE_STRIP = 3;
const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;
const TRIANGLE_FAN = 6;

function toLines(corners: Uint32Array, mode: number): Uint32Array {
  if (mode === LINES) return corners;
  if ((mode !== LINE_LOOP && mode !== LINE_STRIP) || corners.length < 2) return new Uint32Array();
  const count = mode === LINE_LOOP ? corners.length : corners.length - 1;
  return new Uint32Array(2 * count).map((_, i) => corners[((i + 1) >> 1) % corners.length]);
}

function toTriangles(corners: Uint32Array, mode: number): Uint32Array {
  if (mode === TRIANGLES) return corners.subarray(0, corners.length - (corners.length % 3));
  if ((mode !== TRIANGLE_STRIP && mode !== TRIANGLE_FAN) || corners.length < 3) return new Uint32Array();
  const length = 3 * (corners.length - 2);
  checkCornerCount(length);
  const isHub = (i: number): boolean => mode === TRIANGLE_FAN && i % 3 === 0;
  return new Uint32Array(length).map((_, i) => corners[isHub(i) ? 0 : Math.floor(i / 3) + (i % 3)]);
}

/** Undefined for points, and for a primitive without vertices. */
export function readPrimitive(asset: Asset, primitive: GltfPrimitive): ParsedModel | undefined {
  const { attributes, indices, mode = TRIANGLES } = primitive;
  const unpacked = asset.dracoMeshes.get(primitive);
  if (unpacked) {
    const { positions, indices } = unpacked;
    return positions.length ? { positions, indices, lines: new Uint32Array() } : undefined;
  }
  if (attributes.POSITION === undefined || mode < LINES || mode > TRIANGLE_FAN) return undefined;
  const positions = new Float32Array(readAccessor(asset, attributes.POSITION, "VEC3"));
  const corners =
    indices === undefined
      ? countingIndices(positions.length / 3)
      : new Uint32Array(readAccessor(asset, indices, "SCALAR"));
  checkIndices(corners, positions.length / 3, mode < TRIANGLES ? "line" : "face");
  return corners.length ? { positions, indices: toTriangles(corners, mode), lines: toLines(corners, mode) } : undefined;
}
