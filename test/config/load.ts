import { expect } from "vitest";
import { loadConfiguration } from "../../src/config/configuration.js";
import { configurationOf } from "../support/configurations.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";

export const POSE = { t: [1, 2, 3], q: [0, 0, 0, 1] };
export const CALIBRATION = { width: 800, height: 600, fx: 0.9, fy: 1.2, cx: 0.5, cy: 0.5 };
export const withParameters = (parameters, sequence) =>
  configurationOf({ modelURI: "project-dir:pump.obj", initPose: POSE, ...parameters }, sequence);

export function load(content, { query = "", files = {}, additions } = {}) {
  const isSaved = typeof content === "string" || content instanceof Uint8Array;
  const saved = isSaved ? content : JSON.stringify(content, undefined, 2);
  return loadConfiguration({ uri: `${PROJECT}a.vl${query}` }, memoryFiles({ "a.vl": saved, ...files }), additions);
}

export const failure = (errorCode, text) => ({ errorCode, message: expect.stringContaining(text) });

export const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);
