import { messageOf } from "../../errors/command-error.js";
import { decodeText } from "../../files/text.js";
import { displayUrl } from "../../files/urls.js";
import { importWithWebIfc } from "../../importers/ifc.js";
import { importWithAssimp, importWithOcct } from "../../importers/optional.js";
import type { ImportJob } from "../../models/decoders.js";
import { browserFiles } from "../browser-files.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

declare function importScripts(url: string): void;

async function download(url: string): Promise<Uint8Array> {
  try {
    const bytes = await browserFiles.read(url);
    // Single-page servers answer a missing file with their index page.
    if (/^\s*</.test(decodeText(bytes.subarray(0, 64)))) throw new Error("the server sent a web page in its place");
    return bytes;
  } catch (error) {
    throw new Error(`needs the importer's file ${displayUrl(url)}, which cannot be read: ${messageOf(error)}`);
  }
}

serveDecoder(async (job: ImportJob, { name, scriptUrl, wasmUrl }) => {
  const [script, wasm] = await Promise.all([download(scriptUrl), download(wasmUrl)]);
  // From a blob, the script runs whatever type the server gave it.
  importScripts(URL.createObjectURL(new Blob([script.slice()], { type: "text/javascript" })));
  // This library takes no bytes, only an address.
  if (name === "ifc") return importWithWebIfc(Reflect.get(self, "WebIFC"), job, wasmUrl);
  return name === "assimp"
    ? importWithAssimp(Reflect.get(self, "assimpjs"), wasm, job)
    : importWithOcct(Reflect.get(self, "occtimportjs"), wasm, job);
});
