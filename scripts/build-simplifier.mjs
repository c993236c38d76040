// Embeds the part of meshoptimizer's simplifier that tracking calls. The whole would cost each app 11 kB more.
import binaryen from "assemblyscript/binaryen";
import { embedWasm } from "./embed-wasm.mjs";

const USED = ["memory", "sbrk", "__wasm_call_ctors", "meshopt_simplify", "meshopt_generatePositionRemap"];

/** The package has its binary only inside its script, which compiles it when it is imported. */
async function packagedBinary() {
  const { instantiate } = WebAssembly;
  let bytes;
  WebAssembly.instantiate = (source, imports) => {
    bytes = new Uint8Array(source);
    return instantiate(source, imports);
  };
  try {
    await import("meshoptimizer/simplifier");
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  return bytes;
}

export async function buildSimplifier() {
  const module = binaryen.readBinary(await packagedBinary());
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  const nameAt = (_, index) => binaryen.getExportInfo(module.getExportByIndex(index)).name;
  const names = Array.from({ length: module.getNumExports() }, nameAt);
  const missing = USED.filter((name) => !names.includes(name));
  if (missing.length > 0) throw new Error(`meshoptimizer no longer exports ${missing.join(", ")}.`);
  for (const name of names) if (!USED.includes(name)) module.removeExport(name);
  module.optimize();
  await embedWasm("simplifier", module.emitBinary());
}
