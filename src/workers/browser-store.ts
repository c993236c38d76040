import { createStore, del, get, keys, set } from "idb-keyval";
import { messageOf } from "../errors/command-error.js";
import { type FileStore, LOCAL_STORAGE } from "../files/file-store.js";
import { percentDecode } from "../files/urls.js";
import { browserFiles } from "./browser-files.js";

/** IndexedDB never answers while another tab blocks its database. */
const TIMEOUT_MS = 15_000;

async function ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("it does not answer")), TIMEOUT_MS);
  });
  try {
    return await Promise.race([request(), timeout]);
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    throw new Error(`the browser's storage is ${isFull ? "full" : `unavailable (${messageOf(error)})`}`);
  } finally {
    clearTimeout(timer);
  }
}

/** `local-storage-dir:` in IndexedDB, keyed by URL. A folder on the web can be read, so an app may ship its cache. */
export function browserStore(): FileStore {
  const files = createStore("babylon-model-tracker", "files");
  return {
    async read(url: string): Promise<Uint8Array | undefined> {
      if (!url.startsWith(LOCAL_STORAGE)) return browserFiles.read(url);
      const stored = await ask(() => get<unknown>(url, files));
      if (stored === undefined || stored instanceof Uint8Array) return stored;
      throw new Error("the stored entry is damaged");
    },

    async write(url: string, bytes: Uint8Array): Promise<void> {
      if (!url.startsWith(LOCAL_STORAGE)) throw new Error(`a page can only write to ${LOCAL_STORAGE}`);
      // A view would be stored with the whole of its buffer.
      await ask(() => set(url, bytes.slice(), files));
    },

    remove: (url) => ask(() => del(url, files)),

    async list(folderUrl: string): Promise<string[]> {
      const inside = (await ask(() => keys<string>(files))).filter((url) => url.startsWith(folderUrl));
      return inside.map((url) => percentDecode(url.slice(folderUrl.length))).filter((name) => !name.includes("/"));
    },
  };
}
