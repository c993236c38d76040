import { access } from "node:fs/promises";
import { activeParts, loadParts } from "../commands/model-parts.js";
import { fitCalibration } from "../config/calibration.js";
import { type Configuration, loadConfiguration } from "../config/configuration.js";
import { blankModel } from "../config/model-definitions.js";
import { checkInitPose, checkMetric } from "../config/plausibility.js";
import type { ImageSource } from "../config/types.js";
import { type Issue, IssueCode } from "../files/issues.js";
import { fileError } from "../files/read-file.js";
import { boundsOf } from "../workspace/bounds.js";
import { isLocal, toPath } from "./local-paths.js";
import { causeOf, nodeFiles, toUrl } from "./node-files.js";
import { reportingTo } from "./reporting.js";
import type { Terminal } from "./terminal.js";

export interface CheckOptions {
  readonly configuration: string;
}

/** The frames that are assumed where no calibration gives their size. */
const USUAL_FRAME = { width: 640, height: 480 };

/** Disabled parts are read too, since an app will enable them later. */
async function checkModels(configuration: Configuration): Promise<Issue[]> {
  const { models, lineModelUrl, metresPerUnit, initPose, imageSource } = configuration;
  const lineModels = lineModelUrl ? [{ ...blankModel("lineModelURI"), url: lineModelUrl, useLines: true }] : [];
  const all = [...models, ...lineModels];
  const loaded = await loadParts(
    all.map((model) => ({ ...model, enabled: true })),
    nodeFiles,
  );
  const tracked = activeParts(loaded.filter(({ occluder }, i) => all[i].enabled && !occluder));
  const bounds = boundsOf(tracked.map(({ mesh }) => mesh));
  if (!bounds) return [];
  const { width, height } = imageSource.calibration ?? USUAL_FRAME;
  const camera = fitCalibration(imageSource.calibration, width, height);
  return [...checkMetric(bounds, metresPerUnit), ...(initPose ? checkInitPose(bounds, initPose, camera) : [])];
}

async function checkFootageExists(source: ImageSource): Promise<void> {
  const urls = source.type === "video" ? [source.uri] : source.type === "imageSequence" ? source.frames : [];
  for (const url of urls.filter(isLocal)) {
    await access(toPath(url)).catch((error: unknown) => {
      throw fileError(IssueCode.fileRead, url, `cannot be read: ${causeOf(error)}`);
    });
  }
}

/** `model-tracker check`: reads a configuration and the files it names, without tracking. Warnings are no failure. */
export async function check({ configuration: location }: CheckOptions, terminal: Terminal): Promise<void> {
  const { onIssue } = reportingTo(terminal);
  const configuration = await loadConfiguration({ uri: toUrl(location) }, nodeFiles);
  for (const issue of configuration.warnings) onIssue(issue);
  const doubts = await checkModels(configuration);
  for (const issue of doubts) onIssue(issue);
  await checkFootageExists(configuration.imageSource);
  const count = configuration.warnings.length + doubts.length;
  await terminal.print(`No errors, ${count || "no"} warning${count === 1 ? "" : "s"}.`);
}
