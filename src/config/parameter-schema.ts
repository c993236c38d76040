import * as v from "valibot";
import { isRecord } from "../errors/validation.js";
import { ALWAYS_ON, INERT_AUTO_INIT_KEYS, INERT_PARAMETERS, inertEntries } from "./inert-keys.js";
import { initPoseSchema } from "./init-pose.js";
import { lineModelSchema } from "./line-model-style.js";
import { either, flag, modelSchema, numberFrom, quaternion, text, vector, wholeNumber } from "./schema.js";
import type { LengthUnit } from "./types.js";
import { METRES_PER_UNIT } from "./units.js";

const UNITS = Object.keys(METRES_PER_UNIT) as LengthUnit[];
const METRIC = `one of ${UNITS.join(", ")}, or the metres in one model unit`;
const share = numberFrom(0, 1);
const threshold = numberFrom(0, 1e6);
const pixels = numberFrom(0, 8192);

const hasThreeNumbers = (given: unknown): boolean => Array.isArray(given) && given.length === 3;

const autoInitSchema = v.partial(
  v.object({
    laplaceThreshold: threshold,
    normalThreshold: threshold,
    maxImageSize: numberFrom(64, 8192),
    cacheDir: text,
    writeDebug: flag,
    writeDebugPath: text,
    ...inertEntries(INERT_AUTO_INIT_KEYS),
  }),
);

/** What only a new tracker, or a command of its own, can change. */
export const FIXED_PARAMETERS = {
  models: v.array(modelSchema),
  lineModelURI: v.string(),
  occlusionModelURI: v.string(),
  metric: v.union([v.picklist(UNITS), numberFrom(1e-9, 1e9, METRIC)], METRIC),
  initPose: initPoseSchema,
  autoInit: either(isRecord, autoInitSchema, flag),
  initDataURI: v.string(),
  imageURI: v.string(),
  realWidth: numberFrom(1e-9, 1e9, "a number above 0"),
  transform: v.partial(v.object({ t: vector, r: either(hasThreeNumbers, vector, quaternion), q: quaternion })),
  recordOnStartup: flag,
};

export const parametersSchema = v.partial(
  v.object({
    modelURI: v.string(),
    ...FIXED_PARAMETERS,
    minInitQuality: share,
    minTrackingQuality: share,
    minInlierRatioInit: share,
    minInlierRatioTracking: share,
    minNumOfCorrespondences: wholeNumber(0, 1e6),
    maxFramesFeaturePrediction: wholeNumber(0, 1e9),
    laplaceThreshold: threshold,
    normalThreshold: threshold,
    lineGradientThreshold: numberFrom(0, 765),
    lineSearchLengthInit: pixels,
    lineSearchLengthTracking: pixels,
    lineSearchLengthInitRelative: share,
    lineSearchLengthTrackingRelative: share,
    keyFrameDistance: threshold,
    usePoseFiltering: flag,
    poseFilteringSmoothness: numberFrom(0, 1000),
    disablePoseEstimation: flag,
    extendibleTracking: flag,
    staticScene: flag,
    allowedNumberOfFramesSLAMPrediction: wholeNumber(-1, 1e9),
    allowedNumberOfFramesSLAMPredictionObjectVisible: wholeNumber(-1, 1e9),
    useColor: flag,
    appearance: v.picklist(["auto", "realistic", "shape"]),
    textureColorSensitivity: share,
    debugLevel: wholeNumber(0, 100),
    featurePrediction: flag,
    recordToNewDir: flag,
    recordURIPrefix: v.string(),
    recordImageType: v.string(),
    ...lineModelSchema.entries,
    ...inertEntries({ ...INERT_PARAMETERS, ...ALWAYS_ON }),
  }),
);

/** One anchor's checked parameters, under the names and in the units of the file. */
export type Parameters = v.InferOutput<typeof parametersSchema>;

/** Older and newer keys for one setting. Where both are given, the newer counts. */
export const GENERATIONS = [
  ["minInlierRatioInit", "minInitQuality"],
  ["minInlierRatioTracking", "minTrackingQuality"],
  ["lineSearchLengthInit", "lineSearchLengthInitRelative"],
  ["lineSearchLengthTracking", "lineSearchLengthTrackingRelative"],
] as const;

/** The key itself and its other generation, if it has one. */
export function generationsOf(key: string): readonly string[] {
  return GENERATIONS.find((pair) => pair.some((name) => name === key)) ?? [key];
}
