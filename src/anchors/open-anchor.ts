import type { AnchorEntry } from "../config/anchor-list.js";
import type { ConfigurationDocument } from "../config/configuration-document.js";
import { blankModel } from "../config/model-definitions.js";
import { toCommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { readFile } from "../files/read-file.js";
import type { ModelFiles } from "../models/decoders.js";
import type { Anchor, AnchorSettings } from "./anchor.js";
import { withMeshes } from "./edit-parts.js";
import { checkNamesDiffer, colourWarnings, loadParts } from "./model-parts.js";
import { readAnchorWorkSpaces } from "./read-workspaces.js";
import type { NamedMesh } from "./types.js";

export interface AnchorContext {
  readonly files: ModelFiles;
  onIssue(issue: Issue): void;
  createAnchor(name: string, settings: AnchorSettings): Anchor;
  loadAddOn(name: "poster"): Promise<PosterAddOn>;
}

export interface PosterAddOn {
  open(context: AnchorContext, document: ConfigurationDocument, entry: AnchorEntry): Promise<Anchor>;
}

export async function addInitDataFile({ initData }: Anchor, files: ModelFiles, url: string): Promise<void> {
  await initData.addFile(url, await readFile(files, url, IssueCode.fileRead));
}

/** Reads an entry's files and makes its anchor, which is in no set yet. */
export async function openAnchor(
  context: AnchorContext,
  document: ConfigurationDocument,
  entry: AnchorEntry,
  meshes: readonly NamedMesh[] = [],
): Promise<Anchor> {
  if (entry.parameters.imageURI) return (await context.loadAddOn("poster")).open(context, document, entry);
  const { files } = context;
  const { lineModelUrl: url } = entry;
  const { all } = withMeshes(entry.models, { models: meshes }, document);
  checkNamesDiffer(all);
  const parts = await loadParts(all, files, colourWarnings(entry.parameters, context.onIssue));
  const lineModels = url ? [{ ...blankModel("lineModelURI"), url, useLines: true }] : [];
  const [lineModelPart] = await loadParts(lineModels, files);
  const workSpaces = entry.hasWorkSpaces ? await readAnchorWorkSpaces(document, entry.path, files) : undefined;
  const autoInit = { ...entry.autoInit, workSpaces };
  const anchor = context.createAnchor(entry.name, { ...entry, lineModelPart, autoInit });
  anchor.setParts(parts);
  anchor.initPose = entry.initPose;
  anchor.enabled = entry.enabled;
  // A configuration may name a file that its app only writes later, so tracking starts without it.
  try {
    if (autoInit.initDataUrl) await addInitDataFile(anchor, files, autoInit.initDataUrl);
  } catch (error) {
    const { errorCode, info, message } = toCommandError(error, "");
    context.onIssue(warning(errorCode, info, `initDataURI is not used: ${message}`));
  }
  return anchor;
}
