import { expect, test } from "vitest";
import { resizeIntrinsics } from "../../../src/geometry/intrinsics.js";
import { compose, lookAt } from "../../../src/geometry/pose.js";
import { fromRotationVector } from "../../../src/geometry/quaternion.js";
import { scale } from "../../../src/geometry/vector.js";
import { sphereDirection } from "../../../src/workspace/shapes.js";
import { mesh, openAutoInit } from "../../support/auto-init-session.js";
import { pixelError } from "../../support/footage.js";
import { renderFrame, TEST_CAMERA } from "../../support/render.js";
import { boxShape } from "../../support/shapes.js";

const camera = resizeIntrinsics(TEST_CAMERA, 640, 480);
const DOME = { type: "Simple", fieldOfView: 42 };
const RADIUS = Math.hypot(0.12, 0.07, 0.08) / 2 / Math.sin((21 * Math.PI) / 180);

/** From `radii` away, with the camera then turned by a rotation vector. */
function poseAt(radii, polar, azimuth, turn = [0, 0, 0] as const) {
  const centred = lookAt(scale(sphereDirection(polar, azimuth), radii * RADIUS), [0, 0, 0], [0, 1, 0]);
  return compose({ t: [0, 0, 0], q: fromRotationVector(turn) }, centred);
}

async function expectFound({ see }, pose, others = []) {
  const object = await see(renderFrame([{ mesh, modelToCamera: pose }, ...others], { camera }), camera);
  expect(object.state).toBe("tracked");
  expect(pixelError(mesh, object, pose, camera)).toBeLessThan(3);
}

async function learned(workSpace: object = DOME) {
  const opened = await openAutoInit();
  await opened.learn(workSpace);
  return opened;
}

test.each([
  ["at 0.8 radii", poseAt(0.8, 58, 305)],
  ["at 4.5 radii", poseAt(4.5, 58, 305)],
  ["at 4.5 radii from another side", poseAt(4.5, 45, 50)],
  ["in a corner of the frame", poseAt(2.5, 50, 40, [0.2, 0.3, 0])],
  ["with the camera rolled", poseAt(1.6, 65, 325, [0, 0, 0.3])],
])("the object is found in one frame %s", async (_, pose) => {
  await expectFound(await learned(), pose);
});

test("the object is found with a quarter of it covered", async () => {
  const pose = poseAt(1.5, 58, 305);
  const cover = {
    mesh: boxShape([0.1, 0.2, 0.001], [0.062, 0, 0]),
    modelToCamera: { t: [0, 0, RADIUS], q: [0, 0, 0, 1] },
    colour: [60, 70, 160],
  } as const;
  const area = (others) =>
    renderFrame([{ mesh, modelToCamera: pose }, ...others], { clutter: 0, noise: 0 }).data.filter(
      (red, i, data) => i % 4 === 0 && red > data[i + 2] + 20,
    ).length;
  const covered = 1 - area([cover]) / area([]);
  expect(covered).toBeGreaterThan(0.24);
  expect(covered).toBeLessThan(0.3);
  await expectFound(await learned(), pose, [cover]);
});

test("an advanced WorkSpace finds the object from its own distance", async () => {
  const origin = { type: "sphere", parameters: { sphereRadius: 0.4 } };
  await expectFound(await learned({ type: "WorkSpaceDef", origin }), poseAt(1.5, 58, 305));
});

test("without a WorkSpace, the object is found lying on its side", async () => {
  await expectFound(await openAutoInit(), poseAt(1.6, 58, 305, [0, 0, 1.9]));
});

test("clutter without the object is not taken for it", async () => {
  const { see } = await learned();
  for (const seed of [1, 2, 3]) expect((await see(renderFrame([], { camera, seed }), camera)).state).toBe("lost");
});
