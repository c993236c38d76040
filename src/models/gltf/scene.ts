import { IDENTITY } from "../../geometry/pose.js";
import { NO_ROTATION, normalizeQuaternion, type Quaternion } from "../../geometry/quaternion.js";
import type { Vector3 } from "../../geometry/vector.js";
import { type Affine, affineFrom, multiplyAffine, transformPositions } from "../affine.js";
import { checkIndices } from "../check-mesh.js";
import type { LoadedModel } from "../loaded-model.js";
import { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import { readAccessor } from "./accessors.js";
import { type Asset, entry, openAsset, type ReadLinked } from "./asset.js";
import type { Gltf, GltfNode, GltfPrimitive } from "./schema.js";

const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;
const TRIANGLE_FAN = 6;

function transformOf(t: Vector3, q: Quaternion, scale: Vector3): Affine {
  return affineFrom({ t, q: normalizeQuaternion(q) }, scale);
}

/** Where a node's mesh appears: at the node, or at each of its instances. */
function* placements(asset: Asset, node: GltfNode, nodeToScene: Affine): Generator<Affine> {
  const attributes = node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
  const read = (accessor: number | undefined, type: "VEC3" | "VEC4"): Float64Array | undefined =>
    accessor === undefined ? undefined : readAccessor(asset, accessor, type);
  const t = read(attributes.TRANSLATION, "VEC3");
  const q = read(attributes.ROTATION, "VEC4");
  const s = read(attributes.SCALE, "VEC3");
  const count = q ? q.length / 4 : ((t ?? s)?.length ?? 3) / 3;
  for (let i = 0; i < count; i++) {
    const instance = transformOf(
      t ? [t[3 * i], t[3 * i + 1], t[3 * i + 2]] : [0, 0, 0],
      q ? [q[4 * i], q[4 * i + 1], q[4 * i + 2], q[4 * i + 3]] : NO_ROTATION,
      s ? [s[3 * i], s[3 * i + 1], s[3 * i + 2]] : [1, 1, 1],
    );
    yield multiplyAffine(nodeToScene, instance);
  }
}

function addPrimitive(mesh: MeshBuilder, asset: Asset, primitive: GltfPrimitive, places: Iterable<Affine>): void {
  const { attributes, indices, mode = TRIANGLES } = primitive;
  if (attributes.POSITION === undefined || ![TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(mode)) return;
  const positions = readAccessor(asset, attributes.POSITION, "VEC3");
  const corners =
    indices === undefined
      ? new Uint32Array(positions.length / 3).map((_, i) => i)
      : new Uint32Array(readAccessor(asset, indices, "SCALAR"));
  checkIndices(corners, positions.length / 3);
  for (const place of places) {
    const first = mesh.vertexCount;
    const placed = transformPositions(place, positions);
    for (let i = 0; i < placed.length; i += 3) mesh.addVertex(placed[i], placed[i + 1], placed[i + 2]);
    for (let i = 2; i < corners.length; i += mode === TRIANGLES ? 3 : 1) {
      mesh.addTriangle(first + corners[mode === TRIANGLE_FAN ? 0 : i - 2], first + corners[i - 1], first + corners[i]);
    }
  }
}

/** A file without scenes shows all its nodes. */
function rootNodes(gltf: Gltf): number[] {
  if (gltf.scenes.length) return entry(gltf, "scenes", gltf.scene).nodes;
  const children = new Set(gltf.nodes.flatMap((node) => node.children));
  return [...gltf.nodes.keys()].filter((index) => !children.has(index));
}

/** The default scene of a glTF 2.0 or GLB file, at rest: skins, morph targets and animations are not applied. */
export async function parseGltf(bytes: Uint8Array, readLinked: ReadLinked): Promise<LoadedModel> {
  const asset = await openAsset(bytes, readLinked);
  const mesh = new MeshBuilder();
  // Iterating a map also visits the entries added on the way.
  const parentTransforms = new Map(rootNodes(asset.gltf).map((index) => [index, affineFrom(IDENTITY, [1, 1, 1])]));
  for (const [index, parentToScene] of parentTransforms) {
    const node = entry(asset.gltf, "nodes", index);
    const nodeToScene = multiplyAffine(
      parentToScene,
      node.matrix ?? transformOf(node.translation, node.rotation, node.scale),
    );
    for (const child of node.children) {
      if (parentTransforms.has(child)) throw new ModelFault(`nodes[${child}] has two parents, or is its own ancestor`);
      parentTransforms.set(child, nodeToScene);
    }
    if (node.mesh === undefined) continue;
    for (const primitive of entry(asset.gltf, "meshes", node.mesh).primitives) {
      addPrimitive(mesh, asset, primitive, placements(asset, node, nodeToScene));
    }
  }
  return mesh.finish();
}
