import { expect, test } from "vitest";
import { boundsOf } from "../../src/geometry/bounds.js";
import { layOutWorkSpace } from "../../src/workspace/layout.js";
import { filmed } from "../support/engine.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { renderFrame } from "../support/render.js";
import { boxShape, mergeShapes } from "../support/shapes.js";

const PARTS = {
  base: boxShape([0.12, 0.02, 0.08], [0, -0.025, 0]),
  wall: boxShape([0.02, 0.05, 0.08], [-0.05, 0.01, 0]),
  block: boxShape([0.03, 0.03, 0.03], [0.03, 0, 0.02]),
  post: boxShape([0.018, 0.07, 0.018], [0.04, 0.02, -0.025]),
  shelf: boxShape([0.04, 0.012, 0.05], [-0.03, 0.041, 0.01]),
  foot: boxShape([0.04, 0.015, 0.035], [-0.01, -0.027, 0.057]),
};
const NAMES = Object.keys(PARTS);
const WHOLE = mergeShapes(...Object.values(PARTS));

/** A tracker that is told of all parts, and a camera that films all but some. */
async function assemble(initPose?, more = []) {
  const { tracker, see } = await filmed({ initPose });
  tracker.setModel([...Object.values(PARTS), ...more].map((mesh) => ({ mesh, occluder: false })));
  let noiseSeed = 0;
  const watch = (poses, missing, others = []) => {
    const mesh = mergeShapes(...NAMES.filter((name) => !missing.includes(name)).map((name) => PARTS[name]));
    return poses.map((modelToCamera) => {
      const bodies = [{ mesh, modelToCamera }, ...others.map((other) => ({ ...other, modelToCamera }))];
      const result = see(renderFrame(bodies, { noiseSeed: noiseSeed++, clutter: 20 }));
      const error = result.modelToCamera ? pixelError(WHOLE, result.modelToCamera, modelToCamera) : Infinity;
      return { ...result, error, presences: result.parts?.map(({ presence }) => presence) };
    });
  };
  return { tracker, watch };
}

const expected = (missing) => NAMES.map((name) => (missing.includes(name) ? "absent" : "present"));

test("parts are settled over several frames, and change as they are fitted and taken off", async () => {
  const poses = orbit(90, 0.3);
  const { watch } = await assemble(roughly(poses[0]), [boxShape([0.01, 0.01, 0.01], [0, -0.025, 0])]);
  const first = watch(poses.slice(0, 20), ["block"]);
  expect(new Set(first[0].presences)).toEqual(new Set(["unknown"]));
  // The last one lies inside the base.
  expect(first.at(-1).presences).toEqual([...expected(["block"]), "unknown"]);
  const fitted = watch(poses.slice(20, 55), []);
  expect(fitted.at(-1).presences).toEqual([...expected([]), "unknown"]);
  const takenOff = watch(poses.slice(55), ["post"]);
  expect(takenOff.at(-1).presences).toEqual([...expected(["post"]), "unknown"]);
  expect(Math.max(...[...first, ...fitted, ...takenOff].map(({ error }) => error))).toBeLessThan(1);
});

test("an absent part does not hide the one behind it, and a hard reset forgets both verdicts", async () => {
  const poses = orbit(15, 0.3);
  const cover = boxShape([0.045, 0.045, 0.045], [0.03, 0.007, 0.02]);
  const { tracker, watch } = await assemble(poses[0], [cover]);
  expect(watch(poses, []).at(-1).presences).toEqual([...expected([]), "absent"]);
  tracker.resetHard();
  expect(new Set(watch([poses[0]], [])[0].presences)).toEqual(new Set(["unknown"]));
});

test("a verdict outlasts a change of the other parts, but not its own part's time out of the model", async () => {
  const poses = orbit(11, 0.3);
  const { tracker, watch } = await assemble(poses[0]);
  watch(poses.slice(0, 10), ["post"]);
  const parts = Object.values(PARTS).map((mesh) => ({ mesh, occluder: false }));
  tracker.setModel(parts.slice(0, -1));
  tracker.setModel(parts);
  expect(watch([poses[10]], ["post"])[0].presences).toEqual([...expected(["post"]).slice(0, -1), "unknown"]);
});

test.each([
  ["post", "shelf"],
  ["block", "foot"],
  ["post", "foot"],
  ["shelf", "block"],
])("without its %s and its %s, an assembly of six parts is found and followed", async (...missing) => {
  const { tracker, watch } = await assemble();
  const { viewpoints } = layOutWorkSpace({ type: "Simple", fieldOfView: 45 }, boundsOf([WHOLE]));
  tracker.setInitViews(viewpoints.map((viewpoint) => tracker.learnView(viewpoint)));
  const results = watch(orbit(20, 1), missing);
  expect(results.slice(3).map(({ state, error }) => [state, error < 1])).toEqual(Array(17).fill(["tracked", true]));
  expect(results.at(-1).presences).toEqual(expected(missing));
});
