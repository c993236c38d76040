import { type ModelImporter, servedUrl } from "./model-importer.js";

/**
 * Reads STEP, IGES and BREP in a page. Needs the package occt-import-js, whose files the app's bundler copies.
 *
 * @example
 * import { stepImporter } from "babylon-model-tracker/step";
 * tracking.importers.push(stepImporter);
 */
export const stepImporter: ModelImporter = {
  name: "step",
  scriptUrl: servedUrl(new URL("occt-import-js/dist/occt-import-js.js", import.meta.url)),
  wasmUrl: servedUrl(new URL("occt-import-js/dist/occt-import-js.wasm", import.meta.url)),
};
