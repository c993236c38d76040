import { checkIndices } from "../models/check-mesh.js";
import type { DracoJob, DracoResult } from "../models/decoders.js";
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

function decodeMesh(draco: DracoModule, { bytes, attribute, others }: DracoJob): DracoResult {
  const decoder = new draco.Decoder();
  const mesh = new draco.Mesh();
  const status = decoder.DecodeArrayToMesh(bytes, bytes.length, mesh);
  if (!status.ok()) throw damaged(status.error_msg());
  const position = decoder.GetAttributeByUniqueId(mesh, attribute);
  if (!position.ptr || position.num_components() !== 3) throw damaged("it holds no positions");
  const copy = (count: number, width: number, write: (size: number, address: number) => boolean): ArrayBuffer => {
    checkCornerCount(count);
    const size = 4 * width * count;
    const address = draco._malloc(size);
    if (!address || !write(size, address)) throw damaged("it cannot be unpacked");
    const { buffer } = draco.HEAPU8.slice(address, address + size);
    draco._free(address);
    return buffer;
  };
  const readValues = (source: DracoAttribute): Float32Array =>
    new Float32Array(
      copy(mesh.num_points(), source.num_components(), (size, address) =>
        decoder.GetAttributeDataArrayForAllPoints(mesh, source, draco.DT_FLOAT32, size, address),
      ),
    );
  const positions = readValues(position);
  const indices = copy(mesh.num_faces(), 3, (size, address) => decoder.GetTrianglesUInt32Array(mesh, size, address));
  const attributes: Record<string, Float32Array> = {};
  for (const [name, id] of Object.entries(others)) {
    const source = decoder.GetAttributeByUniqueId(mesh, id);
    if (source.ptr && source.num_components() <= 4 && positions.length) attributes[name] = readValues(source);
  }
  draco.destroy(mesh);
  draco.destroy(decoder);
  return { positions, indices: new Uint32Array(indices), attributes };
}

/** The module must be a fresh one: nothing is freed after a failure. */
export function decodeDraco(draco: DracoModule, jobs: readonly DracoJob[]): DracoResult[] {
  let cornerCount = 0;
  return jobs.map((job) => {
    const mesh = decodeMesh(draco, job);
    cornerCount += mesh.indices.length;
    checkCornerCount(cornerCount);
    checkIndices(mesh.indices, mesh.positions.length / 3);
    return mesh;
  });
}
