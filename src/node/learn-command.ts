import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { TrackingSession } from "../commands/tracking-session.js";
import { nodeFiles, toUrl } from "./node-files.js";
import { nodeStore } from "./node-store.js";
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
  // The configuration may well name the file that is about to be replaced.
  const options = { parameters: { initDataURI: "" }, needsAutoInit: true };
  const platform = { store: nodeStore, ...reporting };
  const session = await TrackingSession.open({ uri: toUrl(configuration) }, nodeFiles, options, platform);
  try {
    for (const issue of session.warnings) reporting.onIssue(issue);
    if (workSpacesFile) await session.command({ name: "setWorkSpacesFromFile", param: toUrl(workSpacesFile) });
    await session.prepare();
    await session.command({ name: "writeInitData", param: pathToFileURL(output).href });
    terminal.report(`wrote ${output} (${Math.ceil((await stat(output)).size / 1000)} kB)`);
  } finally {
    session.close();
  }
}
