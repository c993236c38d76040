// The build puts this in the place of config/opencv-file.ts, so that the YAML and XML parsers load only when needed.
import type { OpenCvJob, OpenCvReading } from "../../config/cameras/opencv-file.js";
import { messageOf } from "../../errors/command-error.js";
import { runDecoder } from "./decoding-client.js";

export function readOpenCvFile(job: OpenCvJob): Promise<OpenCvReading> {
  return (runDecoder("calibration", job) as Promise<OpenCvReading>).catch((error) => ({ fault: messageOf(error) }));
}
