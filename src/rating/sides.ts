import { median } from "../geometry/median.js";
import { add, cross, dot, normalize, scale, subtract, type Vector3 } from "../geometry/vector.js";
import type { FitContext } from "../tracking/fit-context.js";
import { MIN_SWATCHES } from "../tracking/judging/judge.js";
import { PLAIN } from "../tracking/judging/proof.js";
import type { Grade, SideRating } from "./types.js";
import { measureView, type ViewMeasures } from "./view-measures.js";

/** Nobody looks at a side squarely, so it is rated by so many views, so many radians off. */
const AROUND = { views: 5, tilt: 0.45 };
/** Image lines. The engine distrusts a shape with fewer than the first; the others are from generated scenes. */
const LINES = { fair: PLAIN.lines, distinctive: 12, distinctiveInColour: 8 };
/** Outlines' worth of edges between colours. */
const PRINT = { fair: 0.25, distinctive: 1 };

function gradeOf(lines: number, printEdges: number, swatches: number): Grade {
  const enough = swatches >= MIN_SWATCHES ? LINES.distinctiveInColour : LINES.distinctive;
  if (lines >= enough || printEdges >= PRINT.distinctive) return "distinctive";
  return lines >= LINES.fair || printEdges >= PRINT.fair ? "fair" : "plain";
}

/** The front is +z, as in glTF, and -y where z is up, as in most CAD programs. */
function sidesAround(top: Vector3): [name: string, direction: Vector3][] {
  const towards: Vector3 = Math.abs(top[2]) < Math.SQRT1_2 ? [0, 0, 1] : [0, -Math.sign(top[2]), 0];
  const front = normalize(subtract(towards, scale(top, dot(towards, top))));
  const right = cross(top, front);
  return [
    ["front", front],
    ["right", right],
    ["back", scale(front, -1)],
    ["left", scale(right, -1)],
    ["top", top],
    ["bottom", scale(top, -1)],
  ];
}

/** @param up A unit vector. */
export function rateSides(context: FitContext, up: Vector3): { side: SideRating; reach: number }[] {
  const sides = sidesAround(up);
  const [[, front]] = sides;
  return sides.map(([name, direction]) => {
    const upwards = Math.abs(dot(direction, up)) < 0.5 ? up : front;
    const sideways = cross(upwards, direction);
    const views = Array.from({ length: AROUND.views }, (_, index) => {
      // An eighth of a step keeps every view off the planes of the model's axes.
      const angle = (2 * Math.PI * (index + 1 / 8)) / AROUND.views;
      const off = add(scale(upwards, Math.cos(angle)), scale(sideways, Math.sin(angle)));
      return measureView(context, normalize(add(direction, scale(off, Math.tan(AROUND.tilt)))), upwards);
    });
    const usual = (measure: keyof ViewMeasures): number => median(views.map((view) => view[measure]));
    const measures = { lines: usual("lines"), innerEdges: usual("innerEdges"), printEdges: usual("printEdges") };
    const grade = gradeOf(measures.lines, measures.printEdges, usual("swatches"));
    // Adding zero turns -0 into 0, which JSON would do too.
    const side = { name, direction: add(direction, [0, 0, 0]), grade, ...measures };
    return { side, reach: usual("reach") };
  });
}
