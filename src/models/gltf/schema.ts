import * as v from "valibot";

// The parts of glTF 2.0 that decide a scene's shape. What only colours need is let through unchecked.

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

const attributes = v.looseObject({ POSITION: v.optional(whole) });
const unchecked = v.fallback(v.array(v.unknown()), []);

const draco = v.object({ bufferView: whole, attributes });

const primitive = v.object({
  attributes,
  material: v.fallback(v.optional(whole), undefined),
  indices: v.optional(whole),
  mode: v.optional(whole),
  extensions: v.optional(v.object({ KHR_draco_mesh_compression: v.optional(draco) })),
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

const span = { buffer: whole, byteOffset: v.optional(whole, 0), byteLength: whole };

const meshopt = v.optional(
  v.pipe(
    v.object({
      ...span,
      byteStride: whole,
      count: whole,
      mode: v.picklist(["ATTRIBUTES", "TRIANGLES", "INDICES"]),
      filter: v.optional(v.picklist(["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"]), "NONE"),
    }),
    // The decoder takes these on trust.
    v.check(
      ({ mode, byteStride, count }) =>
        mode === "ATTRIBUTES"
          ? byteStride > 0 && byteStride <= 256 && byteStride % 4 === 0
          : (byteStride === 2 || byteStride === 4) && (mode === "INDICES" || count % 3 === 0),
      "needs a byteStride and a count that suit its mode",
    ),
  ),
);

const bufferView = v.object({
  ...span,
  byteStride: v.optional(whole),
  extensions: v.optional(v.object({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt })),
});

const fallback = v.optional(v.object({ fallback: v.optional(v.boolean()) }));

const buffer = v.object({
  uri: v.optional(v.string()),
  extensions: v.optional(v.object({ EXT_meshopt_compression: fallback, KHR_meshopt_compression: fallback })),
});

export const headerSchema = v.object({
  asset: v.object({ version: v.pipe(v.string(), v.startsWith("2.", '"2.0"')) }),
});

export const gltfSchema = v.object({
  scene: v.optional(whole, 0),
  scenes: v.optional(v.array(v.object({ nodes: v.optional(v.array(whole), []) })), []),
  nodes: v.optional(v.array(node), []),
  meshes: v.optional(v.array(v.object({ primitives: v.array(primitive) })), []),
  accessors: v.optional(v.array(accessor), []),
  bufferViews: v.optional(v.array(bufferView), []),
  buffers: v.optional(v.array(buffer), []),
  materials: v.optional(unchecked, []),
  textures: v.optional(unchecked, []),
  images: v.optional(unchecked, []),
  samplers: v.optional(unchecked, []),
});

export type Gltf = v.InferOutput<typeof gltfSchema>;
export type GltfNode = v.InferOutput<typeof node>;
export type GltfPrimitive = v.InferOutput<typeof primitive>;
export type ComponentType = v.InferOutput<typeof componentType>;
