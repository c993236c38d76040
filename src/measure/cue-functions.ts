import { add, distance, dot, lerp, normalize, scale, subtract, type Vector3 } from "../geometry/vector.js";
import type { Signature } from "./functions.js";
import type { CueShape } from "./types.js";

export const MAX_MARKERS = 1000;
/** Keeps the last marker when rounding puts it just past the end. */
const TOLERANCE = 1e-9;

/** A shape before projection. Image points have a z of 0. A tick is its middle, then the ends of its axis. */
export interface Mark extends Pick<CueShape, "kind" | "label"> {
  readonly points: readonly Vector3[];
}

export interface BuiltInCue {
  readonly signature: Signature;
  /** The index of the first of the parameters from, to and step. */
  readonly rangeAt?: number;
  /** Takes each x and y as one point. */
  readonly marks: (...parameters: never[]) => Mark[];
}

export function countMarkers(from: number, to: number, step: number): number {
  return Math.floor((to - from) / step + TOLERANCE) + 1;
}

function percent(value: number): string {
  return `${Number(value.toPrecision(12))}%`;
}

function axis(a: Vector3, b: Vector3): Mark {
  return { kind: "line", label: "axis", points: [a, b] };
}

function alongAxis(a: Vector3, b: Vector3, length: number): Vector3 {
  return add(a, scale(normalize(subtract(b, a)), length));
}

function intervalMarkers(
  a: Vector3,
  b: Vector3,
  p: Vector3,
  q: Vector3,
  from: number,
  to: number,
  step: number,
  labelOffset: number,
): Mark[] {
  const marks = [axis(a, b)];
  const count = step > 0 ? Math.min(countMarkers(from, to, step), MAX_MARKERS) : 0;
  for (let i = 0; i < count; i++) {
    const percentage = from + i * step;
    const length = (percentage * distance(p, q)) / 100;
    if (length > distance(a, b) * (1 + TOLERANCE)) break;
    marks.push({ kind: "tick", label: percent(percentage + labelOffset), points: [alongAxis(a, b, length), a, b] });
  }
  return marks;
}

function offsetReference(a: Vector3, b: Vector3, p: Vector3, q: Vector3, offset: number): Vector3 {
  return alongAxis(a, b, dot(subtract(lerp(p, q, offset / 100), a), normalize(subtract(b, a))));
}

export const CUE_FUNCTIONS: Readonly<Record<string, BuiltInCue>> = {
  interval_reference_markers: {
    signature: "xyxynnn",
    rangeAt: 4,
    marks: (a: Vector3, b: Vector3, from: number, to: number, step: number): Mark[] =>
      intervalMarkers(a, b, a, b, from, to, step, 0),
  },
  interval_reference_markers_with_base_length: { signature: "xyxyxyxynnnn", rangeAt: 8, marks: intervalMarkers },
  draw_ref_along_line: {
    signature: "xyxyn",
    marks: (p: Vector3, q: Vector3, offset: number): Mark[] => [
      { kind: "line", label: "", points: [p, q] },
      { kind: "point", label: percent(offset), points: [lerp(p, q, offset / 100)] },
    ],
  },
  compute_offset_reference: {
    signature: "xyxyxyxyn",
    marks: (...parameters: Parameters<typeof offsetReference>): Mark[] => [
      { kind: "point", label: "", points: [offsetReference(...parameters)] },
    ],
  },
  compute_offset_reference_markers: {
    signature: "xyxyxyxyn",
    marks: (a: Vector3, b: Vector3, p: Vector3, q: Vector3, offset: number): Mark[] => {
      const tick = (label: string, at: number): Mark => ({
        kind: "tick",
        label,
        points: [offsetReference(a, b, p, q, at), a, b],
      });
      return [axis(a, b), tick("ref top", 0), tick(`${percent(offset)} measurement`, offset), tick("ref bottom", 100)];
    },
  },
  render_landmark: {
    signature: "*xy",
    marks: (label: unknown, point: Vector3): Mark[] => [{ kind: "point", label: String(label), points: [point] }],
  },
};
