import { onTestFinished } from "vitest";
import type { Issue } from "../../src/errors/issues.js";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { orbit } from "./footage.js";
import { memoryFiles, PROJECT } from "./memory-files.js";
import { renderFrame, TEST_CAMERA } from "./render.js";
import { bracketShape } from "./shapes.js";
import { SMALL_WORKSPACE, workSpacesOf } from "./workspaces.js";

export const mesh = bracketShape();
export const [truth] = orbit(1);
const usualFrame = renderFrame([{ mesh, modelToCamera: truth }], { clutter: 30 });

export function memoryStore() {
  const files = new Map<string, Uint8Array>();
  return { files, read: async (url) => files.get(url), write: async (url, bytes) => void files.set(url, bytes) };
}

/** A session on the bracket with `autoInit` on, and a record of what it reports. */
export async function openAutoInit({ parameters = {}, options = {}, platform = {}, files = {} } = {}) {
  const issues: Issue[] = [];
  const states: string[] = [];
  const store = memoryStore();
  const session = await TrackingSession.open(
    { baseUrl: PROJECT },
    memoryFiles(files),
    { meshes: [{ name: "bracket", mesh }], parameters: { autoInit: true, ...parameters }, ...options },
    {
      store,
      onIssue: (issue) => issues.push(issue),
      onAutoInitStatus: ({ state }) => state === states.at(-1) || states.push(state),
      ...platform,
    },
  );
  onTestFinished(() => session.close());
  const run = (name, param?) => session.command({ name, param });
  const learn = (...workSpaces) =>
    run("setWorkSpaces", workSpacesOf(...(workSpaces.length ? workSpaces : [SMALL_WORKSPACE])));
  const see = async (frame = usualFrame, camera = TEST_CAMERA) =>
    (await session.processFrame(frame, camera)).objects[0];
  /** The state after one frame with nothing remembered. */
  const find = async () => (await run("resetHard").then(() => see())).state;
  return { session, store, issues, states, run, learn, see, find };
}
