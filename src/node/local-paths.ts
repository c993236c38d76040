import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { LOCAL_STORAGE } from "../files/file-store.js";

const APP = "babylon-model-tracker";

/** Where `local-storage-dir:` is: each system's place for a user's application data. */
function storageFolder(): string {
  const { MODEL_TRACKER_STORAGE, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (MODEL_TRACKER_STORAGE) return resolve(MODEL_TRACKER_STORAGE);
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), APP);
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", APP);
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), APP);
}

export function isLocal(url: string): boolean {
  return url.startsWith("file:") || url.startsWith(LOCAL_STORAGE);
}

export function toPath(url: string): string {
  if (!isLocal(url)) throw new Error("it is not a local file");
  if (url.startsWith("file:")) return fileURLToPath(url);
  return fileURLToPath(new URL(`./${url.slice(LOCAL_STORAGE.length)}`, pathToFileURL(storageFolder() + sep)));
}
