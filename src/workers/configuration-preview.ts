import type { AnchorConfiguration } from "../config/anchor-configuration.js";
import { loadConfiguration } from "../config/configuration.js";
import type { ConfigurationSource, TrackerParameters } from "../config/types.js";
import type { FileAccess } from "../files/file-access.js";

/** What a configuration gives an object by itself. The scene supplies the rest. */
export interface AnchorPreview {
  readonly isPoster: boolean;
  readonly hasModel: boolean;
  readonly hasInitPose: boolean;
  readonly usesAutoInit: boolean;
  readonly hasInitData: boolean;
  readonly hasWorkSpaces: boolean;
  readonly ignoresColours: boolean;
}

export interface ConfigurationPreview {
  /** Of a single tracker's object, or what anchors inherit. */
  readonly shared: AnchorPreview;
  /** Those of a `multiModelTracker`, by name. */
  readonly anchors?: ReadonlyMap<string, AnchorPreview>;
}

function previewAnchor(
  { models, initPose, autoInit, parameters }: AnchorConfiguration,
  hasWorkSpaces = false,
): AnchorPreview {
  return {
    isPoster: Boolean(parameters.imageURI),
    hasModel: models.some(({ occluder }) => !occluder),
    hasInitPose: initPose !== undefined,
    usesAutoInit: autoInit.enabled,
    hasInitData: autoInit.initDataUrl !== undefined,
    hasWorkSpaces,
    ignoresColours: parameters.appearance === "shape",
  };
}

export async function previewConfiguration(
  source: ConfigurationSource,
  parameters: TrackerParameters,
  files: FileAccess,
): Promise<ConfigurationPreview> {
  const configuration = await loadConfiguration(source, files, { parameters, hasMeshes: true });
  const { trackerType, anchors } = configuration;
  const byName = new Map(anchors.map((anchor) => [anchor.name, previewAnchor(anchor, anchor.hasWorkSpaces)]));
  return { shared: previewAnchor(configuration), anchors: trackerType === "multiModelTracker" ? byName : undefined };
}
