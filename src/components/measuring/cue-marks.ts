import type { CueShape, ImagePoint } from "../../measure/types.js";
import type { Mark } from "./cue-overlay.js";

/** What is to be shown, in CSS pixels of the canvas. */
export interface Drawing {
  readonly cues: readonly CueShape[];
  readonly handles: readonly { readonly name: string; readonly at: ImagePoint; readonly isOnModel: boolean }[];
  /** The selected measurement, if it is a length whose ends are in view. */
  readonly length?: { readonly from: ImagePoint; readonly to: ImagePoint; readonly text: string };
}

const CUE_COLOUR = "#ffffff";
const MODEL_COLOUR = "#3df0a8";
const IMAGE_COLOUR = "#ffc94d";
/** Of the font size, roughly. */
const CHARACTER_WIDTH = 0.8;

/** Cues' labels go below what they name and the others above, so that they keep clear of each other. */
export function marksOf({ cues, handles, length }: Drawing): Mark[] {
  const all = cues.flatMap((shape) => {
    const isHandle = shape.kind === "point" && handles.some(({ name }) => name === shape.label);
    return isHandle ? [] : cueMarks(shape);
  });
  const marks = withoutCrowdedLabels(all);
  for (const { name, at, isOnModel } of handles) {
    const color = isOnModel ? MODEL_COLOUR : IMAGE_COLOUR;
    marks.push({ kind: "dot", name, at, color, diameter: 14 });
    marks.push({ kind: "label", name, at: [at[0], at[1] - 18], color, text: name, fontSize: 14 });
  }
  if (length) {
    const { from, to, text } = length;
    const color = handles.every(({ isOnModel }) => isOnModel) ? MODEL_COLOUR : IMAGE_COLOUR;
    const middle: ImagePoint = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const at = beside(middle, [from[1] - to[1], to[0] - from[0]], -1, [44, 22]);
    marks.push({ kind: "line", name: "(length)", at: from, to, color });
    marks.push({ kind: "label", name: "(length)", at, color, text, fontSize: 18 });
  }
  return marks;
}

/** Of labels that would cover each other, as on a short axis, the first stays. */
function withoutCrowdedLabels(marks: readonly Mark[]): Mark[] {
  const taken: { at: ImagePoint; halfWidth: number }[] = [];
  return marks.filter((mark) => {
    if (mark.kind !== "label") return true;
    const [x, y] = mark.at;
    const halfWidth = (CHARACTER_WIDTH * mark.fontSize * mark.text.length) / 2;
    const isCovered = taken.some(
      (other) => Math.abs(other.at[0] - x) < other.halfWidth + halfWidth && Math.abs(other.at[1] - y) < mark.fontSize,
    );
    if (!isCovered) taken.push({ at: mark.at, halfWidth });
    return !isCovered;
  });
}

function cueMarks({ cue, kind, label, points }: CueShape): Mark[] {
  const common = { name: `${cue}/${label}`, color: CUE_COLOUR };
  const marks = points
    .slice(1)
    .map((to, index): Mark => ({ ...common, kind: "line", name: `${common.name}/${index}`, at: points[index], to }));
  if (kind === "line" || points.length === 0) return marks;
  if (kind === "point") marks.push({ ...common, kind: "dot", at: points[0], diameter: 10 });
  const [first, last] = [points[0], points[points.length - 1]];
  const lower = first[1] > last[1] ? first : last;
  const at = beside(lower, [last[0] - first[0], last[1] - first[1]], 1, [20, 13]);
  return [...marks, { ...common, kind: "label", at, text: label, fontSize: 12 }];
}

/** A place next to a point, along a direction or against it: downwards for `side` 1, upwards for -1. */
function beside([x, y]: ImagePoint, [dx, dy]: ImagePoint, side: 1 | -1, [gapX, gapY]: ImagePoint): ImagePoint {
  const span = Math.hypot(dx, dy) * (dy < 0 ? -side : side);
  return span ? [x + (gapX * dx) / span, y + (gapY * dy) / span] : [x, y + side * gapY];
}
