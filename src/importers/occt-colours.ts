import type { DraftColors, DraftMaterial } from "../models/colours/draft.js";
import { linearToSrgb, toRgb } from "../models/colours/srgb.js";

/** Linear, as Open CASCADE keeps colours. */
type OcctColour = readonly number[] | null;

export interface OcctColours {
  readonly color?: OcctColour;
  /** Each has the triangles from `first` to `last`. */
  readonly brep_faces?: readonly { readonly first: number; readonly last: number; readonly color?: OcctColour }[];
}

/** Reads the colours of solids and of their faces. Equal colours share a material across the whole file. */
export function occtColourReader(): (mesh: OcctColours, triangleCount: number) => DraftColors {
  const known = new Map<string, DraftMaterial>();
  const materialOf = (colour: OcctColour = null): DraftMaterial => {
    const material = known.get(String(colour)) ?? (colour ? { baseColor: toRgb(colour, linearToSrgb) } : {});
    known.set(String(colour), material);
    return material;
  };
  return ({ color, brep_faces: faces = [] }, triangleCount) => {
    const materials = [materialOf(color)];
    const triangleMaterials = new Uint32Array(triangleCount);
    for (const face of faces) {
      if (face.color) triangleMaterials.fill(materials.push(materialOf(face.color)) - 1, face.first, face.last + 1);
    }
    return { materials, triangleMaterials };
  };
}
