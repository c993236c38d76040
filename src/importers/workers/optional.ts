import { messageOf } from "../../files/command-error.js";
import { displayUrl } from "../../files/urls.js";
import type { ImportJob } from "../../models/decoders.js";
import { browserFiles } from "../../workers/browser-files.js";
import { importWithAssimp, importWithOcct } from "../optional.js";
import { serveDecoder } from "../serve-decoder.js";

declare function importScripts(url: string): void;

function download(url: string): Promise<Uint8Array> {
  return browserFiles.read(url).catch((error: unknown) => {
    throw new Error(`needs the importer's file ${displayUrl(url)}, which cannot be read: ${messageOf(error)}`);
  });
}

serveDecoder(async (job: ImportJob, { name, scriptUrl, wasmUrl }) => {
  const [script, wasm] = await Promise.all([download(scriptUrl), download(wasmUrl)]);
  // From a blob, the script runs whatever type the server gave it.
  importScripts(URL.createObjectURL(new Blob([script.slice()], { type: "text/javascript" })));
  return name === "assimp"
    ? importWithAssimp(Reflect.get(self, "assimpjs"), wasm, job)
    : importWithOcct(Reflect.get(self, "occtimportjs"), wasm, job);
});
