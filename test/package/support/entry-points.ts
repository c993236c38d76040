import { readFileSync } from "node:fs";

export const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Each module that an app can import, with its declarations. */
export const ENTRY_POINTS = Object.entries(manifest.exports).flatMap(([path, { types }]) =>
  types ? { specifier: manifest.name + path.slice(1), types } : [],
);
