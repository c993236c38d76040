/** Where a page finds the two files of an optional importer. They are fetched when a model first needs them. */
export interface ModelImporter {
  readonly name: "assimp" | "ifc" | "step";
  readonly scriptUrl: string;
  readonly wasmUrl: string;
}

export const IMPORTER_PACKAGES: Readonly<Record<ModelImporter["name"], string>> = {
  assimp: "assimpjs",
  ifc: "web-ifc",
  step: "occt-import-js",
};

export function missingImporterCause(name: ModelImporter["name"]): string {
  return `needs an optional importer: run "npm install ${IMPORTER_PACKAGES[name]}"`;
}

/**
 * The address of an importer's file. Builds resolve the package's name in the URL. Vite's development server does
 * not, and leaves it below this package's own folder, but it serves the file from the app's `node_modules`.
 */
export function servedUrl({ href }: URL): string {
  return href.replace(/\/node_modules\/(\.vite\/deps|.*babylon-model-tracker\/dist)\//, "/node_modules/");
}
