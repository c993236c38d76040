import type { Anchor, AnchorSettings } from "../../anchors/anchor.js";
import type { Part } from "../../anchors/model-parts.js";
import type { AnchorContext } from "../../anchors/open-anchor.js";
import type { AddOns } from "../../commands/add-ons.js";
import type { AnchorEntry } from "../../config/anchor-list.js";
import type { ConfigurationDocument } from "../../config/configuration-document.js";
import { isOff } from "../../config/inert-keys.js";
import { blankModel } from "../../config/model-definitions.js";
import { resolveUri } from "../../config/uris.js";
import { messageOf } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { fileError, readFile } from "../../files/read-file.js";
import { type Pose, scalePose, transformPoint } from "../../geometry/pose.js";
import { fromRotationVector, normalizeQuaternion, type Quaternion } from "../../geometry/quaternion.js";
import type { Vector3 } from "../../geometry/vector.js";
import { PosterFollower } from "../../posters/poster-follower.js";
import type { ImageCodec } from "../image-codec.js";
import { PosterEngine } from "./poster-engine.js";

/** The parameters that count for a poster. */
const USED =
  /^(imageURI|realWidth|metric|transform|initPose|(maxFramesF|f)eaturePrediction|extendibleTracking|staticScene|allowedNumberOf\w+|usePoseFiltering|poseFilteringSmoothness|useColor|debugLevel|showLineModel\w*|record\w+)$/;
/** Metres: from a stamp to the side of a house. */
const PLAUSIBLE_WIDTH = { least: 0.01, most: 100 };

/** In model units. Three numbers are a rotation vector. */
function placementOf({ parameters: { transform } }: AnchorEntry): Pose {
  const turn = transform?.q ?? transform?.r ?? [0, 0, 0];
  const q = turn.length === 3 ? fromRotationVector(turn as Vector3) : normalizeQuaternion(turn as Quaternion);
  return { t: transform?.t ?? [0, 0, 0], q };
}

/** What outlines, occluders and line models show of a poster. */
function rectangle(width: number, height: number, placement: Pose): Part {
  const corners = [-1, 1].flatMap((y) => [-1, 1].map((x): Vector3 => [(x * width) / 2, (y * height) / 2, 0]));
  const positions = Float32Array.from(corners.flatMap((corner) => transformPoint(placement, corner)));
  const mesh = { positions, indices: Uint32Array.of(0, 2, 1, 1, 2, 3) };
  return { ...blankModel("Poster"), shape: mesh, placed: mesh };
}

function warnOfUnused(document: ConfigurationDocument, { path, parameters, own, hasWorkSpaces }: AnchorEntry): void {
  const cause = "has no effect: the anchor is a poster, as it has imageURI";
  for (const [key, value] of Object.entries(own ?? parameters)) {
    if (!USED.test(key) && !isOff(value)) document.warn([...path, "parameters", key], cause);
  }
  if (hasWorkSpaces) document.warn([...path, "workSpaceDefinition"], cause);
}

async function openPoster(
  codec: ImageCodec,
  { files, createAnchor }: AnchorContext,
  document: ConfigurationDocument,
  entry: AnchorEntry,
): Promise<Anchor> {
  const { name, parameters, metresPerUnit } = entry;
  const { realWidth = 1 } = parameters;
  const at = [...entry.path, "parameters"];
  const url = resolveUri(document, [...at, "imageURI"]);
  const refuse = (error: unknown): never => {
    throw fileError(IssueCode.posterLoad, url, messageOf(error));
  };
  const picture = await codec.decode(await readFile(files, url, IssueCode.posterLoad)).catch(refuse);
  const metres = realWidth * metresPerUnit;
  const follower = await (async () => new PosterFollower(picture, metres))().catch(refuse);
  warnOfUnused(document, entry);
  if (metres < PLAUSIBLE_WIDTH.least || metres > PLAUSIBLE_WIDTH.most) {
    const cause = `makes the poster ${metres} m wide. Give the print's width in the unit of metric, or distances are wrong`;
    document.warn([...at, "realWidth"], cause, IssueCode.implausibleMetric);
  }
  const shape = picture.height / picture.width;
  const placement = placementOf(entry);
  const poster = {
    follower,
    radius: (metres * Math.hypot(1, shape)) / 2,
    posterToModel: scalePose(placement, metresPerUnit),
  };
  const settings: AnchorSettings = {
    ...entry,
    autoInit: { ...entry.autoInit, enabled: false },
    poster: {
      createTracker: (engine, outline) => new PosterEngine(poster, engine, outline),
      usesParameter: (key) => USED.test(key),
    },
  };
  const anchor = createAnchor(name, settings);
  anchor.setParts([rectangle(realWidth, realWidth * shape, placement)]);
  anchor.initPose = entry.initPose;
  anchor.enabled = entry.enabled;
  return anchor;
}

export function posterAddOn(codec: ImageCodec): AddOns["poster"] {
  return { open: (...given) => openPoster(codec, ...given) };
}
