import { type Definition, isInput } from "./definition.js";
import { landmarkAt, namesIn } from "./rules.js";
import type { Landmark, Measurement } from "./types.js";

export function listLandmarks(definition: Definition): Landmark[] {
  return [...definition.landmarks].map(([name, [x, y]]) => ({
    name,
    placeable: isInput(definition, x) && isInput(definition, y),
  }));
}

export function listMeasurements(definition: Definition, landmarks: readonly Landmark[]): Measurement[] {
  const { names, rules, coordinates, columns } = definition;
  const placeable = new Set(landmarks.filter((landmark) => landmark.placeable).map(({ name }) => name));
  const sources = new Map<string, string[]>();
  const ends = new Map<string, Measurement["ends"]>();
  for (const [name, { landmark }] of coordinates) if (placeable.has(landmark)) sources.set(name, [landmark]);
  for (const [target, { entry }] of rules) {
    const used = namesIn(entry.parameters);
    sources.set(target, [...new Set(used.flatMap((name) => sources.get(name) ?? []))]);
    if (entry.function === "copy") ends.set(target, ends.get(used[0]));
    if (entry.function !== "length") continue;
    const [start, end] = [0, 2].map((i) => landmarkAt(entry.parameters, i, coordinates)?.landmark);
    if (start && end) ends.set(target, [start, end]);
  }
  return [...names]
    .filter((name) => rules.has(name) && !coordinates.has(name))
    .map((name) => ({
      name,
      description: columns.get(name)?.description ?? "",
      landmarks: sources.get(name) ?? [],
      ...(ends.get(name) && { ends: ends.get(name) }),
    }));
}
