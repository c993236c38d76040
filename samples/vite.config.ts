import { fileURLToPath } from "node:url";
import basicSsl from "@vitejs/plugin-basic-ssl";
import { defineConfig } from "vite";
import { foldUpSheets } from "./fold-up/serve-sheets.js";
import { sampleLayout } from "./site/layout.js";
import { studioRoute } from "./site/studio-route.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig(({ mode }) => ({
  root: here("."),
  // A phone needs a server that listens on the network, and HTTPS before it lends its camera.
  server: { host: mode === "phone" },
  plugins: [sampleLayout(), foldUpSheets(), studioRoute(), mode === "phone" && basicSsl()],
  // The pages get their scripts from the layout. A dependency that is found late would reload them.
  optimizeDeps: { entries: ["*/main.ts"] },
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
}));
