import type { Vector3 } from "../geometry/vector.js";
import { callFor } from "./app-call.js";
import type { Coordinate } from "./coordinates.js";
import { type BuiltInCue, countMarkers, MAX_MARKERS, type Mark } from "./cue-functions.js";
import type { Entry } from "./entries.js";
import { fits, type Signature } from "./functions.js";
import { landmarkAt, type Read, valuesOf } from "./rules.js";
import type { CueFunction, CueShape, ImagePoint, Projection, Value } from "./types.js";

/** Half a tick, as a share of its axis. */
const TICK_REACH = 0.025;

export interface Cue {
  readonly entry: Entry;
  readonly signature: Signature;
  readonly called: BuiltInCue | CueFunction;
}

export function checkRange(entry: Entry, rangeAt: number): void {
  const [from, to, step] = entry.parameters.slice(rangeAt).map(({ constant }) => constant);
  if (typeof step !== "number") return;
  if (step <= 0) throw entry.error(`has a step of ${step}, but a step must be positive`);
  if (typeof from === "number" && typeof to === "number" && countMarkers(from, to, step) > MAX_MARKERS)
    throw entry.error(`has over ${MAX_MARKERS} markers; make its step larger`);
}

/** Ticks are laid across their axis after projection, so that they face the viewer. */
function toShapes(cue: string, marks: readonly Mark[], project: Projection): CueShape[] {
  return marks.flatMap(({ kind, label, points }): CueShape[] => {
    const seen = points.map((point) => project(point));
    if (!seen.every((point) => !!point)) return [];
    if (kind !== "tick") return [{ cue, kind, label, points: seen }];
    const [[x, y], a, b] = seen;
    const end = (side: number): ImagePoint => [x + side * (a[1] - b[1]), y + side * (b[0] - a[0])];
    // AMPT lists the ends of offset ticks the other way round.
    const reach = label.endsWith("%") ? TICK_REACH : -TICK_REACH;
    return [{ cue, kind, label, points: [end(reach), end(-reach)] }];
  });
}

function ownShapes(cue: string, called: CueFunction, values: readonly Value[]): CueShape[] {
  return Object.entries(called(...(values as never[]))).flatMap(([label, points]): CueShape[] => {
    const line = label === "" || label === "axis";
    return points.length ? [{ cue, kind: points.length === 1 ? "point" : line ? "line" : "tick", label, points }] : [];
  });
}

/** Nothing while a parameter is missing or a point on the model cannot be seen. */
export function drawCue(
  { entry, signature, called }: Cue,
  coordinates: ReadonlyMap<string, Coordinate>,
  read: Read,
  project: Projection,
): CueShape[] {
  const values = valuesOf(entry.parameters, read);
  if (!fits(signature, values)) return [];
  const pointAt = (i: number, z: number): Vector3 => [values[i] as number, values[i + 1] as number, z];
  const depths = values.map((_, i) => {
    const landmark = landmarkAt(entry.parameters, i, coordinates);
    return landmark ? (read(landmark.names[2]) as number | null) : null;
  });
  const builtIn = typeof called !== "function";
  // With every point on the model, markers are spaced along the real object and not along its picture.
  const onModel = builtIn && depths.every((z, i) => z !== null || signature[i] !== "x");
  for (const [i, z] of onModel ? [] : depths.entries()) {
    if (z === null) continue;
    const seen = project(pointAt(i, z));
    if (!seen) return [];
    [values[i], values[i + 1]] = seen;
  }
  if (!builtIn) return callFor(entry.target, () => ownShapes(entry.target, called, values));
  const parameters = values
    .map((value, i) => (signature[i] === "x" ? pointAt(i, onModel ? (depths[i] as number) : 0) : value))
    .filter((_, i) => signature[i] !== "y");
  return toShapes(entry.target, called.marks(...(parameters as never[])), onModel ? project : ([x, y]) => [x, y]);
}
