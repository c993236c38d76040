import type { FileAccess } from "../files/file-access.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { readFile } from "../files/read-file.js";
import { isRecord } from "../files/validation.js";
import { type AnchorConfiguration, readAnchor } from "./anchor-configuration.js";
import { ConfigurationDocument, type Schemes } from "./configuration-document.js";
import { fileSchemaWith, sourceHeaderSchema } from "./file-schema.js";
import { readImageSource } from "./image-source.js";
import { readInitPose } from "./init-pose.js";
import { splitOverrides } from "./overrides.js";
import { generationsOf } from "./parameter-schema.js";
import { parseDocument } from "./parse-document.js";
import type { ConfigurationSource, ImageSource, TrackerParameters } from "./types.js";
import { defineSchemes } from "./uris.js";

/** A checked configuration. */
export interface Configuration extends AnchorConfiguration {
  /** What `project-dir:` and relative URIs start from. */
  readonly baseUrl: string;
  /** For the `ConfigurationDocument` of each command, whose URIs may use them too. */
  readonly schemes: Schemes;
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
  /** Absolute URLs of files in which a source's `deviceID` finds its calibration; a later one wins. */
  readonly calibrationDatabases?: readonly string[];
}

const PARAMETERS = ["tracker", "parameters"];
const TRACKER_TYPE = ["tracker", "type"];
const OTHER_TRACKERS = /^(multiModelTracker|(hololens)?posterTracker|cameraCalibration|imageRecorder)$/i;

async function openDocument(source: ConfigurationSource, files: FileAccess): Promise<ConfigurationDocument> {
  if (!("uri" in source)) {
    const blank = { type: "VisionLibTrackerConfig", version: 1, tracker: { type: "modelTracker" } };
    return new ConfigurationDocument("configuration", source.baseUrl, {
      ...("config" in source ? source.config : blank),
    });
  }
  const { url, overrides } = splitOverrides(source.uri);
  const bytes =
    source.text === undefined ? await readFile(files, url, IssueCode.fileRead) : new TextEncoder().encode(source.text);
  const document = parseDocument(url, bytes);
  for (const { path, value } of overrides) document.set(path, value, `${document.name} (override in the URI)`);
  return document;
}

function addParameters(document: ConfigurationDocument, { parameters = {}, defaultParameters = {} }: Additions): void {
  const isGiven = (key: string): boolean => document.get([...PARAMETERS, key]) !== undefined;
  const defaults = Object.entries(defaultParameters).filter(([key]) => !generationsOf(key).some(isGiven));
  for (const [key, value] of [...defaults, ...Object.entries(parameters)]) {
    // Turning on what the file has set up in detail keeps the details.
    const isOnAlready = key === "autoInit" && value === true && isRecord(document.get([...PARAMETERS, key]));
    if (value !== undefined && !isOnAlready) document.set([...PARAMETERS, key], value, "tracker options");
  }
}

function checkTrackerType(document: ConfigurationDocument): void {
  const type = document.get(TRACKER_TYPE);
  if (typeof type !== "string") return;
  if (/^hololensModelTracker$/i.test(type)) document.set(TRACKER_TYPE, "modelTracker", document.name);
  if (OTHER_TRACKERS.test(type)) {
    const cause = `is "${type}", which this package does not have: it runs "modelTracker"`;
    throw document.error(TRACKER_TYPE, cause, IssueCode.featureUnsupported);
  }
}

export async function loadConfiguration(
  source: ConfigurationSource,
  files: FileAccess,
  additions: Additions = {},
): Promise<Configuration> {
  const document = await openDocument(source, files);
  addParameters(document, additions);
  checkTrackerType(document);
  const file = document.read(fileSchemaWith(sourceHeaderSchema), []);
  defineSchemes(document, file.schemes);
  const anchor = readAnchor(document, PARAMETERS, file.tracker.parameters ?? {});

  const hasModel =
    anchor.lineModelUrl || anchor.models.some(({ url, enabled, occluder }) => url && enabled && !occluder);
  if (!additions.hasMeshes && !hasModel) {
    const cause = "has nothing to track: give modelURI, or an enabled model that is no occluder";
    // A file may leave its models to addModel.
    if ("uri" in source || "config" in source) document.warn(PARAMETERS, cause, IssueCode.invalidConfiguration);
    else throw document.error(PARAMETERS, cause);
  }
  const { calibrationDatabases = [] } = additions;
  const { imageSource, dataPath } = await readImageSource({ document, files, calibrationDatabases }, file);
  const initPose = anchor.initPose ?? readInitPose(document, [...dataPath, "initPose"]);
  const autoInit = { ...anchor.autoInit, enabled: anchor.autoInit.enabled || Boolean(additions.needsAutoInit) };
  if (!initPose && !autoInit.enabled && !autoInit.initDataUrl) {
    const cause = "is missing, so tracking cannot start until setInitPose gives one; or turn on autoInit";
    document.warn([...PARAMETERS, "initPose"], cause, IssueCode.invalidConfiguration);
  }
  const { baseUrl, schemes, warnings } = document;
  return { ...anchor, initPose, autoInit, baseUrl, schemes, imageSource, warnings };
}
