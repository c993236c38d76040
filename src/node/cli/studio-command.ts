import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type RequestListener } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { packPackage } from "./package-archive.js";
import type { Terminal } from "./terminal.js";

export interface StudioOptions {
  /** 0 takes any free port. So does `undefined`, if the usual one is taken. */
  readonly port: number | undefined;
}

const USUAL_PORT = 5180;
const PAGE_FILES = [
  "index.html",
  "main.js",
  "rating-worker.js",
  "style.css",
  "calibration.html",
  "calibration.js",
  "calibration.css",
  "calibration-worker.js",
  "chessboard.svg",
];
/** By their names on the server: a file that the package exports, in whose folder each lies. */
const IMPORTER_FILES: ReadonlyMap<string, string> = new Map([
  ["occt-import-js.js", "occt-import-js/dist/occt-import-js.js"],
  ["occt-import-js.wasm", "occt-import-js/dist/occt-import-js.wasm"],
  ["assimpjs.js", "assimpjs/dist/assimpjs.js"],
  ["assimpjs.wasm", "assimpjs/dist/assimpjs.wasm"],
  ["web-ifc-api-iife.js", "web-ifc/web-ifc.wasm"],
  ["web-ifc.wasm", "web-ifc/web-ifc.wasm"],
]);
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".tgz": "application/gzip",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Answers with the built page in `folder`, the importers that are installed, and the package itself, which an export
 * carries. No other file is reachable.
 */
export function serveStudio(folder: string): RequestListener {
  const root = join(folder, "../..");
  const read = async (name: string): Promise<Buffer> => {
    if (PAGE_FILES.includes(name)) return readFile(join(folder, name));
    if (name === "package-manifest.json") return readFile(join(root, "package.json"));
    if (name === "package.tgz") return packPackage(root);
    const neighbour = IMPORTER_FILES.get(name);
    if (!neighbour) throw new Error("Not found");
    return readFile(join(createRequire(join(folder, name)).resolve(neighbour), "..", name));
  };
  return ({ url = "/" }, response) => {
    const name = url.split("?")[0].slice(1) || "index.html";
    read(name).then(
      (body) =>
        response.writeHead(200, { "content-type": TYPES[extname(name)], "cache-control": "no-cache" }).end(body),
      () => response.writeHead(404, { "content-type": "text/plain" }).end("Not found"),
    );
  };
}

/** Serves the studio to this computer alone, until the process is ended. */
export async function studio({ port }: StudioOptions, terminal: Terminal): Promise<void> {
  const folder = fileURLToPath(new URL("../studio", import.meta.url));
  if (!existsSync(folder)) throw new Error('The studio has not been built: run "npm run build"');
  const server = createServer(serveStudio(folder));
  const listen = (on: number): Promise<unknown> => once(server.listen(on, "127.0.0.1"), "listening");
  await listen(port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EADDRINUSE") throw error;
    if (port !== undefined) throw new Error(`Port ${port} is in use: choose another with --port`);
    return listen(0);
  });
  await terminal.print(
    `The studio is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ (Ctrl+C stops it)`,
  );
}
