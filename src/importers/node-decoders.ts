import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { Decode, DecoderInput, DecoderName, DecoderOutput } from "../models/decoders.js";
import { parseFbx } from "../models/fbx/scene.js";
import { MissingImporter } from "../models/model-fault.js";
import { decodeDraco } from "./draco.js";
import { type IfcLibrary, importWithWebIfc } from "./ifc.js";
import { IMPORTER_PACKAGES, type ModelImporter, missingImporterCause } from "./model-importer.js";
import { importWithAssimp, importWithOcct, type ModuleFactory } from "./optional.js";

type Decoders = { [Name in DecoderName]: (input: DecoderInput<Name>) => Promise<DecoderOutput<Name>> };

const requirePackage = createRequire(import.meta.url);

async function loadImporter<Module>(name: ModelImporter["name"]): Promise<[ModuleFactory<Module>, Uint8Array]> {
  const stem = `${IMPORTER_PACKAGES[name]}/dist/${IMPORTER_PACKAGES[name]}`;
  let wasmPath: string;
  try {
    wasmPath = requirePackage.resolve(`${stem}.wasm`);
  } catch {
    throw new MissingImporter(missingImporterCause(name));
  }
  return [requirePackage(`${stem}.js`), await readFile(wasmPath)];
}

function loadWebIfc(): IfcLibrary {
  try {
    requirePackage.resolve(IMPORTER_PACKAGES.ifc);
  } catch {
    throw new MissingImporter(missingImporterCause("ifc"));
  }
  return requirePackage(IMPORTER_PACKAGES.ifc);
}

const DECODERS: Decoders = {
  draco: async (jobs) => decodeDraco(await requirePackage("draco3d/draco_decoder_nodejs.js")(), jobs),
  meshopt: async (jobs) => (await import("./meshopt.js")).decodeMeshopt(jobs),
  fbx: async (bytes) => parseFbx(bytes),
  image: async (bytes) => (await import("./node-images.js")).decodeImageInNode(bytes),
  assimp: async (job) => importWithAssimp(...(await loadImporter<never>("assimp")), job),
  ifc: async (job) => importWithWebIfc(loadWebIfc(), job),
  step: async (job) => importWithOcct(...(await loadImporter<never>("step")), job),
};

/** Decodes on the calling thread, with whichever optional importers are installed. */
export const decodeInNode: Decode = (name, input) => DECODERS[name](input);
