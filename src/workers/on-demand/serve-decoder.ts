import { expose } from "comlink";
import type { ModelImporter } from "../../importers/model-importer.js";
import { holdLock, toOutcome } from "../worker-protocol.js";
import type { DecodingApi } from "./decoder-protocol.js";

/** Makes this worker a decoding worker. The build embeds each script in `decoders/` as a chunk of its own. */
export function serveDecoder<Input>(decode: (input: Input, importer: ModelImporter) => unknown): void {
  const api: DecodingApi = {
    holdLock,
    decode: (input, importer) => toOutcome(async () => decode(input as Input, importer as ModelImporter)),
  };
  expose(api);
}
