import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { loadConfiguration } from "../../config/configuration.js";
import { TrackingSession } from "../../session/tracking-session.js";
import { loadAddOn } from "../node-add-ons.js";
import { nodeFiles, toUrl } from "../node-files.js";
import { nodeStore } from "../node-store.js";
import { reportingTo } from "./reporting.js";
import type { Terminal } from "./terminal.js";

export interface LearnOptions {
  readonly configuration: string;
  readonly workSpacesFile?: string;
  readonly output: string;
}

/** `model-tracker learn`: writes init data that an app can ship. */
export async function learn(
  { configuration, workSpacesFile, output }: LearnOptions,
  terminal: Terminal,
): Promise<void> {
  terminal.progress("loading");
  const reporting = reportingTo(terminal);
  const source = { uri: toUrl(configuration) };
  const { trackerType, anchors: all } = await loadConfiguration(source, nodeFiles, { ignoresInput: true });
  // A poster needs no learning.
  const anchors = all.filter(({ parameters }) => !parameters.imageURI);
  if (!anchors.length) throw new Error(`${configuration}: has no ${all.length ? "model" : "anchor"} to learn`);
  // The configuration may well name the file that is about to be replaced.
  const parameters = { initDataURI: "" };
  const several =
    trackerType === "multiModelTracker" ? anchors.map(({ name }) => ({ name, parameters, enabled: true })) : undefined;
  const options = { parameters, anchors: several, needsAutoInit: true, ignoresInput: true };
  const platform = { store: nodeStore, loadAddOn, ...reporting };
  const session = await TrackingSession.open(source, nodeFiles, options, platform);
  try {
    for (const issue of session.warnings) reporting.onIssue(issue);
    if (workSpacesFile) await session.command({ name: "setWorkSpacesFromFile", param: toUrl(workSpacesFile) });
    await session.prepare();
    for (const { name: anchorName } of anchors) {
      const path = several ? output.replace(/\.binz$/i, (end) => `-${encodeURIComponent(anchorName)}${end}`) : output;
      const content = { name: "writeInitData", param: pathToFileURL(path).href };
      await session.command({ name: "anchorCommand", param: { anchorName, content } });
      terminal.report(`wrote ${path} (${Math.ceil((await stat(path)).size / 1000)} kB)`);
    }
  } finally {
    session.close();
  }
}
