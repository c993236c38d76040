import type { FileAccess } from "../files/file-access.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { readFile } from "../files/read-file.js";
import { isRecord } from "../files/validation.js";
import type { Pose } from "../geometry/pose.js";
import type { TrackerSettings } from "../tracking/types.js";
import { type AutoInitSettings, readAutoInitSettings } from "./auto-init-settings.js";
import { ConfigurationDocument } from "./configuration-document.js";
import { readImageSource } from "./image-source.js";
import { type ModelDefinition, readModelDefinitions } from "./model-definitions.js";
import { splitOverrides } from "./overrides.js";
import { parseDocument } from "./parse-document.js";
import { configurationSchema, toPose } from "./schema.js";
import type { ConfigurationSource, ImageSource, TrackerParameters } from "./types.js";
import { METRES_PER_UNIT } from "./units.js";

/** A checked configuration with absolute URLs. Lengths are in model units. */
export interface Configuration {
  readonly models: readonly ModelDefinition[];
  readonly metresPerUnit: number;
  readonly initPose?: Pose;
  readonly settings: TrackerSettings;
  readonly autoInit: AutoInitSettings;
  /** What `project-dir:` and relative URIs start from. */
  readonly baseUrl: string;
  readonly imageSource: ImageSource;
  readonly warnings: readonly Issue[];
}

/** What code adds to a file. */
export interface Additions {
  readonly parameters?: TrackerParameters;
  readonly defaultParameters?: TrackerParameters;
  /** Whether there is something to track even if the file names no model. */
  readonly hasMeshes?: boolean;
  /** Turns `autoInit` on, and keeps its parameters. */
  readonly needsAutoInit?: boolean;
}

const PARAMETERS = ["tracker", "parameters"];

async function openDocument(source: ConfigurationSource, files: FileAccess): Promise<ConfigurationDocument> {
  if (!("uri" in source)) {
    const blank = { type: "VisionLibTrackerConfig", version: 1, tracker: { type: "modelTracker" } };
    return new ConfigurationDocument("configuration", source.baseUrl, {
      ...("config" in source ? source.config : blank),
    });
  }
  const { url, overrides } = splitOverrides(source.uri);
  const document = parseDocument(url, await readFile(files, url, IssueCode.fileRead));
  for (const { path, value } of overrides) document.set(path, value, `${document.name} (override in the URI)`);
  return document;
}

function addParameters(document: ConfigurationDocument, { parameters = {}, defaultParameters = {} }: Additions): void {
  const defaults = Object.entries(defaultParameters).filter(
    ([key]) => document.get([...PARAMETERS, key]) === undefined,
  );
  for (const [key, value] of [...defaults, ...Object.entries(parameters)]) {
    // Turning on what the file has set up in detail keeps the details.
    const isOnAlready = key === "autoInit" && value === true && isRecord(document.get([...PARAMETERS, key]));
    if (value !== undefined && !isOnAlready) document.set([...PARAMETERS, key], value, "tracker options");
  }
}

export async function loadConfiguration(
  source: ConfigurationSource,
  files: FileAccess,
  additions: Additions = {},
): Promise<Configuration> {
  const document = await openDocument(source, files);
  addParameters(document, additions);
  const { tracker, input } = document.read(configurationSchema, []);
  const parameters = tracker.parameters ?? {};
  const { metric = "m", minInitQuality, minTrackingQuality, usePoseFiltering } = parameters;

  const models = readModelDefinitions(document, PARAMETERS, parameters);
  if (!additions.hasMeshes && !models.some(({ enabled, occluder }) => enabled && !occluder)) {
    throw document.error(PARAMETERS, "has nothing to track: give modelURI, or an enabled model that is no occluder");
  }
  const { imageSource, initPose: initPoseOfSource } = await readImageSource(document, input, files);
  const initPose = parameters.initPose ? toPose(parameters.initPose) : initPoseOfSource;
  const autoInit = readAutoInitSettings(document, PARAMETERS, parameters);
  const enabled = autoInit.enabled || Boolean(additions.needsAutoInit);
  const maxImageSize = typeof parameters.autoInit === "object" ? parameters.autoInit.maxImageSize : undefined;
  if (!initPose && !enabled && !autoInit.initDataUrl) {
    const cause = "is missing, so tracking cannot start until setInitPose gives one; or turn on autoInit";
    document.warn([...PARAMETERS, "initPose"], cause, IssueCode.invalidConfiguration);
  }
  return {
    models,
    metresPerUnit: typeof metric === "number" ? metric : METRES_PER_UNIT[metric],
    initPose,
    settings: { minInitQuality, minTrackingQuality, usePoseFiltering, maxImageSize },
    autoInit: { ...autoInit, enabled },
    baseUrl: document.baseUrl,
    imageSource,
    warnings: document.warnings,
  };
}
