import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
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

/** Renaming puts the file there whole, also when the disk fills up or two programs learn at once. */
async function write(url: string, bytes: Uint8Array): Promise<void> {
  const path = toPath(url);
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
  write: (url, bytes) => withPlainCause(write(url, bytes)),
};
