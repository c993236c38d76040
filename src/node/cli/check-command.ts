import { Anchor, type AnchorSettings } from "../../anchors/anchor.js";
import { colourWarnings, loadParts } from "../../anchors/model-parts.js";
import { openAnchor } from "../../anchors/open-anchor.js";
import type { AnchorEntry } from "../../config/anchor-list.js";
import { fitCalibration } from "../../config/cameras/calibration.js";
import { type Configuration, loadConfiguration } from "../../config/configuration.js";
import { checkInitPose } from "../../config/plausibility.js";
import type { ImageSource } from "../../config/types.js";
import { CommandError, messageOf } from "../../errors/command-error.js";
import { aboutAnchor, type Issue } from "../../errors/issues.js";
import { fileError } from "../../files/read-file.js";
import type { Vector3 } from "../../geometry/vector.js";
import { describeRating } from "../../rating/describe-rating.js";
import { rateModel } from "../../rating/rate-model.js";
import { settingOf } from "../../session/frame-setting.js";
import { Engine } from "../../tracking/engine.js";
import type { ModelPart } from "../../tracking/types.js";
import { openFootage } from "../footage/footage.js";
import { loadAddOn } from "../node-add-ons.js";
import { nodeFiles, toUrl } from "../node-files.js";
import { reportingTo } from "./reporting.js";
import type { Terminal } from "./terminal.js";

export interface CheckOptions {
  readonly configuration: string;
}

/** The frames that are assumed where no calibration gives their size. */
const USUAL_FRAME = { width: 640, height: 480 };

/** The values of `meta.upAxis`, which the studio writes. */
const UP_AXES = new Map<unknown, Vector3>([
  ["+x", [1, 0, 0]],
  ["-x", [-1, 0, 0]],
  ["+y", [0, 1, 0]],
  ["-y", [0, -1, 0]],
  ["+z", [0, 0, 1]],
  ["-z", [0, 0, -1]],
]);

interface AnchorModel {
  readonly entry: AnchorEntry;
  /** The enabled ones, in metres. */
  readonly parts: readonly ModelPart[];
}

/**
 * Opens the anchor as a tracker would. What is doubtful joins the configuration's warnings.
 * @returns Its model, unless it is a poster.
 */
async function checkAnchor(
  entry: AnchorEntry,
  configuration: Configuration,
  engine: Engine,
): Promise<AnchorModel | undefined> {
  const { trackerType, document, imageSource } = configuration;
  const onIssue = (issue: Issue): void =>
    void document.warnings.push(trackerType === "multiModelTracker" ? aboutAnchor(entry.name, issue) : issue);
  const createAnchor = (name: string, settings: AnchorSettings): Anchor =>
    new Anchor(name, engine, settings, { onIssue });
  const anchor = await openAnchor({ files: nodeFiles, onIssue, createAnchor, loadAddOn }, document, entry);
  const { bounds, initPose, poster, target } = anchor;
  anchor.dispose();
  const { width, height } = imageSource.calibration ?? USUAL_FRAME;
  const camera = fitCalibration(imageSource.calibration, width, height);
  if (bounds && initPose) checkInitPose(bounds, initPose, camera).forEach(onIssue);
  // An app will enable these later.
  const disabled = entry.models.filter(({ enabled }) => !enabled);
  await loadParts(
    disabled.map((model) => ({ ...model, enabled: true })),
    nodeFiles,
    colourWarnings(entry.parameters, onIssue),
  );
  return poster ? undefined : { entry, parts: target.parts };
}

/** Advice, which is neither a warning nor ever a failure. */
async function reportRatings(
  models: readonly AnchorModel[],
  { document, trackerType }: Configuration,
  terminal: Terminal,
): Promise<void> {
  const upAxis = document.get(["meta", "upAxis"]);
  const up = UP_AXES.get(upAxis);
  if (models.length > 0 && upAxis !== undefined && !up)
    terminal.report(`note: meta.upAxis is none of ${[...UP_AXES.keys()].join(", ")}, so the rating takes +y for up`);
  for (const { entry, parts } of models) {
    const label = trackerType === "multiModelTracker" ? `rating of "${entry.name}"` : "rating";
    try {
      const rating = await rateModel(parts, { appearance: entry.parameters.appearance, up });
      for (const [heading, text] of describeRating(rating)) terminal.report(`${label}: ${heading}: ${text}`);
    } catch (error) {
      terminal.report(`${label}: Not rated: ${messageOf(error)}`);
    }
  }
}

/** A calibration is not for `track`, whatever its source. */
function noteSource({ imageSource: { type }, trackerType }: Configuration, terminal: Terminal): void {
  if (type === "video" || type === "imageSequence" || trackerType === "cameraCalibration") return;
  const frames = type === "inject" ? "are injected by a program" : "come from a camera";
  terminal.report(`note: "track" cannot run this file, as its frames ${frames}; it needs a video or an image sequence`);
}

/** Reads every frame as `track` would. A camera or injected frames are an app's to supply, so they pass. */
async function checkFootage(source: ImageSource, terminal: Terminal, onIssue: (issue: Issue) => void): Promise<void> {
  if (source.type !== "video" && source.type !== "imageSequence") return;
  const footage = openFootage(source, source.uri, onIssue);
  try {
    for (let count = 1; ; count++) {
      const shot = await footage.next();
      if (!shot) break;
      const { frame, note, url = source.uri } = shot;
      try {
        settingOf(frame, source, {}, note === undefined ? undefined : (await loadAddOn("recorder")).readNote(note));
      } catch (error) {
        throw error instanceof CommandError ? fileError(error.errorCode, url, error.message) : error;
      }
      terminal.progress(`reading frame ${count}`);
    }
    terminal.endProgress();
  } finally {
    await footage.close?.();
  }
}

/** `model-tracker check`: reads a configuration and the files it names, and rates its models. Warnings are no failure. */
export async function check({ configuration: location }: CheckOptions, terminal: Terminal): Promise<void> {
  const { onIssue } = reportingTo(terminal);
  const configuration = await loadConfiguration({ uri: toUrl(location) }, nodeFiles);
  const { anchors, imageSource, warnings } = configuration;
  const engine = await Engine.create();
  const models: AnchorModel[] = [];
  try {
    for (const anchor of anchors) {
      const model = await checkAnchor(anchor, configuration, engine);
      if (model) models.push(model);
    }
  } finally {
    for (const issue of warnings) onIssue(issue);
  }
  let count = warnings.length;
  await checkFootage(imageSource, terminal, (issue) => {
    count++;
    onIssue(issue);
  });
  noteSource(configuration, terminal);
  await reportRatings(models, configuration, terminal);
  await terminal.print(`No errors, ${count || "no"} warning${count === 1 ? "" : "s"}.`);
}
