import * as v from "valibot";
import { isRecord } from "../files/validation.js";
import type { Pose } from "../geometry/pose.js";
import { NO_ROTATION, normalizeQuaternion, type Quaternion } from "../geometry/quaternion.js";
import type { Vector3 } from "../geometry/vector.js";
import type { LengthUnit } from "./types.js";
import { METRES_PER_UNIT } from "./units.js";

// A key belongs here once it has its effect: whatever these schemas drop is reported as having none.
// For that comparison, they must not rename keys.

type Schema<Output> = v.GenericSchema<unknown, Output>;

export function numberFrom(
  least: number,
  most: number,
  expected = `a number from ${least} to ${most}`,
): Schema<number> {
  return v.pipe(v.number(expected), v.minValue(least, expected), v.maxValue(most, expected));
}

function numbers<Tuple>(count: number, names: string): Schema<Tuple> {
  const expected = `${count} numbers, ${names}`;
  const list = v.pipe(v.array(finite, expected), v.length(count, expected));
  return list as Schema<unknown> as Schema<Tuple>;
}

const finite = v.pipe(v.number(), v.finite("a finite number"));
export const text = v.pipe(v.string(), v.nonEmpty("some text"));
export const vector = numbers<Vector3>(3, "[x, y, z]");
export const quaternion = v.pipe(
  numbers<Quaternion>(4, "[x, y, z, w]"),
  v.check((q) => Math.hypot(...q) > 1e-6 && Math.hypot(...q) < 1e6, "is not a rotation: its length must be near 1"),
);

/** Real files and URI overrides also spell these as strings and as 0 and 1. */
const flag = v.pipe(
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

const modelSchema = v.object({
  name: v.optional(text),
  uri: text,
  enabled: v.optional(flag),
  occluder: v.optional(flag),
  transform: v.optional(
    v.pipe(
      transformSchema,
      v.check(({ s }) => !s?.includes(0), "has a scale of 0, which flattens the model"),
    ),
  ),
});

const UNITS = Object.keys(METRES_PER_UNIT) as LengthUnit[];
const METRIC = `one of ${UNITS.join(", ")}, or the metres in one model unit`;

const autoInitSchema = v.object({
  laplaceThreshold: v.optional(numberFrom(0, 1e6)),
  normalThreshold: v.optional(numberFrom(0, 1e6)),
  maxImageSize: v.optional(numberFrom(64, 8192)),
  cacheDir: v.optional(text),
  writeDebug: v.optional(flag),
  writeDebugPath: v.optional(text),
});

const parametersSchema = v.object({
  modelURI: v.optional(v.string()),
  models: v.optional(v.array(modelSchema)),
  metric: v.optional(v.union([v.picklist(UNITS), numberFrom(1e-9, 1e9, METRIC)], METRIC)),
  initPose: v.optional(poseSchema),
  minInitQuality: v.optional(numberFrom(0, 1)),
  minTrackingQuality: v.optional(numberFrom(0, 1)),
  usePoseFiltering: v.optional(flag),
  autoInit: v.optional(v.lazy((given) => (isRecord(given) ? autoInitSchema : flag))),
  initDataURI: v.optional(v.string()),
});
export type Parameters = v.InferOutput<typeof parametersSchema>;

/** The ranges are wide for shares of the image, and catch values left in pixels. */
const focalLength = (side: string): Schema<number> =>
  numberFrom(0.01, 100, `the focal length divided by the image's ${side} (0.01 to 100)`);
const centre = (side: string): Schema<number> =>
  numberFrom(-1, 2, `the principal point divided by the image's ${side} (about 0.5)`);

const calibrationSchema = v.object({
  width: numberFrom(1, 100_000),
  height: numberFrom(1, 100_000),
  fx: focalLength("width"),
  fy: focalLength("height"),
  cx: centre("width"),
  cy: centre("height"),
  s: v.optional(numberFrom(-1, 1)),
});

const sourceData = { calibration: v.optional(calibrationSchema), initPose: v.optional(poseSchema) };

/** Applied only to the source in use, so that the others may be of any type. */
export const imageSourceSchema = v.variant("type", [
  v.object({ name: v.optional(text), type: v.literal("camera"), data: v.optional(v.object(sourceData)) }),
  v.object({ name: v.optional(text), type: v.literal("imageSequence"), data: v.object({ uri: text, ...sourceData }) }),
]);

export const configurationSchema = v.object({
  $schema: v.optional(v.unknown()),
  type: v.literal("VisionLibTrackerConfig"),
  version: v.literal(1),
  meta: v.optional(v.unknown()),
  tracker: v.object({
    name: v.optional(v.string()),
    type: v.literal("modelTracker"),
    version: v.optional(v.literal(1)),
    parameters: v.optional(parametersSchema),
  }),
  input: v.optional(
    v.object({
      useImageSource: v.optional(text),
      imageSources: v.optional(v.array(v.looseObject({ name: v.optional(text) }, "an object"))),
    }),
  ),
});
export type Input = v.InferOutput<typeof configurationSchema>["input"];
