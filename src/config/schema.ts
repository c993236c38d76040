import * as v from "valibot";
import type { Pose } from "../geometry/pose.js";
import { NO_ROTATION, normalizeQuaternion, type Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";

// The values that all schemas are made of. Whatever a schema drops is reported as unknown, so none may rename keys.

export type Schema<Output> = v.GenericSchema<unknown, Output>;

export function numberFrom(
  least: number,
  most: number,
  expected = `a number from ${least} to ${most}`,
): Schema<number> {
  return v.pipe(v.number(expected), v.minValue(least, expected), v.maxValue(most, expected));
}

export function wholeNumber(least: number, most: number): Schema<number> {
  const expected = `a whole number from ${least} to ${most}`;
  return v.pipe(v.number(expected), v.integer(expected), v.minValue(least, expected), v.maxValue(most, expected));
}

/** A union whose errors come from the form that was meant. Without a value, as for the JSON Schema, it is both. */
export function either<First extends v.GenericSchema, Second extends v.GenericSchema>(
  isFirst: (given: unknown) => boolean,
  first: First,
  second: Second,
): Schema<v.InferOutput<First> | v.InferOutput<Second>> {
  return v.lazy((given) => (given === undefined ? v.union([first, second]) : isFirst(given) ? first : second));
}

function numbers<Tuple>(count: number, names: string): Schema<Tuple> {
  const expected = `${count} numbers, ${names}`;
  const list = v.pipe(v.array(finite, expected), v.length(count, expected));
  return list as Schema<unknown> as Schema<Tuple>;
}

export const finite = v.pipe(v.number(), v.finite("a finite number"));
export const text = v.pipe(v.string(), v.nonEmpty("some text"));
export const vector = numbers<Vector3>(3, "[x, y, z]");
export const quaternion = v.pipe(
  numbers<Quaternion>(4, "[x, y, z, w]"),
  v.check((q) => Math.hypot(...q) > 1e-6 && Math.hypot(...q) < 1e6, "is not a rotation: its length must be near 1"),
);

/** Real files and URI overrides also spell these as strings and as 0 and 1. */
export const flag = v.pipe(
  v.union([v.boolean(), v.picklist(["true", "false", 0, 1])], "true or false"),
  v.transform((value) => value === true || value === "true" || value === 1),
);

const rotation = { q: v.optional(quaternion), r: v.optional(quaternion) };
type Rotation = { q?: Quaternion; r?: Quaternion };
const ONE_ROTATION = "has two different rotations: keep either q or r";

function hasOneRotation({ q, r }: Rotation): boolean {
  return !q || !r || q.every((value, i) => value === r[i]);
}

export const poseSchema = v.pipe(
  v.object({ type: v.optional(v.literal("visionlib")), t: vector, ...rotation }),
  v.check((pose) => Boolean(pose.q ?? pose.r), "needs a rotation, q or r, as [x, y, z, w]"),
  v.check((pose) => hasOneRotation(pose), ONE_ROTATION),
);

export function toPose({ t = [0, 0, 0], q, r }: Rotation & { t?: Vector3 }): Pose {
  return { t, q: normalizeQuaternion(q ?? r ?? NO_ROTATION) };
}

export const transformSchema = v.pipe(
  v.object({ t: v.optional(vector), ...rotation, s: v.optional(vector) }),
  v.check((transform) => hasOneRotation(transform), ONE_ROTATION),
);

export const modelSchema = v.object({
  name: v.optional(text),
  uri: v.optional(v.string()),
  enabled: v.optional(flag),
  occluder: v.optional(flag),
  useLines: v.optional(flag),
  transform: v.optional(
    v.pipe(
      transformSchema,
      v.check(({ s }) => !s?.includes(0), "has a scale of 0, which flattens the model"),
    ),
  ),
});
export type ModelInput = v.InferOutput<typeof modelSchema>;
