import type { Vector3 } from "../geometry/vector.js";

/** How well a view stands out from the other things in a room. */
export type Grade = "distinctive" | "fair" | "plain";

export interface SideRating {
  /** "front", "right", "back", "left", "top" or "bottom". */
  readonly name: string;
  /** From the model towards the camera: a unit vector in the model's axes. */
  readonly direction: Vector3;
  readonly grade: Grade;
  /** About how many different straight image lines its outline and inner edges lie on. */
  readonly lines: number;
  /** The lengths of its inner edges, and of the edges between the colours that count, in lengths of its outline. */
  readonly innerEdges: number;
  readonly printEdges: number;
}

/** Turns about one axis that leave the shape as it was. */
export interface SymmetryAxis {
  /** A unit vector in the model's axes. */
  readonly axis: Vector3;
  /** Degrees of the least such turn; 0 if any turn does. */
  readonly angle: number;
  /** False where small features tell the turned shape apart. */
  readonly isExact: boolean;
}

export interface Size {
  /** Across the object's longest extent, in the image. */
  readonly pixels: number;
  /** Metres from `ModelRating.camera` at which the object has that size. */
  readonly distance: number;
}

/**
 * - `used`: some of the model's colours are taken for the real object's.
 * - `flat`: it has only plain colours, which count with `appearance: "realistic"` alone.
 * - `ignored`: it has colours, and `appearance` is "shape".
 * - `none`: it has no colours.
 */
export type ColourUse = "used" | "flat" | "ignored" | "none";

/** What can be said of a model before any footage. Plain data. */
export interface ModelRating {
  readonly sides: SideRating[];
  readonly symmetries: SymmetryAxis[];
  /** The least that AutoInit tries. Before an empty background, a fit may shrink from there to a smaller object. */
  readonly leastSize: Size;
  /** Below this AutoInit misses it more and more often. */
  readonly advisedSize: Size;
  /** The camera that sizes are given for: the pixels and the degrees across its image's longer side. */
  readonly camera: { readonly pixels: number; readonly fieldOfView: number };
  readonly colours: ColourUse;
}
