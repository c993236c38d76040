import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { type LengthUnit, metresIn } from "../src/studio-interface.js";

const USUAL_UNITS: readonly LengthUnit[] = ["mm", "cm", "dm", "m", "in", "ft"];

/** Most tracked objects measure between a few centimetres and a few metres. */
export function guessUnit(size: Vector3): string {
  return size.length() < 10 ? "m" : "mm";
}

/** The usual units, and the project's if that is another. */
export function unitOptions(metric: string): HTMLOptionElement[] {
  return [...new Set([...USUAL_UNITS, metric])].map((unit) => new Option(unit, unit, false, unit === metric));
}

export function describeSize(size: Vector3, metric: string): string {
  const metres = metresIn(metric);
  const [factor, unit] = metres * size.length() < 2 ? [100 * metres, "cm"] : [metres, "m"];
  const sides = size.asArray().map((side) => Number((factor * side).toPrecision(3)));
  return `${sides.join(" × ")} ${unit}`;
}
