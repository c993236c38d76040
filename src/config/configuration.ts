import { type Issue, IssueCode } from "../errors/issues.js";
import { isRecord, type KeyPath } from "../errors/validation.js";
import type { FileAccess } from "../files/file-access.js";
import { readFile } from "../files/read-file.js";
import {
  type AnchorConfiguration,
  readAnchor,
  warnOfIdleParameters,
  warnOfUnextendedKeys,
} from "./anchor-configuration.js";
import { type AnchorEntry, readAnchorEntry, readRecognition } from "./anchor-list.js";
import { ConfigurationDocument } from "./configuration-document.js";
import { fileSchemaWith, sourceHeaderSchema } from "./file-schema.js";
import { readInitPose } from "./init-pose.js";
import { splitOverrides } from "./overrides.js";
import { generationsOf } from "./parameter-schema.js";
import { readDocument } from "./read-document.js";
import { readImageSource } from "./sources/image-source.js";
import { isTool, readTrackerType, TRACKER_TYPE, type TrackerType } from "./tracker-type.js";
import type { Calibration, ConfigurationSource, ImageSource, Recognition, TrackerParameters } from "./types.js";
import { defineSchemes } from "./uris.js";

/** A checked configuration. In a `multiModelTracker`, what it has of an anchor is what the anchors share. */
export interface Configuration extends AnchorConfiguration {
  readonly trackerType: TrackerType;
  /** A `modelTracker` and a `posterTracker` have exactly one, and a tool has none. */
  readonly anchors: readonly AnchorEntry[];
  readonly recognition?: Recognition;
  /** For what is read later, which adds to `warnings`. */
  readonly document: ConfigurationDocument;
  readonly imageSource: ImageSource;
  readonly deviceID?: string;
  readonly warnings: readonly Issue[];
}

/** What code adds to a file. */
export interface Additions {
  readonly anchors?: readonly {
    readonly name: string;
    readonly enabled?: boolean;
    readonly parameters?: TrackerParameters;
    readonly meshes?: readonly unknown[];
  }[];
  readonly recognition?: Recognition;
  readonly parameters?: TrackerParameters;
  readonly defaultParameters?: TrackerParameters;
  /** Whether there is something to track even if the file names no model. */
  readonly hasMeshes?: boolean;
  /** Turns `autoInit` on, and keeps its parameters. */
  readonly needsAutoInit?: boolean;
  /** Absolute URLs of files in which a source's `deviceID` finds its calibration; a later one wins. */
  readonly calibrationDatabases?: readonly string[];
  /** Wins over the file's. */
  readonly calibration?: Calibration;
  /** For work that needs no frames, so that missing footage does not stop it. */
  readonly ignoresInput?: boolean;
}

const PARAMETERS = ["tracker", "parameters"];
const ANCHORS = [...PARAMETERS, "anchors"];
const RECOGNITION = [...PARAMETERS, "recognition"];
const OPTIONS = "tracker options";
/** VisionLib's name for the object of a single tracker. */
const OBJECT_NAME = "TrackedObject";
/** Pixels along the longer side. Corners are measured more exactly than a model is tracked. */
const CALIBRATION_IMAGE_SIZE = 1280;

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
  const document = await readDocument(url, bytes);
  for (const { path, value } of overrides) document.set(path, value, `${document.name} (override in the URI)`);
  return document;
}

function addParameters(
  document: ConfigurationDocument,
  path: KeyPath,
  { parameters = {}, defaultParameters = {} }: Pick<Additions, "parameters" | "defaultParameters">,
): void {
  const isGiven = (key: string): boolean => document.get([...path, key]) !== undefined;
  const defaults = Object.entries(defaultParameters).filter(([key]) => !generationsOf(key).some(isGiven));
  for (const [key, value] of [...defaults, ...Object.entries(parameters)]) {
    // Turning on what the file has set up in detail keeps the details.
    const isOnAlready = key === "autoInit" && value === true && isRecord(document.get([...path, key]));
    if (value !== undefined && !isOnAlready) document.set([...path, key], value, OPTIONS);
  }
}

function addAnchors(document: ConfigurationDocument, { anchors, recognition }: Additions): void {
  if (recognition) document.set(RECOGNITION, recognition, OPTIONS);
  if (!anchors) return;
  document.set(TRACKER_TYPE, "multiModelTracker", OPTIONS);
  const inFile = document.get(ANCHORS);
  const names = Array.isArray(inFile) ? inFile.map((anchor) => anchor?.name) : [];
  let count = names.length;
  for (const { name, enabled, parameters } of anchors) {
    const path = [...ANCHORS, names.includes(name) ? names.indexOf(name) : count++];
    document.set([...path, "name"], name, OPTIONS);
    if (enabled !== undefined) document.set([...path, "enabled"], enabled, OPTIONS);
    addParameters(document, [...path, "parameters"], { parameters });
  }
}

