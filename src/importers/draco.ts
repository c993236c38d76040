import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { checkIndices } from "../models/check-mesh.js";
import type { DracoJob } from "../models/decoders.js";
import { checkCornerCount } from "../models/model-fault.js";

interface DracoMesh {
  num_faces(): number;
  num_points(): number;
}

interface DracoAttribute {
  readonly ptr: number;
  num_components(): number;
}

interface DracoDecoder {
  DecodeArrayToMesh(bytes: Uint8Array, length: number, mesh: DracoMesh): { ok(): boolean; error_msg(): string };
  GetAttributeByUniqueId(mesh: DracoMesh, id: number): DracoAttribute;
  GetTrianglesUInt32Array(mesh: DracoMesh, size: number, address: number): boolean;
  GetAttributeDataArrayForAllPoints(
    mesh: DracoMesh,
    attribute: DracoAttribute,
    type: number,
    size: number,
    address: number,
  ): boolean;
}

/** What is used of the untyped draco3d package. */
export interface DracoModule {
  readonly Decoder: new () => DracoDecoder;
  readonly Mesh: new () => DracoMesh;
  readonly DT_FLOAT32: number;
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  destroy(object: object): void;
}

const damaged = (cause: string): Error => new Error(`has damaged Draco data: ${cause}`);

function decodeMesh(draco: DracoModule, { bytes, attribute }: DracoJob): TriangleMesh {
  const decoder = new draco.Decoder();
  const mesh = new draco.Mesh();
  const status = decoder.DecodeArrayToMesh(bytes, bytes.length, mesh);
  if (!status.ok()) throw damaged(status.error_msg());
  const position = decoder.GetAttributeByUniqueId(mesh, attribute);
  if (!position.ptr || position.num_components() !== 3) throw damaged("it holds no positions");
  const copyTriples = (count: number, write: (size: number, address: number) => boolean): ArrayBuffer => {
    checkCornerCount(count);
    const size = 12 * count;
    const address = draco._malloc(size);
    if (!address || !write(size, address)) throw damaged("it cannot be unpacked");
    const { buffer } = draco.HEAPU8.slice(address, address + size);
    draco._free(address);
    return buffer;
  };
  const positions = copyTriples(mesh.num_points(), (size, address) =>
    decoder.GetAttributeDataArrayForAllPoints(mesh, position, draco.DT_FLOAT32, size, address),
  );
  const indices = copyTriples(mesh.num_faces(), (size, address) =>
    decoder.GetTrianglesUInt32Array(mesh, size, address),
  );
  draco.destroy(mesh);
  draco.destroy(decoder);
  return { positions: new Float32Array(positions), indices: new Uint32Array(indices) };
}

/** The module must be a fresh one: nothing is freed after a failure. */
export function decodeDraco(draco: DracoModule, jobs: readonly DracoJob[]): TriangleMesh[] {
  let cornerCount = 0;
  return jobs.map((job) => {
    const mesh = decodeMesh(draco, job);
    cornerCount += mesh.indices.length;
    checkCornerCount(cornerCount);
    checkIndices(mesh.indices, mesh.positions.length / 3);
    return mesh;
  });
}
