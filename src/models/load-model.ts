import type { FileAccess } from "../files/file-access.js";
import { IssueCode } from "../files/issues.js";
import { fileError, readFile } from "../files/read-file.js";
import { decodeText } from "../files/text.js";
import { extensionOf, fileNameOf, resolvePath } from "../files/urls.js";
import { checkModel } from "./check-mesh.js";
import { isGlb, type ReadLinked } from "./gltf/asset.js";
import { parseGltf } from "./gltf/scene.js";
import type { LoadedModel } from "./loaded-model.js";
import { ModelFault } from "./model-fault.js";
import { parseObj } from "./obj.js";
import { parsePly } from "./ply.js";
import { looksLikeStl, parseStl } from "./stl.js";

type Parser = (bytes: Uint8Array, readLinked: ReadLinked) => LoadedModel | Promise<LoadedModel>;

const PARSERS: ReadonlyMap<string, Parser> = new Map(
  Object.entries({ obj: parseObj, stl: parseStl, ply: parsePly, gltf: parseGltf, glb: parseGltf }),
);

/** For URLs without an extension, such as `blob:` and `data:`. */
function parserByContent(bytes: Uint8Array, start: string): Parser {
  if (looksLikeStl(bytes)) return parseStl;
  if (isGlb(bytes) || start.startsWith("{")) return parseGltf;
  return start.startsWith("ply") ? parsePly : parseObj;
}

/** What servers and Git leave in a model's place. */
function checkIsModel(bytes: Uint8Array, start: string): void {
  if (!bytes.length) throw new ModelFault("is empty");
  if (/^<(!doctype|html)/i.test(start)) throw new ModelFault("is a web page, not a model; check the address");
  if (start.startsWith("version https://git-lfs")) throw new ModelFault("is a Git LFS pointer; run git lfs pull");
}

/** A file's triangles and lines, in its own coordinates. It must have triangles, unless `allowLinesOnly` is set. */
export async function loadModel(url: string, files: FileAccess, { allowLinesOnly = false } = {}): Promise<LoadedModel> {
  const extension = extensionOf(fileNameOf(url));
  if (extension && !PARSERS.has(extension)) {
    const cause = `.${extension} models cannot be read; use .${[...PARSERS.keys()].join(", .")}`;
    throw fileError(IssueCode.formatNotAllowed, url, cause);
  }
  const readLinked = (uri: string): Promise<Uint8Array> => {
    if (!URL.canParse(uri, url)) throw new ModelFault(`needs the file "${uri}", which cannot be found from this URL`);
    return readFile(files, uri.startsWith("data:") ? uri : resolvePath(uri, url), IssueCode.modelLoad);
  };
  const bytes = await readFile(files, url, IssueCode.modelLoad);
  const start = decodeText(bytes.subarray(0, 64)).trimStart();
  try {
    checkIsModel(bytes, start);
    const mesh = await (PARSERS.get(extension) ?? parserByContent(bytes, start))(bytes, readLinked);
    checkModel(mesh, allowLinesOnly);
    return mesh;
  } catch (error) {
    throw error instanceof ModelFault ? fileError(IssueCode.modelDecode, url, error.message) : error;
  }
}
