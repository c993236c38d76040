import { messageOf } from "../errors/command-error.js";
import { IssueCode } from "../errors/issues.js";
import type { FileAccess } from "./file-access.js";
import { fileError } from "./read-file.js";

/** The root of the per-user folder. Every spelling of the scheme is resolved to this one. */
export const LOCAL_STORAGE = "local-storage-dir:/";

/**
 * Where a platform keeps files between runs. A URL is absolute and percent-encoded. It starts with `LOCAL_STORAGE`,
 * or is any other that a user gave, which a store may refuse.
 * A failure rejects with an `Error` whose message gives only the cause, as with `FileAccess`.
 */
export interface FileStore {
  /** Undefined if there is no such file. */
  read(url: string): Promise<Uint8Array | undefined>;
  /**
   * Replaces the file whole or not at all, and creates its folders.
   * @param within A folder that the URL lies in. A link that leads out of it is refused.
   */
  write(url: string, bytes: Uint8Array, within?: string): Promise<void>;
  remove?(url: string): Promise<void>;
  /** As in `FileAccess`, where that cannot list local storage itself. */
  list?(folderUrl: string): Promise<string[]>;
}

/** For a platform that keeps nothing. */
export const NO_STORE: FileStore = {
  read: () => Promise.resolve(undefined),
  write: () => Promise.reject(new Error("there is no storage here")),
};

/** A failure is a `CommandError` that names the file. */
export async function writeFile(store: FileStore, url: string, bytes: Uint8Array, within?: string): Promise<void> {
  try {
    await store.write(url, bytes, within);
  } catch (error) {
    throw fileError(IssueCode.fileWrite, url, `cannot be written: ${messageOf(error)}`);
  }
}

/** Files that include those in local storage. */
export function withStore<Files extends FileAccess>(files: Files, store: FileStore): Files {
  return {
    ...files,
    list: (url: string) => (url.startsWith(LOCAL_STORAGE) && store.list?.(url)) || files.list(url),
    async read(url: string): Promise<Uint8Array> {
      const bytes = await (url.startsWith(LOCAL_STORAGE) ? store : files).read(url);
      if (!bytes) throw new Error("no such file");
      return bytes;
    },
  };
}
