// The build puts this in the place of config/frame-selection.ts, which only an app that plays a folder needs.
import type { SelectionJob } from "../../config/sources/frame-selection.js";
import { runDecoder } from "./decoding-client.js";

export function selectImages(job: SelectionJob): Promise<string[]> {
  return runDecoder("listing", job) as Promise<string[]>;
}
