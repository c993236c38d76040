import type * as v from "valibot";
import { formatPath, validate } from "../../errors/validation.js";
import {
  type DraftMaterial,
  type DraftTexture,
  type ImageFile,
  NO_MATERIAL,
  type UvTransform,
  type Wrap,
} from "../colours/draft.js";
import { urisOfPath } from "../colours/linked-paths.js";
import { linearToSrgb, toRgb } from "../colours/srgb.js";
import { ModelFault } from "../model-fault.js";
import { COLOUR_SCHEMAS, type TextureInfo } from "./colour-schema.js";
import { entry } from "./entry.js";
import type { Gltf, GltfPrimitive } from "./schema.js";

type Schemas = typeof COLOUR_SCHEMAS;

const WRAPS: Readonly<Record<number, Wrap>> = { 33071: "clamp", 33648: "mirror" };

function checked<List extends keyof Schemas>(gltf: Gltf, list: List, index: number): v.InferOutput<Schemas[List]> {
  const fail = (path: readonly (string | number)[], cause: string): Error =>
    new ModelFault(`${formatPath([list, index, ...path])} ${cause}`);
  return validate(COLOUR_SCHEMAS[list], entry(gltf, list, index), fail);
}

function diffuseOf(gltf: Gltf, index: number): [factor: number[], texture?: TextureInfo] {
  const { pbrMetallicRoughness: metallic, extensions } = checked(gltf, "materials", index);
  const glossy = extensions?.KHR_materials_pbrSpecularGlossiness;
  return glossy ? [glossy.diffuseFactor, glossy.diffuseTexture] : [metallic.baseColorFactor, metallic.baseColorTexture];
}

/** The attribute that places a primitive's texture, if it has one that can be read. */
export function uvAttributeOf(gltf: Gltf, { material }: GltfPrimitive): string | undefined {
  try {
    const info = material === undefined ? undefined : diffuseOf(gltf, material)[1];
    return info && `TEXCOORD_${info.extensions?.KHR_texture_transform?.texCoord ?? info.texCoord}`;
  } catch {
    // Reading the material reports this.
    return undefined;
  }
}

function readImage(gltf: Gltf, views: readonly Uint8Array[], index: number): ImageFile {
  const { uri, bufferView } = checked(gltf, "images", index);
  if (uri) return { uris: [uri] };
  if (bufferView === undefined) throw new ModelFault(`images[${index}] has neither a uri nor a bufferView`);
  entry(gltf, "bufferViews", bufferView);
  return { name: `images[${index}]`, bytes: views[bufferView] };
}

function transformOf({ extensions }: TextureInfo): UvTransform | undefined {
  if (!extensions?.KHR_texture_transform) return undefined;
  const { offset, rotation, scale } = extensions.KHR_texture_transform;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [cos * scale[0], sin * scale[1], offset[0], -sin * scale[0], cos * scale[1], offset[1]];
}

function readTexture(gltf: Gltf, views: readonly Uint8Array[], info: TextureInfo): DraftTexture {
  const { source, sampler, extensions = {} } = checked(gltf, "textures", info.index);
  const { EXT_texture_webp: webp, EXT_texture_avif: avif, KHR_texture_basisu: basis } = extensions;
  const image = webp?.source ?? source ?? avif?.source ?? basis?.source;
  if (image === undefined) throw new ModelFault(`textures[${info.index}] has no source`);
  const { wrapS = 0, wrapT = 0 } = sampler === undefined ? {} : checked(gltf, "samplers", sampler);
  return {
    image: readImage(gltf, views, image),
    transform: transformOf(info),
    wrap: [WRAPS[wrapS] ?? "repeat", WRAPS[wrapT] ?? "repeat"],
  };
}

export function readMaterial(gltf: Gltf, views: readonly Uint8Array[], index: number): DraftMaterial {
  const [factor, info] = diffuseOf(gltf, index);
  return { baseColor: toRgb(factor, linearToSrgb), ...(info && { texture: readTexture(gltf, views, info) }) };
}

/** Assimp copies a file's own colours and paths into glTF unconverted, and invents a grey where there is no material. */
export function readAssimpMaterial(gltf: Gltf, views: readonly Uint8Array[], index: number): DraftMaterial {
  const {
    name,
    pbrMetallicRoughness: { baseColorFactor },
  } = checked(gltf, "materials", index);
  const { texture } = readMaterial(gltf, views, index);
  if (texture) {
    const { image } = texture;
    return { texture: "uris" in image ? { ...texture, image: { uris: urisOfPath(image.uris[0]) } } : texture };
  }
  const isInvented =
    typeof name !== "string" ||
    (/^(%%%)?Default(Material)?$|^material(_\d+)?$/i.test(name) && new Set(baseColorFactor).size === 1);
  return isInvented ? NO_MATERIAL : { baseColor: toRgb(baseColorFactor) };
}
