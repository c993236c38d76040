import { type Issue, IssueCode } from "../errors/issues.js";
import { warnOfIdleParameters, warnOfUnextendedKeys } from "./anchor-configuration.js";
import { ConfigurationDocument } from "./configuration-document.js";
import { parseValue } from "./overrides.js";
import { FIXED_PARAMETERS, generationsOf, type Parameters, parametersSchema } from "./parameter-schema.js";
import { didYouMean } from "./suggestions.js";

// Parameters at run time. Nothing here changes its arguments, so a failure leaves the tracker as it was.

/** What stands for a value that the engine chooses, or that is absent. Setting it restores that. */
const AUTOMATIC = "";

const DEFAULTS: Readonly<Record<string, unknown>> = {
  metric: "m",
  autoInit: false,
  usePoseFiltering: false,
  poseFilteringSmoothness: 0,
  disablePoseEstimation: false,
  useColor: true,
  debugLevel: 0,
  showLineModel: false,
  appearance: "auto",
  extendibleTracking: false,
  staticScene: false,
};

export interface ParameterChange {
  /** The same object as before if the parameter is fixed. */
  readonly parameters: Parameters;
  readonly warnings: readonly Issue[];
}

function documentFor(command: string, name: string, value?: unknown): ConfigurationDocument {
  const document = new ConfigurationDocument(command, "", { [name]: value }, IssueCode.invalidCommandParameter);
  if (Object.hasOwn(parametersSchema.entries, name)) return document;
  throw document.error([name], `is not a parameter${didYouMean(name, Object.keys(parametersSchema.entries))}`);
}

function change(command: string, parameters: Parameters, name: string, value: unknown): ParameterChange {
  const document = documentFor(command, name, value);
  const { warnings } = document;
  if (Object.hasOwn(FIXED_PARAMETERS, name)) {
    const way = { models: "use the model commands", initPose: "use setInitPose" }[name] ?? "start tracking anew";
    document.warn([name], `cannot be set while tracking: ${way}`, IssueCode.parameterFixed);
    return { parameters, warnings };
  }
  const changed = value === undefined ? {} : document.read(parametersSchema, []);
  warnOfIdleParameters(document, [], changed);
  warnOfUnextendedKeys(document, [], { extendibleTracking: parameters.extendibleTracking, ...changed });
  // The flat keys of older files would otherwise outvote a new showLineModel.
  const isReplaced = (key: string): boolean =>
    generationsOf(name).includes(key) ||
    (name === "showLineModel" && /^showLineModel(Tracked|Critical|Lost)$/.test(key));
  const kept = Object.fromEntries(Object.entries(parameters).filter(([key]) => !isReplaced(key)));
  return { parameters: { ...kept, ...changed }, warnings };
}

/** `value` is the text that `setAttribute` carries, or the value itself. The caller loads a new `modelURI`. */
export function setParameter(parameters: Parameters, name: string, value: unknown): ParameterChange {
  const parsed = typeof value === "string" && !name.endsWith("URI") ? parseSpelling(value) : value;
  return change("setAttribute", parameters, name, parsed);
}

/** C# writes its booleans with a capital. */
function parseSpelling(text: string): unknown {
  return text === AUTOMATIC ? undefined : parseValue(text.replace(/^(true|false)$/i, (word) => word.toLowerCase()));
}

export function resetParameter(parameters: Parameters, name: string): ParameterChange {
  return change("resetParameter", parameters, name, undefined);
}

/** The text that `getAttribute` answers with; empty for what is automatic. */
export function getParameter(parameters: Parameters, name: string): string {
  documentFor("getAttribute", name);
  // The two generations of a search length differ in their unit, so neither answers for the other.
  const keys = name.startsWith("lineSearchLength") ? [name] : generationsOf(name);
  const values = keys.map((key) => parameters[key as keyof Parameters]);
  const isImplied = name === "usePoseFiltering" && parameters.poseFilteringSmoothness;
  const value = values[1] ?? values[0] ?? (isImplied ? true : DEFAULTS[name]) ?? AUTOMATIC;
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** What `getNonDefaultAttributes` answers with. */
export function nonDefaultParameters(parameters: Parameters): Record<string, unknown> {
  const matters = (key: string): boolean => key === "usePoseFiltering" && Boolean(parameters.poseFilteringSmoothness);
  return Object.fromEntries(
    Object.entries(parameters).filter(
      ([key, value]) => value !== undefined && (value !== DEFAULTS[key] || matters(key)),
    ),
  );
}
