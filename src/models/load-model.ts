import { type Issue, IssueCode } from "../errors/issues.js";
import { fileError, readFile } from "../files/read-file.js";
import { decodeText } from "../files/text.js";
import { extensionOf, fileNameOf } from "../files/urls.js";
import { checkModel } from "./check-mesh.js";
import { readTextures } from "./colours/read-textures.js";
import type { ModelFiles } from "./decoders.js";
import { parserByContent, parserOf, unknownFormatCause } from "./formats.js";
import type { LoadedModel } from "./loaded-model.js";
import { checkByteCount, MissingImporter, ModelFault } from "./model-fault.js";
import { resourcesOf } from "./model-resources.js";

/** What servers and Git leave in a model's place. */
function checkIsModel(bytes: Uint8Array, start: string): void {
  if (!bytes.length) throw new ModelFault("is empty");
  checkByteCount(bytes.length, "on disk");
  if (/^<(!doctype|html)/i.test(start)) throw new ModelFault("is a web page, not a model; check the address");
  if (start.startsWith("version https://git-lfs")) throw new ModelFault("is a Git LFS pointer; run git lfs pull");
}

export interface LoadOptions {
  readonly allowLinesOnly?: boolean;
  /** Hears of colours that cannot be read, which never fail the model. */
  readonly onIssue?: (issue: Issue) => void;
}

/** A file's triangles, lines and colours, in its own coordinates. It must have triangles, unless `allowLinesOnly`. */
export async function loadModel(url: string, files: ModelFiles, options: LoadOptions = {}): Promise<LoadedModel> {
  const { allowLinesOnly = false, onIssue } = options;
  const extension = extensionOf(fileNameOf(url));
  const named = parserOf(extension);
  if (extension && !named) throw fileError(IssueCode.formatNotAllowed, url, unknownFormatCause(extension));
  const bytes = await readFile(files, url, IssueCode.modelLoad);
  const start = decodeText(bytes.subarray(0, 64)).trimStart();
  try {
    checkIsModel(bytes, start);
    const parse = named ?? parserByContent(bytes, start);
    const resources = resourcesOf(url, files, onIssue);
    const { draft, colourFault, remark, ...model } = await parse(bytes, resources);
    checkModel(model, allowLinesOnly);
    if (remark) resources.warn(remark, IssueCode.featureUnsupported);
    if (colourFault) resources.warn(`some of its colours are not used: ${colourFault}`);
    const colors = draft && (await readTextures(draft, resources));
    return colors ? { ...model, colors } : model;
  } catch (error) {
    if (!(error instanceof ModelFault)) throw error;
    const errorCode = error instanceof MissingImporter ? IssueCode.formatNotAllowed : IssueCode.modelDecode;
    throw fileError(errorCode, url, error.message);
  }
}
