import type { KeyPath } from "../errors/validation.js";
import { LOCAL_STORAGE } from "../files/file-store.js";
import type { EdgeThresholds } from "../tracking/autoinit/init-view.js";
import type { ConfigurationDocument } from "./configuration-document.js";
import { projectFolderOf, readOutputUri } from "./output-uris.js";
import type { Parameters } from "./parameter-schema.js";
import { fromMillimetres } from "./units.js";
import { resolveUri } from "./uris.js";

const DEFAULT_FOLDER = `${LOCAL_STORAGE}VisionLib/AutoInit/`;
/** With this prefix, each WorkSpace gets a folder of its own, as in VisionLib. */
const DEFAULT_DEBUG_PREFIX = `${DEFAULT_FOLDER}DebugImages/EdgeImage_`;
/** Templates are matched at a lower resolution than the tracker's edges. The factor is VisionLib's. */
const COARSER_DEPTH_STEP = 4;

export interface AutoInitSettings {
  /** Whether the object should be found even if no WorkSpace is given. */
  readonly enabled: boolean;
  readonly thresholds: EdgeThresholds;
  /** Ends in a slash. */
  readonly cacheFolder: string;
  /** Where the picture of a WorkSpace's pose goes; absent if none is wanted. */
  readonly debugImageUrl?: (workSpace: number, pose: number) => string;
  /** What is not written to local storage must stay in here. */
  readonly projectFolder?: string;
  readonly initDataUrl?: string;
}

/** `autoInit` and `initDataURI`. `path` leads to the parameters. */
export function readAutoInitSettings(
  document: ConfigurationDocument,
  path: KeyPath,
  { autoInit = false, initDataURI, ...tracker }: Parameters,
): AutoInitSettings {
  const {
    laplaceThreshold = tracker.laplaceThreshold && COARSER_DEPTH_STEP * tracker.laplaceThreshold,
    normalThreshold = tracker.normalThreshold,
    writeDebug,
  } = typeof autoInit === "object" ? autoInit : {};
  const debugPrefix = readOutputUri(document, [...path, "autoInit", "writeDebugPath"], "");
  if (debugPrefix && writeDebug === undefined) {
    document.warn([...path, "autoInit", "writeDebugPath"], "has no effect without writeDebug");
  }
  const debugImageUrl = (workSpace: number, pose: number): string =>
    debugPrefix && debugPrefix !== DEFAULT_DEBUG_PREFIX
      ? `${debugPrefix}${workSpace}_${pose}.png`
      : `${DEFAULT_FOLDER}DebugImages_${workSpace}/EdgeImage_${pose}.png`;
  return {
    enabled: autoInit !== false,
    thresholds: { depthStep: fromMillimetres(laplaceThreshold), normalStep: normalThreshold },
    cacheFolder: readOutputUri(document, [...path, "autoInit", "cacheDir"], "/") ?? DEFAULT_FOLDER,
    debugImageUrl: writeDebug ? debugImageUrl : undefined,
    projectFolder: projectFolderOf(document),
    initDataUrl: initDataURI ? resolveUri(document, [...path, "initDataURI"]) : undefined,
  };
}
