import { NO_ROTATION, normalizeQuaternion, type Quaternion } from "../../geometry/quaternion.js";
import type { Vector3 } from "../../geometry/vector.js";
import { type Affine, affineFrom, multiplyAffine, NO_CHANGE, transformPositions } from "../affine.js";
import type { ParsedModel } from "../loaded-model.js";
import { MeshBuilder } from "../mesh-builder.js";
import { ModelFault } from "../model-fault.js";
import type { ModelResources } from "../model-resources.js";
import { readAccessor } from "./accessors.js";
import { type Asset, openAsset } from "./asset.js";
import { colourReader } from "./colours.js";
import { entry } from "./entry.js";
import { readPrimitive } from "./primitives.js";
import type { Gltf, GltfNode } from "./schema.js";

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

/** A file without scenes shows all its nodes. */
function rootNodes(gltf: Gltf): number[] {
  if (gltf.scenes.length) return entry(gltf, "scenes", gltf.scene).nodes;
  const children = new Set(gltf.nodes.flatMap((node) => node.children));
  return [...gltf.nodes.keys()].filter((index) => !children.has(index));
}

/** The default scene of a glTF 2.0 or GLB file, at rest: skins, morph targets and animations are not applied. */
export async function parseGltf(
  bytes: Uint8Array,
  resources: ModelResources,
  { isFromAssimp = false, skipRootTransform = false } = {},
): Promise<ParsedModel> {
  const asset = await openAsset(bytes, resources);
  const mesh = new MeshBuilder();
  const readColours = colourReader(asset, resources, isFromAssimp);
  const roots = new Set(rootNodes(asset.gltf));
  // Iterating a map also visits the entries added on the way.
  const parentTransforms = new Map([...roots].map((index) => [index, NO_CHANGE]));
  for (const [index, parentToScene] of parentTransforms) {
    const node = entry(asset.gltf, "nodes", index);
    const nodeToParent = node.matrix ?? transformOf(node.translation, node.rotation, node.scale);
    const nodeToScene = skipRootTransform && roots.has(index) ? NO_CHANGE : multiplyAffine(parentToScene, nodeToParent);
    for (const child of node.children) {
      if (parentTransforms.has(child)) throw new ModelFault(`nodes[${child}] has two parents, or is its own ancestor`);
      parentTransforms.set(child, nodeToScene);
    }
    if (node.mesh === undefined) continue;
    for (const primitive of entry(asset.gltf, "meshes", node.mesh).primitives) {
      const shape = readPrimitive(asset, primitive);
      if (!shape) continue;
      const draft = readColours(primitive, shape);
      for (const place of placements(asset, node, nodeToScene)) {
        mesh.addModel({ ...shape, draft, positions: transformPositions(place, shape.positions) });
      }
    }
  }
  return mesh.finish();
}
