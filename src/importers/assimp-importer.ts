import { type ModelImporter, servedUrl } from "./model-importer.js";

/**
 * Reads COLLADA, 3DS, DXF and the other Assimp formats in a page. Needs the package assimpjs, whose files the app's bundler copies.
 *
 * @example
 * import { assimpImporter } from "babylon-model-tracker/assimp";
 * tracking.importers.push(assimpImporter);
 */
export const assimpImporter: ModelImporter = {
  name: "assimp",
  scriptUrl: servedUrl(new URL("assimpjs/dist/assimpjs.js", import.meta.url)),
  wasmUrl: servedUrl(new URL("assimpjs/dist/assimpjs.wasm", import.meta.url)),
};
