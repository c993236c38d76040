import type { KeyPath } from "../errors/validation.js";
import type { Pose } from "../geometry/pose.js";
import { type AutoInitSettings, readAutoInitSettings } from "./auto-init-settings.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { ALWAYS_ON, INERT_AUTO_INIT_KEYS, INERT_PARAMETERS, isOff, warnOfInertKeys } from "./inert-keys.js";
import { readInitPose } from "./init-pose.js";
import { type ModelDefinition, readModelDefinitions } from "./model-definitions.js";
import { GENERATIONS, type Parameters } from "./parameter-schema.js";
import { metresIn } from "./units.js";
import { resolveUri } from "./uris.js";

/** What one tracked object starts with. URLs are absolute, and lengths are in model units. */
export interface AnchorConfiguration {
  /** What `setAttribute` works on; `toTrackerSettings`, `toFrameOptions` and `toLineModelStyle` read it. */
  readonly parameters: Parameters;
  readonly models: readonly ModelDefinition[];
  /** A file whose lines are tracked in place of the edges found in `models`, which still hide them. */
  readonly lineModelUrl?: string;
  readonly metresPerUnit: number;
  readonly initPose?: Pose;
  readonly autoInit: AutoInitSettings;
}

/** Warns of every parameter at `path` that is valid and still has no effect. */
export function warnOfIdleParameters(document: ConfigurationDocument, path: KeyPath, parameters: Parameters): void {
  warnOfInertKeys(document, path, INERT_PARAMETERS);
  warnOfInertKeys(document, path, ALWAYS_ON, (value) => !isOff(value));
  warnOfInertKeys(document, [...path, "autoInit"], INERT_AUTO_INIT_KEYS, () => false);
  if (parameters.appearance === "shape" && parameters.textureColorSensitivity) {
    document.warn([...path, "textureColorSensitivity"], 'has no effect: appearance "shape" ignores textures');
  }
  for (const [older, newer] of GENERATIONS) {
    if (parameters[older] !== undefined && parameters[newer] !== undefined && parameters[older] !== parameters[newer]) {
      document.warn([...path, older], `has no effect: ${newer} replaces it`);
    }
  }
}

/** Warns of what asks for extended tracking while that is off. */
export function warnOfUnextendedKeys(document: ConfigurationDocument, path: KeyPath, parameters: Parameters): void {
  for (const [key, value] of parameters.extendibleTracking ? [] : Object.entries(parameters)) {
    if (/^(staticScene|allowedNumberOfFramesSLAM)/.test(key) && Number(value) > 0) {
      document.warn([...path, key], "has no effect without extendibleTracking");
    }
  }
}

/** `parameters` is what `parametersSchema` read at `path`. */
export function readAnchor(
  document: ConfigurationDocument,
  path: KeyPath,
  parameters: Parameters,
  modelsPath?: KeyPath,
): AnchorConfiguration {
  const { metric = "m", lineModelURI } = parameters;
  return {
    parameters,
    models: readModelDefinitions(document, path, parameters, modelsPath),
    lineModelUrl: lineModelURI ? resolveUri(document, [...path, "lineModelURI"]) : undefined,
    metresPerUnit: metresIn(metric),
    initPose: readInitPose(document, [...path, "initPose"]),
    autoInit: readAutoInitSettings(document, path, parameters),
  };
}
