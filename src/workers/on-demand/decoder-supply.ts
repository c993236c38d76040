import { messageOf } from "../../errors/command-error.js";
import { type ModelImporter, missingImporterCause } from "../../importers/model-importer.js";
import type { DecoderReply, DecoderRequest } from "./decoder-protocol.js";

/** Each import is a literal, so that bundlers make a chunk of it. */
const CHUNKS = {
  calibration: () => import("../../generated/decoders/calibration.js"),
  draco: () => import("../../generated/decoders/draco.js"),
  meshopt: () => import("../../generated/decoders/meshopt.js"),
  fbx: () => import("../../generated/decoders/fbx.js"),
  models: () => import("../../generated/decoders/models.js"),
  json: () => import("../../generated/decoders/json.js"),
  listing: () => import("../../generated/decoders/listing.js"),
  optional: () => import("../../generated/decoders/optional.js"),
  poster: () => import("../../generated/decoders/poster.js"),
  calibrator: () => import("../../generated/decoders/calibrator.js"),
  recorder: () => import("../../generated/decoders/recorder.js"),
};

async function findDecoder(
  name: DecoderRequest["neededDecoder"],
  importers: readonly ModelImporter[],
): Promise<DecoderReply> {
  if (name !== "assimp" && name !== "ifc" && name !== "step") return { source: (await CHUNKS[name]()).SOURCE };
  const importer = importers.find((each) => each.name === name);
  if (!importer) {
    const use = `add ${name}Importer from "babylon-model-tracker/${name}" to the TrackingManager's importers`;
    return { failure: `${missingImporterCause(name)}, and ${use}`, isMissingImporter: true };
  }
  const [scriptUrl, wasmUrl] = [importer.scriptUrl, importer.wasmUrl].map((url) => new URL(url, document.baseURI).href);
  return { source: (await CHUNKS.optional()).SOURCE, importer: { name, scriptUrl, wasmUrl } };
}

/** Has the page answer a worker's requests for decoders. */
export function supplyDecoders(worker: Worker, importers: readonly ModelImporter[]): void {
  worker.addEventListener("message", async ({ data, ports: [port] }: MessageEvent<Partial<DecoderRequest>>) => {
    const name = data.neededDecoder;
    if (!name) return;
    const reply = await findDecoder(name, importers).catch((error: unknown) => ({
      failure: `needs the ${name} decoder, which could not be loaded: ${messageOf(error)}`,
    }));
    port.postMessage(reply);
  });
}
