import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here("."),
  // The samples import the package by name, as an app would.
  resolve: {
    alias: {
      "babylon-model-tracker/xr": here("../dist/xr.js"),
      "babylon-model-tracker/measure": here("../dist/measure.js"),
      "babylon-model-tracker/measuring": here("../dist/measuring.js"),
      "babylon-model-tracker/gizmos": here("../dist/gizmos.js"),
      "babylon-model-tracker/model-targets": here("../dist/model-targets.js"),
      "babylon-model-tracker": here("../dist/index.js"),
    },
  },
});
