import { randomUUID } from "node:crypto";
import { mkdir, readFile, realpath, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import type { FileStore } from "../files/file-store.js";
import { toPath } from "./local-paths.js";
import { withPlainCause } from "./node-files.js";

async function read(url: string): Promise<Uint8Array | undefined> {
  try {
    return await readFile(toPath(url));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Where the deepest part of a path that exists really is. */
async function realAncestor(path: string): Promise<string> {
  return realpath(path).catch((error: NodeJS.ErrnoException) =>
    error.code === "ENOENT" && dirname(path) !== path ? realAncestor(dirname(path)) : Promise.reject(error),
  );
}

async function checkInside(folder: string, root: string): Promise<void> {
  const [inner, outer] = await Promise.all([realAncestor(folder), realAncestor(root)]);
  if (!join(inner, sep).startsWith(join(outer, sep))) throw new Error("a link leads out of the project's folder");
}

/** Renaming puts the file there whole, also when the disk fills up or two programs learn at once. */
async function write(url: string, bytes: Uint8Array, within: string | undefined): Promise<void> {
  const path = toPath(url);
  if (within) await checkInside(dirname(path), toPath(within));
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, bytes);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Local storage, and any other local file. */
export const nodeStore: FileStore = {
  read: (url) => withPlainCause(read(url)),
  write: (url, bytes, within) => withPlainCause(write(url, bytes, within)),
  remove: async (url) => withPlainCause(rm(toPath(url))),
};
