import * as v from "valibot";

// The parts of glTF 2.0 that decide a scene's shape.

const whole = v.pipe(v.number(), v.safeInteger("a whole number"), v.minValue(0, "0 or more"));
const number = v.number();
const vector = v.tuple([number, number, number]);
const inView = { bufferView: whole, byteOffset: v.optional(whole, 0) };
const componentType = v.picklist([5120, 5121, 5122, 5123, 5125, 5126]);

const accessor = v.object({
  ...inView,
  bufferView: v.optional(whole),
  componentType,
  normalized: v.optional(v.boolean()),
  count: whole,
  type: v.string(),
  sparse: v.optional(
    v.object({ count: whole, indices: v.object({ ...inView, componentType }), values: v.object(inView) }),
  ),
});

const primitive = v.object({
  attributes: v.object({ POSITION: v.optional(whole) }),
  indices: v.optional(whole),
  mode: v.optional(whole),
});

const instancing = v.object({
  attributes: v.object({ TRANSLATION: v.optional(whole), ROTATION: v.optional(whole), SCALE: v.optional(whole) }),
});

const node = v.object({
  children: v.optional(v.array(whole), []),
  mesh: v.optional(whole),
  matrix: v.optional(v.pipe(v.array(number), v.length(16, "16 numbers"))),
  translation: v.optional(vector, [0, 0, 0]),
  rotation: v.optional(v.tuple([number, number, number, number]), [0, 0, 0, 1]),
  scale: v.optional(vector, [1, 1, 1]),
  extensions: v.optional(v.object({ EXT_mesh_gpu_instancing: v.optional(instancing) })),
});

const bufferView = v.object({
  buffer: whole,
  byteOffset: v.optional(whole, 0),
  byteLength: whole,
  byteStride: v.optional(whole),
});

export const headerSchema = v.object({
  asset: v.object({ version: v.pipe(v.string(), v.startsWith("2.", '"2.0"')) }),
  extensionsRequired: v.optional(v.array(v.string()), []),
});

export const gltfSchema = v.object({
  scene: v.optional(whole, 0),
  scenes: v.optional(v.array(v.object({ nodes: v.optional(v.array(whole), []) })), []),
  nodes: v.optional(v.array(node), []),
  meshes: v.optional(v.array(v.object({ primitives: v.array(primitive) })), []),
  accessors: v.optional(v.array(accessor), []),
  bufferViews: v.optional(v.array(bufferView), []),
  buffers: v.optional(v.array(v.object({ uri: v.optional(v.string()) })), []),
});

export type Gltf = v.InferOutput<typeof gltfSchema>;
export type GltfNode = v.InferOutput<typeof node>;
export type GltfPrimitive = v.InferOutput<typeof primitive>;
export type ComponentType = v.InferOutput<typeof componentType>;
