import * as v from "valibot";
import { isRecord } from "../errors/validation.js";
import { either, flag, numberFrom, type Schema } from "./schema.js";
import type { LineModelStyle, LineStyle } from "./types.js";

type State = keyof LineModelStyle;
type PerState<Value> = Value | Record<State, Value>;

function perState<Value>(value: Schema<Value>): Schema<PerState<Value>> {
  return either(isRecord, v.object({ tracked: value, critical: value, lost: value }), value);
}

const COLOR = "3 or 4 numbers from 0 to 255";
const color = v.pipe(v.array(numberFrom(0, 255), COLOR), v.minLength(3, COLOR), v.maxLength(4, COLOR));
export const PER_CORRESPONDENCY = "perCorrespondency";

const styleSchema = v.object({
  enabled: v.optional(perState(flag)),
  lineWidth: v.optional(perState(numberFrom(0, 100))),
  color: v.optional(either((given) => typeof given === "string", v.literal(PER_CORRESPONDENCY), perState(color))),
});

/** `showLineModel`, and the flat keys of older files. */
export const lineModelSchema = v.partial(
  v.object({
    showLineModel: either(isRecord, styleSchema, flag),
    showLineModelTracked: flag,
    showLineModelCritical: flag,
    showLineModelLost: flag,
    showLineModelTrackedColor: color,
    showLineModelCriticalColor: color,
    showLineModelLostColor: color,
  }),
);

function inState<Value>(value: PerState<Value> | undefined, state: State): Value | undefined {
  return (isRecord(value) ? value[state] : value) as Value | undefined;
}

/** Every form of `showLineModel` as one. */
export function toLineModelStyle(parameters: v.InferOutput<typeof lineModelSchema>): LineModelStyle {
  const { showLineModel = false } = parameters;
  const given = typeof showLineModel === "object" ? showLineModel : { enabled: showLineModel };
  const colors = given.color === PER_CORRESPONDENCY ? undefined : given.color;
  const styleOf = (state: State, flat: Capitalize<State>, usual: number[]): LineStyle => {
    const [red, green, blue, alpha = 255] =
      parameters[`showLineModel${flat}Color`] ?? inState<number[]>(colors, state) ?? usual;
    return {
      enabled: parameters[`showLineModel${flat}`] ?? inState<boolean>(given.enabled, state) ?? true,
      lineWidth: inState<number>(given.lineWidth, state) ?? 2,
      color: [red, green, blue, alpha],
    };
  };
  return {
    tracked: styleOf("tracked", "Tracked", [0, 255, 0]),
    critical: styleOf("critical", "Critical", [255, 255, 0]),
    lost: styleOf("lost", "Lost", [255, 0, 0]),
  };
}
