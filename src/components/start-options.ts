import type { Calibration, ConfigurationSource } from "../config/types.js";
import { CommandError } from "../files/command-error.js";
import { IssueCode } from "../files/issues.js";
import { resolvePath } from "../files/urls.js";
import type { SuppliedImages } from "../input/frame-source.js";

export interface StartOptions {
  /** A `.vl` file, relative to the page, with any `?key=value` overrides. */
  readonly uri?: string;
  /** Images to track in, in place of the device's camera. A stop leaves them running. */
  readonly source?: SuppliedImages;
  /** Wins over the file's. With neither, a usual field of view is assumed. */
  readonly calibration?: Calibration;
}

/** Checks the options' outer form. URLs are made absolute, since nothing else resolves inside the worker. */
export function toConfigurationSource(options: StartOptions): ConfigurationSource {
  const refuse = (info: string, message: string): CommandError =>
    new CommandError({ errorCode: IssueCode.invalidCommandParameter, info, message });
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw refuse("", "startTrackingAsync takes the URI of a .vl file, or { uri, source, calibration }.");
  }
  const { uri, source: _source, calibration: _calibration, ...unknown } = options;
  const [key] = Object.keys(unknown);
  if (key) throw refuse(key, `startTrackingAsync has no option "${key}". Tracker parameters go to the ModelTracker.`);
  if (uri === undefined) return { baseUrl: document.baseURI };
  try {
    // Overrides may hold backslashes of their own.
    const [, path, query] = /^([^?]+)(.*)$/s.exec(uri) ?? [];
    return { uri: resolvePath(path, document.baseURI) + query };
  } catch {
    throw refuse("uri", `"${uri}" is not the URI of a .vl file.`);
  }
}
