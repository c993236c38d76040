import { messageOf } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import { readFile } from "../files/read-file.js";
import { resolvePath } from "../files/urls.js";
import type { Decode, ModelFiles } from "./decoders.js";
import { MissingImporter, ModelFault } from "./model-fault.js";

/** What a parser may need besides the file itself. */
export interface ModelResources {
  /** Reads a file that the model refers to, by its URI in the model. */
  readonly readLinked: (uri: string) => Promise<Uint8Array>;
  readonly decode: Decode;
}

export function resourcesOf(url: string, files: ModelFiles): ModelResources {
  return {
    async readLinked(uri) {
      if (!URL.canParse(uri, url)) throw new ModelFault(`needs the file "${uri}", which cannot be found from this URL`);
      return readFile(files, uri.startsWith("data:") ? uri : resolvePath(uri, url), IssueCode.modelLoad);
    },
    async decode(name, input) {
      if (!files.decode) throw new MissingImporter(`needs the ${name} decoder, which is not available here`);
      return files.decode(name, input).catch((error: unknown) => {
        throw error instanceof ModelFault ? error : new ModelFault(messageOf(error));
      });
    },
  };
}
