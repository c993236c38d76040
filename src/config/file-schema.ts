import * as v from "valibot";
import { anchorSchema, MAX_ANCHORS, recognitionSchema } from "./anchor-list.js";
import { parametersSchema } from "./parameter-schema.js";
import { flag, type Schema, text } from "./schema.js";
import { TRACKER_TYPES, type TrackerType } from "./tracker-type.js";

const trackerParametersSchema = v.object({
  ...parametersSchema.entries,
  anchors: v.optional(v.pipe(v.array(anchorSchema), v.maxLength(MAX_ANCHORS, `at most ${MAX_ANCHORS} anchors`))),
  recognition: v.optional(recognitionSchema),
});

/** A whole `.vl` file. Editors check every image source, and the tracker only the one in use, hence `source`. */
export function fileSchemaWith<Source>(source: Schema<Source>): Schema<ConfigurationFile<Source>> {
  return v.object({
    $schema: v.optional(v.unknown()),
    type: v.literal("VisionLibTrackerConfig"),
    version: v.literal(1),
    meta: v.optional(v.unknown()),
    tracker: v.object({
      name: v.optional(v.string()),
      type: v.picklist(TRACKER_TYPES),
      version: v.optional(v.literal(1)),
      parameters: v.optional(trackerParametersSchema),
    }),
    schemes: v.optional(v.record(v.string(), text, "an object")),
    input: v.optional(
      v.object({
        useImageSource: v.optional(text),
        useDeviceID: v.optional(v.string()),
        SmartDownsamplingDisabled: v.optional(flag),
        imageSources: v.optional(v.array(source)),
      }),
    ),
    inputs: v.optional(v.array(source)),
  });
}

export interface ConfigurationFile<Source = SourceHeader> {
  readonly tracker: {
    readonly type: TrackerType;
    readonly parameters?: v.InferOutput<typeof trackerParametersSchema>;
  };
  readonly schemes?: Readonly<Record<string, string>>;
  readonly input?: {
    readonly useImageSource?: string;
    readonly useDeviceID?: string;
    readonly SmartDownsamplingDisabled?: boolean;
    readonly imageSources?: readonly Source[];
  };
  readonly inputs?: readonly Source[];
}

export const sourceHeaderSchema = v.looseObject({ name: v.optional(text), type: v.optional(text) }, "an object");
type SourceHeader = v.InferOutput<typeof sourceHeaderSchema>;
