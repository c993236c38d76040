import * as v from "valibot";

// The parts of glTF 2.0 that decide a scene's colours. Each entry is checked when it is used, so that a damaged one
// costs only its own colours.

const whole = v.pipe(v.number(), v.safeInteger("a whole number"), v.minValue(0, "0 or more"));
const pair = v.tuple([v.number(), v.number()]);
const colour = v.optional(v.tuple([v.number(), v.number(), v.number()]), [1, 1, 1]);

const transform = v.object({
  offset: v.optional(pair, [0, 0]),
  rotation: v.optional(v.number(), 0),
  scale: v.optional(pair, [1, 1]),
  texCoord: v.optional(whole),
});

const textureInfo = v.object({
  index: whole,
  texCoord: v.optional(whole, 0),
  extensions: v.optional(v.object({ KHR_texture_transform: v.optional(transform) })),
});

const specularGlossiness = v.object({ diffuseFactor: colour, diffuseTexture: v.optional(textureInfo) });
const source = v.optional(v.object({ source: v.optional(whole) }));

export const COLOUR_SCHEMAS = {
  materials: v.object({
    name: v.optional(v.unknown()),
    pbrMetallicRoughness: v.optional(
      v.object({ baseColorFactor: colour, baseColorTexture: v.optional(textureInfo) }),
      {},
    ),
    extensions: v.optional(v.object({ KHR_materials_pbrSpecularGlossiness: v.optional(specularGlossiness) })),
  }),
  textures: v.object({
    source: v.optional(whole),
    sampler: v.optional(whole),
    extensions: v.optional(
      v.object({ EXT_texture_webp: source, EXT_texture_avif: source, KHR_texture_basisu: source }),
    ),
  }),
  images: v.object({ uri: v.optional(v.string()), bufferView: v.optional(whole) }),
  samplers: v.object({ wrapS: v.optional(whole), wrapT: v.optional(whole) }),
};

export type TextureInfo = v.InferOutput<typeof textureInfo>;
