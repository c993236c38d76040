import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { findBrowser } from "../../../scripts/find-browser.mjs";
import { renderFootage } from "./footage.js";
import { renderPictures } from "./pictures.js";
import { PROJECT_FILES } from "./project-files.js";

const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script type="module" src="/lab.js"></script>';

/** Finds a browser, films the object, and serves the lab page, which uses the built package. */
export default async function setup(project) {
  project.provide("browserPath", findBrowser());

  const folder = await mkdtemp(join(tmpdir(), "model-tracker-browser-"));
  const footage = join(folder, "footage.y4m");
  await writeFile(footage, renderFootage());
  project.provide("footage", footage);

  const entryPoints = ["test/browser/support/lab.ts"];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    format: "esm",
    minifyWhitespace: true,
    write: false,
  });

  const pictures = await renderPictures();
  const server = createServer((request, response) => {
    const [, first, name] = new URL(request.url, "http://localhost").pathname.split("/");
    const send = (type, body, headers = {}) => response.writeHead(200, { "content-type": type, ...headers }).end(body);
    if (first === "never-answered") return;
    if (first === "cut-off") response.writeHead(200, { "content-length": 9999 }).write("{", () => response.destroy());
    else if (first === "lab.js") send("text/javascript", outputFiles[0].contents);
    else if (first === "" || first === "single-page-app") send("text/html", PAGE);
    else if (first === "no-workers") send("text/html", PAGE, { "content-security-policy": "worker-src 'none'" });
    else if (first === "project" && name in PROJECT_FILES) send("application/octet-stream", PROJECT_FILES[name]);
    else if (first === "pictures" && name in pictures) send(name ? "image/png" : "text/html", pictures[name]);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  project.provide("origin", `http://127.0.0.1:${server.address().port}`);

  return async () => {
    server.closeAllConnections();
    server.close();
    await rm(folder, { recursive: true });
  };
}
