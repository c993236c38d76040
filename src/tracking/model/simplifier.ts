/*! Holds WebAssembly from meshoptimizer. Copyright (C) 2016-2026 Arseny Kapoulkine. MIT License. */
import { DEFLATED_SIMPLIFIER_BASE64 } from "../../generated/simplifier-wasm.js";
import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import { unpackWasm } from "../embedded-wasm.js";

/** What scripts/build-simplifier.mjs keeps of meshoptimizer's C interface. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  sbrk(growth: number): number;
  __wasm_call_ctors(): void;
  meshopt_generatePositionRemap(result: number, positions: number, vertexCount: number, stride: number): void;
  meshopt_simplify(...parameters: number[]): number;
}

const VERTEX_BYTES = 12;
/** Lets it drop small loose pieces. */
const PRUNE = 8;

let loading: Promise<void> | undefined;
let wasm: Exports;

/** The functions below work once this has resolved. */
export function loadSimplifier(): Promise<void> {
  loading ??= unpackWasm(DEFLATED_SIMPLIFIER_BASE64).then(async (bytes) => {
    const { instance } = await WebAssembly.instantiate(bytes);
    wasm = instance.exports as unknown as Exports;
    wasm.__wasm_call_ctors();
  });
  return loading;
}

function copyIn({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
  const address = wasm.sbrk(byteLength);
  new Uint8Array(wasm.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
  return address;
}

/** `fill` writes up to `capacity` numbers at an address and says how many. What it copies in is freed afterwards. */
function collect(capacity: number, fill: (address: number) => number): Uint32Array {
  const address = wasm.sbrk(4 * capacity);
  const count = fill(address);
  const result = new Uint32Array(wasm.memory.buffer, address, count).slice();
  wasm.sbrk(address - wasm.sbrk(0));
  return result;
}

/** For each vertex, the first one at the same place. */
export function firstEqualVertices(positions: Float32Array): Uint32Array {
  const count = positions.length / 3;
  return collect(count, (result) => {
    wasm.meshopt_generatePositionRemap(result, copyIn(positions), count, VERTEX_BYTES);
    return count;
  });
}

/** The corners of fewer triangles, down to `cornerCount`, that stay within `error`, a share of the mesh's extent. */
export function simplify({ positions, indices }: TriangleMesh, cornerCount: number, error: number): Uint32Array {
  return collect(indices.length, (result) => {
    const vertices = [copyIn(positions), positions.length / 3, VERTEX_BYTES];
    return wasm.meshopt_simplify(result, copyIn(indices), indices.length, ...vertices, cornerCount, error, PRUNE, 0);
  });
}
