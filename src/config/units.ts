import type { LengthUnit } from "./types.js";

export const METRES_PER_UNIT: Readonly<Record<LengthUnit, number>> = {
  mm: 0.001,
  cm: 0.01,
  dm: 0.1,
  m: 1,
  km: 1000,
  in: 0.0254,
  inch: 0.0254,
  ft: 0.3048,
  yd: 0.9144,
  ch: 20.1168,
  fur: 201.168,
  ml: 1609.344,
};

/** A `metric` is a unit's name or the metres in one unit. Attributes and form fields give that number as text. */
export function metresIn(metric: string | number): number {
  return METRES_PER_UNIT[metric as LengthUnit] ?? Number(metric);
}

export function fromMillimetres(length: number | undefined): number | undefined {
  return length && length * METRES_PER_UNIT.mm;
}
