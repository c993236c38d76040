import { CommandError, messageOf } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import { fileError, readFile } from "../files/read-file.js";
import { displayUrl, resolvePath, tryUrl } from "../files/urls.js";
import type { Decode, ModelFiles } from "./decoders.js";
import { MissingImporter, ModelFault } from "./model-fault.js";

export interface LinkedFile {
  /** For messages. */
  readonly name: string;
  readonly url?: string;
  readonly bytes: Uint8Array;
}

/** What a parser may need besides the file itself. */
export interface ModelResources {
  /** Reads a file that the model refers to, by its URI in the model. */
  readonly readLinked: (uri: string) => Promise<Uint8Array>;
  /** Reads a file that only colours need, from the first URI that has it. Failing that, it warns. */
  readonly readOptional: (uris: readonly string[], kind: string) => Promise<LinkedFile | undefined>;
  /** Reports colours that are lost, once for each cause. `about` is the file at fault, if that is not the model. */
  readonly warn: (cause: string, code?: number, about?: string) => void;
  readonly decode: Decode;
}

/** A file with thousands of damaged materials must not flood the app. */
const MAX_WARNINGS = 20;

export function resourcesOf(url: string, files: ModelFiles, onIssue?: (issue: Issue) => void): ModelResources {
  const causes = new Set<string>();
  const locate = (uri: string): string => {
    if (!tryUrl(uri, url)) throw new ModelFault(`needs the file "${uri}", which cannot be found from this URL`);
    return uri.startsWith("data:") ? uri : resolvePath(uri, url);
  };
  const warn: ModelResources["warn"] = (cause, code = IssueCode.modelDecode, about = undefined) => {
    if (causes.has(cause) || causes.size === MAX_WARNINGS) return;
    causes.add(cause);
    const { info, message } = fileError(code, url, cause);
    onIssue?.(warning(code, about ?? info, message));
  };
  return {
    warn,
    readLinked: async (uri) => readFile(files, locate(uri), IssueCode.modelLoad),
    async readOptional(uris, kind) {
      let failure: unknown;
      for (const uri of new Set(uris)) {
        try {
          const found = locate(uri);
          const bytes = await readFile(files, found, IssueCode.modelLoad);
          return { name: displayUrl(found), url: found.startsWith("data:") ? undefined : found, bytes };
        } catch (error) {
          failure ??= error;
        }
      }
      const about = failure instanceof CommandError ? failure.info : undefined;
      warn(`its ${kind} is not used: ${messageOf(failure)}`, IssueCode.modelLoad, about);
      return undefined;
    },
    async decode(name, input) {
      if (!files.decode) throw new MissingImporter(`needs the ${name} decoder, which is not available here`);
      return files.decode(name, input).catch((error: unknown) => {
        throw error instanceof ModelFault ? error : new ModelFault(messageOf(error));
      });
    },
  };
}
