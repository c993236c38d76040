import type { Decode, DracoResult } from "../decoders.js";
import { checkByteCount, checkCornerCount } from "../model-fault.js";
import { entry } from "./entry.js";
import { uvAttributeOf } from "./materials.js";
import type { Gltf, GltfPrimitive } from "./schema.js";

interface Span {
  readonly buffer: number;
  readonly byteOffset: number;
  readonly byteLength: number;
}

function bytesAt(gltf: Gltf, buffers: readonly Uint8Array[], { buffer, byteOffset, byteLength }: Span): Uint8Array {
  entry(gltf, "buffers", buffer);
  return buffers[buffer].subarray(byteOffset, byteOffset + byteLength);
}

/** Those of a list of attributes that a primitive's colours need. */
function colourAttributes(gltf: Gltf, primitive: GltfPrimitive, all: Record<string, unknown>): Record<string, number> {
  const names = ["COLOR_0", uvAttributeOf(gltf, primitive) ?? "COLOR_0"];
  return Object.fromEntries(names.flatMap((name) => (typeof all[name] === "number" ? [[name, all[name]]] : [])));
}

function viewsOf(gltf: Gltf, accessors: readonly (number | undefined)[]): Set<number | undefined> {
  return new Set(
    accessors
      .flatMap((index) => (index === undefined ? [] : (gltf.accessors[index] ?? [])))
      .flatMap(({ bufferView, sparse }) => [bufferView, sparse?.indices.bufferView, sparse?.values.bufferView]),
  );
}

/** The content of each buffer view, with meshopt compression undone. Normals and animations stay packed. */
export async function readViews(gltf: Gltf, buffers: readonly Uint8Array[], decode: Decode): Promise<Uint8Array[]> {
  const views = gltf.bufferViews.map((view) => bytesAt(gltf, buffers, view));
  const packing = gltf.bufferViews.map(
    ({ extensions }) => extensions?.EXT_meshopt_compression ?? extensions?.KHR_meshopt_compression,
  );
  if (!packing.some(Boolean)) return views;
  const unpack = async (isNeeded: (index: number) => boolean): Promise<void> => {
    const jobs = packing.flatMap((packed, index) => {
      if (!packed || !isNeeded(index)) return [];
      views[index] = new Uint8Array();
      return { ...packed, index, bytes: bytesAt(gltf, buffers, packed) };
    });
    if (!jobs.length) return;
    const size = jobs.reduce((sum, { count, byteStride }) => sum + count * byteStride, 0);
    checkByteCount(size, "unpacked");
    for (const [i, bytes] of (await decode("meshopt", jobs)).entries()) views[jobs[i].index] = bytes;
  };
  const primitives = gltf.meshes.flatMap((mesh) => mesh.primitives);
  const forShape = viewsOf(gltf, [
    ...primitives.flatMap(({ attributes, indices }) => [attributes.POSITION, indices]),
    ...gltf.nodes.flatMap((node) => Object.values(node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {})),
  ]);
  const forColours = viewsOf(
    gltf,
    primitives.flatMap((primitive) => Object.values(colourAttributes(gltf, primitive, primitive.attributes))),
  );
  await unpack((index) => forShape.has(index));
  // Damaged colours leave their views empty, which is reported when they are read.
  await unpack((index) => forColours.has(index) && !forShape.has(index)).catch(() => {});
  return views;
}

export async function readDracoMeshes(
  gltf: Gltf,
  views: readonly Uint8Array[],
  decode: Decode,
): Promise<Map<GltfPrimitive, DracoResult>> {
  const primitives: GltfPrimitive[] = [];
  const jobs = gltf.meshes
    .flatMap((mesh) => mesh.primitives)
    .flatMap((primitive) => {
      const packed = primitive.extensions?.KHR_draco_mesh_compression;
      if (packed?.attributes.POSITION === undefined) return [];
      entry(gltf, "bufferViews", packed.bufferView);
      if (primitive.indices !== undefined) checkCornerCount(entry(gltf, "accessors", primitive.indices).count);
      primitives.push(primitive);
      return {
        bytes: views[packed.bufferView],
        attribute: packed.attributes.POSITION,
        others: colourAttributes(gltf, primitive, packed.attributes),
      };
    });
  const meshes = jobs.length ? await decode("draco", jobs) : [];
  return new Map(meshes.map((mesh, i) => [primitives[i], mesh]));
}
