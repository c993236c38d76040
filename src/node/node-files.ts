import { readdir, readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { getSystemErrorMap } from "node:util";
import { messageOf } from "../errors/command-error.js";
import { DOWNLOAD_TIMEOUT_MS } from "../files/file-access.js";
import { listWebFolder } from "../files/web-folder.js";
import { decodeInNode } from "../importers/node-decoders.js";
import type { ModelFiles } from "../models/decoders.js";
import { isLocal, toPath } from "./local-paths.js";

/** A system error in plain words, without the path that callers already name. */
export function causeOf(error: unknown): string {
  const { code, errno = 0, cause } = error as NodeJS.ErrnoException;
  if (cause) return causeOf(cause);
  if (code === "EISDIR") return "it is a folder";
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}

export function withPlainCause<Result>(work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => Promise.reject(new Error(causeOf(error))));
}

async function read(url: string): Promise<Uint8Array> {
  if (isLocal(url)) return readFile(toPath(url));
  const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

async function list(folderUrl: string): Promise<string[]> {
  if (!isLocal(folderUrl)) return listWebFolder(folderUrl);
  const entries = await readdir(toPath(folderUrl), { withFileTypes: true });
  return entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
}

/** Local files, and files over HTTP. */
export const nodeFiles: ModelFiles = {
  decode: decodeInNode,
  read: (url) => withPlainCause(read(url)),
  list: (folderUrl) => withPlainCause(list(folderUrl)),
};

/** A path or URL as an absolute URL. What follows a `?` stays as it is: the overrides. */
export function toUrl(location: string | URL): string {
  const [file, ...query] = String(location).split("?");
  const url = /^(file|https?|data):/i.test(file) && URL.canParse(file) ? new URL(file) : pathToFileURL(file);
  return [url.href, ...query].join("?");
}
