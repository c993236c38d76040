// Colours as a file states them, before any image is read. All plain data, so that it can leave a worker.
import type { MeshColors, MeshMaterial } from "../../geometry/mesh-colours.js";

export type Rgb = NonNullable<MeshMaterial["baseColor"]>;

export type Wrap = "repeat" | "clamp" | "mirror";

/** The new u is `a u + b v + c`, and the new v is `d u + e v + f`. */
export type UvTransform = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

/** For the formats whose v counts from an image's bottom. */
export const FLIP_V: UvTransform = [1, 0, 0, 0, -1, 1];

/** An image inside the model's file, or the URIs where it may be, the likeliest first. */
export type ImageFile = { readonly name: string; readonly bytes: Uint8Array } | { readonly uris: readonly string[] };

export interface DraftTexture<Image = ImageFile> {
  readonly image: Image;
  /** Leads to coordinates that count from the image's top left. */
  readonly transform?: UvTransform;
  readonly wrap?: readonly [u: Wrap, v: Wrap];
}

export interface DraftMaterial<Image = ImageFile> extends Omit<MeshMaterial, "texture"> {
  readonly texture?: DraftTexture<Image>;
  /** The vertex colours apply if the texture cannot. */
  readonly fallsBackOnVertices?: boolean;
}

/** A corner without texture coordinates has NaN. */
export interface DraftColors<Image = ImageFile> extends Omit<MeshColors, "materials"> {
  readonly materials: readonly DraftMaterial<Image>[];
}

export const NO_MATERIAL: DraftMaterial<never> = {};
const VERTEX_COLOURED: DraftMaterial<never> = { usesVertexColors: true };
const withFallback = new WeakMap<DraftMaterial, DraftMaterial>();

/** For formats in which colours do not tint each other: a texture wins over vertex colours, and those over a flat one. */
export function withVertexColours(material: DraftMaterial): DraftMaterial {
  if (!material.texture) return VERTEX_COLOURED;
  let variant = withFallback.get(material);
  if (!variant) {
    variant = { ...material, fallsBackOnVertices: true };
    withFallback.set(material, variant);
  }
  return variant;
}

export function hasColour({ baseColor, texture, usesVertexColors }: MeshMaterial | DraftMaterial<unknown>): boolean {
  return Boolean(baseColor || texture || usesVertexColors);
}
