// Materials are told apart by their class names, since `instanceof` would pull them all into every bundle.
import type { Material } from "@babylonjs/core/Materials/material.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { DraftMaterial, DraftTexture, Wrap } from "../../models/colours/draft.js";
import { linearToSrgb, toRgb } from "../../models/colours/srgb.js";

export type SceneMaterial = DraftMaterial<BaseTexture>;

/** The properties that hold each class's colour and texture. */
const DIFFUSE: Readonly<Record<string, readonly [colour: string, texture: string] | undefined>> = {
  StandardMaterial: ["diffuseColor", "diffuseTexture"],
  PBRMaterial: ["albedoColor", "albedoTexture"],
  PBRMetallicRoughnessMaterial: ["baseColor", "baseTexture"],
  PBRSpecularGlossinessMaterial: ["diffuseColor", "diffuseTexture"],
  OpenPBRMaterial: ["baseColor", "baseColorTexture"],
};
/** What Babylon's glTF loader gives a mesh that has no material. */
const GLTF_DEFAULT = "__GLTFLoader._default";
/** By Babylon's address mode. */
const WRAPS: readonly Wrap[] = ["clamp", "repeat", "mirror"];

/** Physically based materials take their own colour and a mesh's vertex colours as linear. */
export function isLinear(material: Material | null): boolean {
  return material?.getClassName().includes("PBR") ?? false;
}

/** Pixels are read back in the order in which v counts them, so `invertY` needs no attention. */
function readTexture(image: BaseTexture): DraftTexture<BaseTexture> {
  const { m } = image.getTextureMatrix();
  return {
    image,
    transform: [m[0], m[4], m[8], m[1], m[5], m[9]],
    wrap: [WRAPS[image.wrapU] ?? "repeat", WRAPS[image.wrapV] ?? "repeat"],
  };
}

/** Nothing is known of node and shader materials, nor of a surface that shows a video or a rendering. */
export function readMaterial(material: Material | null): SceneMaterial {
  const keys = material && DIFFUSE[material.getClassName()];
  if (!keys || material.name === GLTF_DEFAULT) return {};
  let colour: Color3 = Reflect.get(material, keys[0]);
  const texture: BaseTexture | null = Reflect.get(material, keys[1]);
  // An unlit standard material shows its emissive colour, times its diffuse texture.
  if (!isLinear(material) && Reflect.get(material, "disableLighting")) {
    const emissive: BaseTexture | null = Reflect.get(material, "emissiveTexture");
    if (emissive) return { baseColor: [1, 1, 1], texture: readTexture(emissive) };
    colour = Reflect.get(material, "emissiveColor");
  }
  if (texture && (texture.isRenderTarget || texture.isCube || "video" in texture)) return {};
  const baseColor = toRgb(colour.asArray(), isLinear(material) ? linearToSrgb : undefined);
  return texture ? { baseColor, texture: readTexture(texture) } : { baseColor };
}
