import type { Calibration, ConfigurationSource } from "../../config/types.js";
import { refusal } from "../../errors/command-error.js";
import { resolvePath } from "../../files/urls.js";
import {
  collectFiles,
  findConfiguration,
  PROJECT_ROOT,
  type ProjectFiles,
  type SuppliedFiles,
} from "../../input/project-files.js";
import type { SuppliedImages } from "../../input/supplied-images.js";

export interface StartOptions {
  /** A `.vl` file, relative to the page, with any `?key=value` overrides. */
  readonly uri?: string;
  /** The content of a `.vl` file. `uri` then only says where it seems to be, and may carry overrides. */
  readonly text?: string;
  /** A project folder that a user dropped or chose. `uri` is then a path among them; by default, the only `.vl` file. */
  readonly files?: SuppliedFiles;
  /** Images to track in, in place of the device's camera. A stop leaves them running. */
  readonly source?: SuppliedImages;
  /** Wins over the file's. With neither, the focal length is estimated while tracking. */
  readonly calibration?: Calibration;
}

/** What the worker needs to load a configuration. */
export interface Project {
  readonly configuration: ConfigurationSource;
  readonly files: ProjectFiles | undefined;
}

/** Checks the options' outer form at once. */
export function checkStartOptions(options: StartOptions): void {
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw refusal("", "startTrackingAsync takes the URI of a .vl file, or { uri, text, files, source, calibration }.");
  }
  const { uri: _uri, text, files: _files, source: _source, calibration: _calibration, ...unknown } = options;
  const [key] = Object.keys(unknown);
  if (key) throw refusal(key, `startTrackingAsync has no option "${key}". Tracker parameters go to the ModelTracker.`);
  if (text !== undefined && typeof text !== "string") throw refusal("text", "text must be the content of a .vl file.");
}

/** URLs are made absolute, since nothing else resolves inside the worker. */
export async function toProject({ uri: given, text, files: supplied }: StartOptions): Promise<Project> {
  const files = supplied === undefined ? undefined : await collectFiles(supplied);
  const baseUrl = files ? PROJECT_ROOT : document.baseURI;
  const uri = given ?? (text === undefined ? files && findConfiguration(files) : "configuration.vl");
  if (uri === undefined) return { configuration: { baseUrl }, files };
  try {
    // Overrides may hold backslashes of their own.
    const [, path, query] = /^([^?]+)(.*)$/s.exec(uri) ?? [];
    return { configuration: { uri: resolvePath(path, baseUrl) + query, text }, files };
  } catch {
    throw refusal("uri", `"${uri}" is not the URI of a .vl file.`);
  }
}
