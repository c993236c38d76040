import { build } from "esbuild";
import { BUNDLE, replaceFile } from "./bundling.mjs";

/** The studio's page holds its own Babylon.js, so that it runs with nothing else installed. */
export async function buildStudio() {
  const { outputFiles } = await build({
    ...BUNDLE,
    entryPoints: ["studio/index.html", "studio/main.ts", "studio/rating-worker.ts", "studio/style.css"],
    outdir: "dist/studio",
    loader: { ".html": "copy" },
    banner: { js: "/*! Includes Babylon.js and Draco, under the Apache License 2.0. */" },
    // Only a progress bar needs it, and the studio shows none.
    external: ["@babylonjs/gui/*"],
    minify: true,
  });
  const calibration = await build({
    ...BUNDLE,
    entryPoints: [
      { in: "studio/calibration/index.html", out: "calibration" },
      { in: "studio/calibration/main.ts", out: "calibration" },
      { in: "studio/calibration/style.css", out: "calibration" },
      { in: "studio/calibration/worker.ts", out: "calibration-worker" },
      { in: "studio/calibration/chessboard.svg", out: "chessboard" },
    ],
    outdir: "dist/studio",
    loader: { ".html": "copy", ".svg": "copy" },
    minify: true,
  });
  for (const { path, text } of [...outputFiles, ...calibration.outputFiles]) await replaceFile(path, text);
}
