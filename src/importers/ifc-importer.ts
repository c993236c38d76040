import type { ModelImporter } from "./model-importer.js";

/**
 * Reads IFC in a page. Needs the package web-ifc, whose files the app's bundler copies.
 *
 * @example
 * import { ifcImporter } from "babylon-model-tracker/ifc";
 * tracking.importers.push(ifcImporter);
 */
export const ifcImporter: ModelImporter = {
  name: "ifc",
  // web-ifc does not export its plain script, so the way leads from this package's dist folder to its neighbour.
  scriptUrl: new URL("../../web-ifc/web-ifc-api-iife.js", import.meta.url).href,
  wasmUrl: new URL("../../web-ifc/web-ifc.wasm", import.meta.url).href,
};
