/** Where a page finds the two files of an optional importer. They are fetched when a model first needs them. */
export interface ModelImporter {
  readonly name: "assimp" | "step";
  readonly scriptUrl: string;
  readonly wasmUrl: string;
}

export const IMPORTER_PACKAGES: Readonly<Record<ModelImporter["name"], string>> = {
  assimp: "assimpjs",
  step: "occt-import-js",
};

export function missingImporterCause(name: ModelImporter["name"]): string {
  return `needs an optional importer: run "npm install ${IMPORTER_PACKAGES[name]}"`;
}