/** Warns of an anchor that could never be tracked. */
function checkAnchor(document: ConfigurationDocument, anchor: AnchorEntry, hasMeshes: boolean, hasFile: boolean): void {
  const { path, lineModelUrl, models, initPose, autoInit, parameters, hasWorkSpaces } = anchor;
  const at = [...path, "parameters"];
  warnOfUnextendedKeys(document, at, parameters);
  if (parameters.imageURI) return;
  for (const key of ["realWidth", "transform", "featurePrediction"]) {
    if (key in (anchor.own ?? parameters)) document.warn([...at, key], "has no effect without a poster's imageURI");
  }
  if (!hasMeshes && !lineModelUrl && !models.some(({ url, enabled, occluder }) => url && enabled && !occluder)) {
    const cause = "has nothing to track: give modelURI, or an enabled model that is no occluder";
    // A file may leave its models to addModel.
    if (!hasFile) throw document.error(at, cause);
    document.warn(at, cause, IssueCode.invalidConfiguration);
  }
  if (!initPose && !autoInit.enabled && !autoInit.initDataUrl && !hasWorkSpaces) {
    const cause = "is missing, so tracking cannot start until setInitPose gives one; or turn on autoInit";
    document.warn([...at, "initPose"], cause, IssueCode.invalidConfiguration);
  }
}

/** A tool takes nothing from the scene, and only the recorder takes any parameter. */
function toToolConfiguration(shared: Configuration, additions: Additions): Configuration {
  const { document, trackerType, imageSource } = shared;
  const isRecorder = trackerType === "imageRecorder";
  const cause = `has no effect: the type is "${trackerType}"`;
  for (const key of Object.keys(document.get(PARAMETERS) ?? {})) {
    if (!(isRecorder && key.startsWith("record"))) document.warn([...PARAMETERS, key], cause);
  }
  if (additions.hasMeshes || additions.anchors?.length)
    document.warn(TRACKER_TYPE, "tracks none of the scene's meshes");
  if (isRecorder) return shared;
  return {
    ...shared,
    parameters: {},
    imageSource: { ...imageSource, trackingImageSize: imageSource.trackingImageSize ?? CALIBRATION_IMAGE_SIZE },
  };
}

export async function loadConfiguration(
  source: ConfigurationSource,
  files: FileAccess,
  additions: Additions = {},
): Promise<Configuration> {
  const document = await openDocument(source, files);
  if (additions.ignoresInput) document.root = { ...document.root, input: undefined, inputs: undefined };
  const type = readTrackerType(document);
  const isPoster = type === "posterTracker";
  if (isPoster) addParameters(document, PARAMETERS, { defaultParameters: { metric: "mm" } });
  if (!isTool(type)) {
    // Beside the scene's objects, the file's poster is an anchor, so that they inherit nothing of it.
    if (isPoster && additions.anchors)
      document.set(
        PARAMETERS,
        { anchors: [{ name: OBJECT_NAME, parameters: document.get(PARAMETERS) }] },
        document.name,
      );
    addParameters(document, PARAMETERS, additions);
    addAnchors(document, additions);
  }
  const file = document.read(fileSchemaWith(sourceHeaderSchema), []);
  defineSchemes(document, file.schemes);
  const { type: trackerType, parameters: { anchors: listed = [], recognition: group, ...parameters } = {} } =
    file.tracker;
  warnOfIdleParameters(document, PARAMETERS, parameters);
  const given = readAnchor(document, PARAMETERS, parameters);
  const { calibration, calibrationDatabases = [], needsAutoInit = false } = additions;
  const sourceContext = { document, files, calibration, calibrationDatabases, needsNoCalibration: isTool(type) };
  const { imageSource, dataPath, deviceID } = await readImageSource(sourceContext, file);
  const withAutoInit = <Anchor extends AnchorConfiguration>(anchor: Anchor): Anchor => ({
    ...anchor,
    autoInit: { ...anchor.autoInit, enabled: anchor.autoInit.enabled || needsAutoInit },
  });
  const shared = withAutoInit({
    ...given,
    initPose: given.initPose ?? readInitPose(document, [...dataPath, "initPose"]),
  });
  const common = { ...shared, trackerType, document, imageSource, deviceID, warnings: document.warnings };
  if (isTool(type)) return toToolConfiguration({ ...common, anchors: [] }, additions);
  if (trackerType === "posterTracker" && !parameters.imageURI) {
    throw document.error([...PARAMETERS, "imageURI"], "is missing: a poster needs its picture");
  }

  const isMulti = trackerType === "multiModelTracker";
  const anchors = isMulti
    ? listed.map((entry, i) => withAutoInit(readAnchorEntry(document, [...ANCHORS, i], entry, shared)))
    : [{ ...shared, name: OBJECT_NAME, enabled: true, path: ["tracker"], hasWorkSpaces: false }];
  const names = anchors.map(({ name }) => name);
  for (const [i, anchor] of anchors.entries()) {
    if (names.indexOf(anchor.name) < i) {
      const cause = `is "${anchor.name}", which an earlier anchor already has`;
      throw document.error([...anchor.path, "name"], cause, IssueCode.duplicateAnchorName);
    }
    const added = additions.anchors?.find(({ name }) => name === anchor.name);
    const hasFile = isMulti || "uri" in source || "config" in source;
    checkAnchor(document, anchor, Boolean(additions.hasMeshes || added?.meshes?.length), hasFile);
  }
  if (!anchors.length && !additions.anchors) {
    const cause = 'has no anchor, so nothing is tracked until addAnchor; for one object use the type "modelTracker"';
    document.warn(PARAMETERS, cause, IssueCode.invalidConfiguration);
  }
  for (const path of isMulti ? [] : [ANCHORS, RECOGNITION]) {
    if (document.get(path)) document.warn(path, 'has no effect: the type is not "multiModelTracker"');
  }
  const recognition = isMulti ? readRecognition(document, RECOGNITION, group, names) : undefined;
  return { ...common, anchors, recognition };
}
