import { access } from "node:fs/promises";
import { activeParts, boundsOfParts, lineModelsOf, loadParts } from "../commands/model-parts.js";
import { readAnchorWorkSpaces } from "../commands/read-workspaces.js";
import type { AnchorEntry } from "../config/anchor-list.js";
import { fitCalibration } from "../config/calibration.js";
import { loadConfiguration } from "../config/configuration.js";
import { checkInitPose, checkMetric } from "../config/plausibility.js";
import type { ImageSource } from "../config/types.js";
import { aboutAnchor, type Issue, IssueCode } from "../files/issues.js";
import { fileError } from "../files/read-file.js";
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
async function checkModels(anchor: AnchorEntry, imageSource: ImageSource): Promise<Issue[]> {
  const { models, metresPerUnit, initPose } = anchor;
  const loaded = await loadParts(
    models.map((model) => ({ ...model, enabled: true })),
    nodeFiles,
  );
  const [lineModel] = await loadParts(lineModelsOf(anchor), nodeFiles);
  const bounds = boundsOfParts(
    activeParts(
      loaded.filter((_, i) => models[i].enabled),
      lineModel,
    ),
  );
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
  const { anchors, document, imageSource } = configuration;
  const { warnings } = document;
  try {
    for (const anchor of anchors) {
      await readAnchorWorkSpaces(document, anchor.path, nodeFiles);
      const doubts = await checkModels(anchor, imageSource);
      warnings.push(...doubts.map((issue) => (anchors.length > 1 ? aboutAnchor(anchor.name, issue) : issue)));
    }
  } finally {
    for (const issue of warnings) onIssue(issue);
  }
  await checkFootageExists(imageSource);
  const count = warnings.length;
  await terminal.print(`No errors, ${count || "no"} warning${count === 1 ? "" : "s"}.`);
}
