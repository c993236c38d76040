import type { TriangleMesh } from "../../geometry/triangle-mesh.js";
import type { Decode } from "../decoders.js";
import { checkByteCount, checkCornerCount } from "../model-fault.js";
import { entry } from "./entry.js";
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

/** The views that decide the shape. Normals, texture coordinates and animations need not be unpacked. */
function shapeViews(gltf: Gltf): Set<number | undefined> {
  const accessors = [
    ...gltf.meshes
      .flatMap((mesh) => mesh.primitives)
      .flatMap(({ attributes, indices }) => [attributes.POSITION, indices]),
    ...gltf.nodes.flatMap((node) => Object.values(node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {})),
  ].flatMap((index) => (index === undefined ? [] : (gltf.accessors[index] ?? [])));
  return new Set(
    accessors.flatMap(({ bufferView, sparse }) => [bufferView, sparse?.indices.bufferView, sparse?.values.bufferView]),
  );
}

/** The content of each buffer view, with meshopt compression undone. */
export async function readViews(gltf: Gltf, buffers: readonly Uint8Array[], decode: Decode): Promise<Uint8Array[]> {
  const views = gltf.bufferViews.map((view) => bytesAt(gltf, buffers, view));
  const needed = shapeViews(gltf);
  const jobs = gltf.bufferViews.flatMap(({ extensions }, index) => {
    const packed = extensions?.EXT_meshopt_compression ?? extensions?.KHR_meshopt_compression;
    return packed && needed.has(index) ? { ...packed, index, bytes: bytesAt(gltf, buffers, packed) } : [];
  });
  if (!jobs.length) return views;
  const size = jobs.reduce((sum, { count, byteStride }) => sum + count * byteStride, 0);
  checkByteCount(size, "unpacked");
  for (const [i, bytes] of (await decode("meshopt", jobs)).entries()) views[jobs[i].index] = bytes;
  return views;
}

export async function readDracoMeshes(
  gltf: Gltf,
  views: readonly Uint8Array[],
  decode: Decode,
): Promise<Map<GltfPrimitive, TriangleMesh>> {
  const primitives: GltfPrimitive[] = [];
  const jobs = gltf.meshes
    .flatMap((mesh) => mesh.primitives)
    .flatMap((primitive) => {
      const packed = primitive.extensions?.KHR_draco_mesh_compression;
      if (packed?.attributes.POSITION === undefined) return [];
      entry(gltf, "bufferViews", packed.bufferView);
      if (primitive.indices !== undefined) checkCornerCount(entry(gltf, "accessors", primitive.indices).count);
      primitives.push(primitive);
      return { bytes: views[packed.bufferView], attribute: packed.attributes.POSITION };
    });
  const meshes = jobs.length ? await decode("draco", jobs) : [];
  return new Map(meshes.map((mesh, i) => [primitives[i], mesh]));
}
