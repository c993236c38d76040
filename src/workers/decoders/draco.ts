/*! Holds the Draco decoder, copyright The Draco Authors, under the Apache License 2.0. */
import wasmBinary from "draco3d/draco_decoder.wasm";
import createDraco from "draco3d/draco_decoder_nodejs.js";
import { type DracoModule, decodeDraco } from "../../importers/draco.js";
import type { DracoJob } from "../../models/decoders.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder(async (jobs: DracoJob[]) => decodeDraco(await createDraco<DracoModule>({ wasmBinary }), jobs));
