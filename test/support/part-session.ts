import { onTestFinished } from "vitest";
import { TrackingSession } from "../../src/session/tracking-session.js";
import { configurationOf } from "./configurations.js";
import { orbit, roughly } from "./footage.js";
import { memoryFiles, PROJECT } from "./memory-files.js";
import { toObj } from "./model-files.js";
import { renderFrame, TEST_CAMERA } from "./render.js";
import { boxShape, bracketShape } from "./shapes.js";

export const [truth] = orbit(1);
const frame = renderFrame([{ mesh: bracketShape(), modelToCamera: truth }], { clutter: 30 });

/** The three boxes of the bracket. */
export const BRACKET_PARTS = ["base", "wall", "block"].map((name) => ({ name, uri: `project-dir:/${name}.obj` }));

const CONTENTS = {
  "base.obj": toObj(boxShape([0.12, 0.02, 0.08], [0, -0.025, 0])),
  "wall.obj": toObj(boxShape([0.02, 0.05, 0.08], [-0.05, 0.01, 0])),
  "block.obj": toObj(boxShape([0.03, 0.03, 0.03], [0.03, 0, 0.015])),
  "bracket.obj": toObj(bracketShape()),
  "cube.obj": toObj(boxShape([1, 1, 1])),
  "rim.obj": "v -0.06 -0.015 0.04\nv 0.06 -0.015 0.04\nv 0.06 -0.015 -0.04\nl 1 2 3\n",
};

/** A session that sees one image of the bracket, again and again. */
export async function openBracket(parameters: object = { models: BRACKET_PARTS }, platform = {}) {
  const files = memoryFiles(CONTENTS);
  const config = configurationOf({ initPose: roughly(truth), ...parameters });
  const session = await TrackingSession.open({ config, baseUrl: PROJECT }, files, {}, platform);
  onTestFinished(() => session.close());
  const run = (name: string, param?: unknown) => session.command({ name, param });
  const see = () => session.processFrame(frame, TEST_CAMERA);
  return {
    session,
    files,
    run,
    see,
    track: async () => (await see()).objects[0],
    info: async () => (await run("getModelProperties")).info,
  };
}
