import type { ModelPart } from "../tracking/types.js";
import { hashOf } from "./hash.js";
import type { LearningTask } from "./types.js";

/** Raise this when `learnView` gives other points than before, so that caches are learned again. */
const ENGINE_DATA_VERSION = 1;

/** JavaScript engines differ in the last digits of a sine. */
const KEY_PRECISION = 1e8;

/** Stands for the triangles and lines of the placed parts, and which of them are occluders. */
export function modelKeyOf(parts: readonly ModelPart[]): Promise<string> {
  return hashOf(
    parts.flatMap(({ mesh: { positions, indices }, occluder, lines }) => [
      `${positions.length} ${indices.length} ${occluder}`,
      positions,
      indices,
      ...(lines ? [`lines ${lines.length}`, lines] : []),
    ]),
  );
}

/** Stands for everything that decides what is learned. */
export async function learningKeyOf(modelKey: string, { viewpoints, thresholds }: LearningTask): Promise<string> {
  const numbers = viewpoints.flatMap(({ modelToCamera: { t, q }, ...rest }) => [...t, ...q, ...Object.values(rest)]);
  const rounded = numbers.map((value) => Math.round(value * KEY_PRECISION));
  return modelKey + (await hashOf([JSON.stringify([ENGINE_DATA_VERSION, thresholds, rounded])]));
}
