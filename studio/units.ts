import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";

const METRES: Record<string, number> = { mm: 0.001, cm: 0.01, dm: 0.1, m: 1, in: 0.0254, ft: 0.3048 };

/** Most tracked objects measure between a few centimetres and a few metres. */
export function guessUnit(size: Vector3): string {
  return size.length() < 10 ? "m" : "mm";
}

/** The usual units, and the project's if that is another. */
export function unitOptions(metric: string): HTMLOptionElement[] {
  return [...new Set([...Object.keys(METRES), metric])].map((unit) => new Option(unit, unit, false, unit === metric));
}

export function describeSize(size: Vector3, metric: string): string {
  const metres = METRES[metric] ?? Number(metric);
  const [factor, unit] = !metres ? [1, metric] : metres * size.length() < 2 ? [100 * metres, "cm"] : [metres, "m"];
  const sides = size.asArray().map((side) => Number((factor * side).toPrecision(3)));
  return `${sides.join(" × ")} ${unit}`;
}
