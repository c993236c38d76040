import { expose } from "comlink";
import { holdLock, toOutcome } from "../workers/worker-protocol.js";
import type { DecodingApi } from "./decoder-protocol.js";
import type { ModelImporter } from "./model-importer.js";

/** Makes this worker a decoding worker. The build embeds each script in `workers/` as a chunk of its own. */
export function serveDecoder<Input>(decode: (input: Input, importer: ModelImporter) => unknown): void {
  const api: DecodingApi = {
    holdLock,
    decode: (input, importer) => toOutcome(async () => decode(input as Input, importer as ModelImporter)),
  };
  expose(api);
}
