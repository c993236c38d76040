// What the steps of the build share.
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { basename, dirname } from "node:path";

/** The oldest versions that the package runs in, under the names of MDN's compatibility data. */
export const OLDEST_BROWSERS = { chrome: "110", firefox: "132", safari: "16.4" };

export const SYNTAX = {
  target: ["es2022", ...Object.entries(OLDEST_BROWSERS).map(([name, version]) => name + version)],
  // All of them have `\p{…}`. esbuild would ask for the newest Unicode tables too.
  supported: { "regexp-unicode-property-escapes": true },
  // It cannot rewrite a newer regular expression, and would leave it to fail in the browser.
  logOverride: { "unsupported-regexp": "error" },
};

export const BUNDLE = { ...SYNTAX, bundle: true, format: "esm", write: false, logLevel: "warning" };

/** Replaces a file in one step, so that a program running from dist/ never reads half of it. */
export async function replaceFile(path, text, mode = 0o644) {
  if (existsSync(path) && (await readFile(path, "utf8")) === text) return;
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, text, { mode });
  await rename(draft, path);
}

/** All entry points, Node's too, take `CommandError` from one file, so that `instanceof` holds across them. */
export function shareErrors(path) {
  return {
    name: "share-errors",
    setup({ onResolve }) {
      onResolve({ filter: /\/errors\/(command-error|issues)\.js$/ }, () => ({ path, external: true }));
    },
  };
}

export const keepDecodersApart = {
  name: "keep-decoders-apart",
  setup({ onResolve }) {
    onResolve({ filter: /\/generated\/decoders\// }, ({ path }) => ({
      path: `./decoders/${basename(path)}`,
      external: true,
    }));
  },
};
