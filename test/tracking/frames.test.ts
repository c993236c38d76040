import { expect, test } from "vitest";
import { project, resizeIntrinsics, unproject } from "../../src/geometry/intrinsics.js";
import type { Pose } from "../../src/geometry/pose.js";
import { Engine } from "../../src/tracking/engine.js";
import type { Frame } from "../../src/tracking/types.js";
import { filmed } from "../support/engine.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";

const [pose] = orbit(1);

test.each([1.3, 2, 2.6, 3])("a frame %s times the tracking size gives the same pose", async (factor) => {
  const camera = resizeIntrinsics(TEST_CAMERA, Math.round(320 * factor), Math.round(240 * factor));
  const { engine, tracker, shoot } = await filmed({ camera, initPose: roughly(pose) });
  engine.setFrame(shoot(pose), camera, { maxSize: 320 });
  expect(pixelError(bracketShape(), tracker.track().modelToCamera as Pose, pose)).toBeLessThan(0.4);
  expect(engine.trackingImage()).toMatchObject({ width: 320, height: 240 });
});

test("a lens's distortion is removed", async () => {
  const [k1, p1] = [-0.35, 0.01];
  const aside: Pose = { t: [0.06, 0.035, 0.3], q: pose.q };
  const { engine, tracker, shoot } = await filmed({ initPose: aside });
  const straight = shoot(aside);
  const bent: Frame = { ...straight, data: new Uint8Array(straight.data.length) };
  for (let pixel = 0; pixel < 320 * 240; pixel++) {
    const [bentX, bentY] = unproject(TEST_CAMERA, pixel % 320, Math.floor(pixel / 320));
    let [x, y] = [bentX, bentY];
    for (let round = 0; round < 8; round++) {
      const r2 = x * x + y * y;
      [x, y] = [(bentX - 2 * p1 * x * y) / (1 + k1 * r2), (bentY - p1 * (r2 + 2 * y * y)) / (1 + k1 * r2)];
    }
    const [u, v] = project(TEST_CAMERA, [x, y, 1]).map(Math.round);
    if (u >= 0 && u < 320 && v >= 0 && v < 240)
      bent.data.set(straight.data.subarray(4 * (v * 320 + u), 4 * (v * 320 + u + 1)), 4 * pixel);
  }
  const errorWith = (distortion?: [number, number, number, number, number]) => {
    tracker.resetHard();
    engine.setFrame(bent, TEST_CAMERA, { distortion });
    return pixelError(bracketShape(), tracker.track().modelToCamera as Pose, aside);
  };
  expect(errorWith([k1, 0, p1, 0, 0])).toBeLessThan(0.5);
  expect(errorWith()).toBeGreaterThan(1);
});

test("grey tracking drops the colours", async () => {
  const { engine, tracker, shoot } = await filmed({ initPose: pose });
  engine.setFrame(shoot(pose), TEST_CAMERA, { grey: true });
  expect(tracker.track().state).toBe("tracked");
  const { data } = engine.trackingImage();
  expect(data.every((value, index) => index % 4 === 3 || value === data[index - (index % 4)])).toBe(true);
});

test.each([0.8, 1.25])("a focal length guessed at %s times the truth is corrected", async (factor) => {
  const poses = orbit(40, 1, 0.2);
  const { engine, tracker, shoot } = await filmed({ initPose: poses[0] });
  const guess = { ...TEST_CAMERA, fx: factor * TEST_CAMERA.fx, fy: factor * TEST_CAMERA.fy };
  const focals = poses.map((truth) => {
    const { fx } = engine.setFrame(shoot(truth), guess, { refineFocalLength: true });
    expect(tracker.track().state).toBe("tracked");
    return fx;
  });
  expect(Math.abs(Math.log(focals[39] / TEST_CAMERA.fx))).toBeLessThan(0.05);
});

test.each([0.39, 2.1])(
  "the usual guess reaches a lens of %s image widths, and starts anew for another",
  async (widths) => {
    const lens = (share) => ({ ...TEST_CAMERA, fx: 320 * share, fy: 320 * share });
    const poses = orbit(200, 0.6, 0.22 * widths + 0.06);
    const { t, q } = poses[0];
    // As a user lines up the outline: it has the object's size on screen.
    const initPose = { t: [t[0], t[1], (t[2] * 0.83) / widths], q };
    const { engine, tracker, shoot } = await filmed({ camera: lens(widths), initPose });
    const refine = (frame, share) => engine.setFrame(frame, lens(share), { refineFocalLength: true }).fx / 320;
    const results = poses.map((truth) => ({ estimate: refine(shoot(truth), 0.83), ...tracker.track() }));
    expect(results.at(-1).state).toBe("tracked");
    expect(Math.abs(Math.log(results.at(-1).estimate / widths))).toBeLessThan(0.05);
    expect(refine(shoot(poses[0]), 0.68)).toBeCloseTo(0.68);
  },
);

test.each([1, 1.3, 3])(
  "a frame with blue first, %f times the tracking size, gives the same tracking image",
  async (zoom) => {
    const camera = resizeIntrinsics(TEST_CAMERA, 320 * zoom, 240 * zoom);
    const frame = renderFrame([], { camera, clutter: 20 });
    const swapped = { ...frame, data: frame.data.map((_, at) => frame.data[at % 2 ? at : at ^ 2]) };
    const engine = await Engine.create();
    const imageOf = (pixels, isBgr) => {
      engine.setFrame(pixels, camera, { maxSize: 320, isBgr });
      return Buffer.from(engine.trackingImage().data);
    };
    expect(imageOf(swapped, true).equals(imageOf(frame, false))).toBe(true);
    expect(imageOf(swapped, false).equals(imageOf(frame, false))).toBe(false);
  },
);
