import { expect, test } from "vitest";
import { compose, type Pose } from "../../src/geometry/pose.js";
import { fromRotationVector } from "../../src/geometry/quaternion.js";
import { filmed } from "../support/engine.js";
import { orbit, pixelError } from "../support/footage.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { boxShape, bracketShape } from "../support/shapes.js";

const [still] = orbit(1);

test("an object keeps its quality behind another that is tracked", async () => {
  const box = boxShape([0.04, 0.07, 0.03]);
  const boxAt = (frame: number): Pose => ({ t: [-0.075 + 0.005 * frame, 0, 0.21], q: still.q });
  const lastResult = async (tracksBox: boolean) => {
    const { engine, tracker, shoot } = await filmed({ initPose: still });
    const other = engine.createTracker();
    other.setModel(tracksBox ? [{ mesh: box, occluder: false }] : []);
    other.initPose = boxAt(0);
    return Array.from({ length: 15 }, (_, frame) => {
      engine.setFrame(shoot(still, [{ mesh: box, modelToCamera: boxAt(frame), colour: [60, 90, 220] }]), TEST_CAMERA);
      expect(other.track().state).toBe(tracksBox ? "tracked" : "lost");
      return tracker.track();
    })[14];
  };
  const [alone, together] = [await lastResult(false), await lastResult(true)];
  expect(together.quality).toBeGreaterThan(alone.quality + 0.1);
  expect(pixelError(bracketShape(), together.modelToCamera as Pose, still)).toBeLessThan(1);
});

test("one object is not claimed by two trackers", async () => {
  const { engine, film } = await filmed({ initPose: still });
  const twin = engine.createTracker();
  twin.setModel([{ mesh: bracketShape(), occluder: false }]);
  twin.initPose = still;
  expect(film(still).state).toBe("tracked");
  expect(twin.track().state).toBe("lost");
});

test("an expected pose carries the track over a jump, and brings it back after a loss", async () => {
  const [first, second, third] = orbit(3, 70);
  const { tracker, film } = await filmed({ initPose: first });
  film(first);
  tracker.expect(second);
  expect(film(second).error).toBeLessThan(1);
  tracker.expect({ ...second, t: [0, 0, -0.3] }, true);
  expect(film(first).state).toBe("lost");
  tracker.expect(third);
  expect(film(third).error).toBeLessThan(1);
});

test("an object that is mostly out of the image is left to the device", async () => {
  const { tracker, film } = await filmed({ initPose: still });
  const states = [0, 0.05, 0.15, 0.05].map((x) => {
    const pose: Pose = { t: [x, 0, 0.3], q: still.q };
    tracker.expect(pose);
    return film(pose).state;
  });
  expect(states).toEqual(["tracked", "tracked", "lost", "tracked"]);
});

test("the surroundings carry a still object while the camera looks away", async () => {
  const { see } = await filmed({ initPose: still, settings: { followSurroundings: true } });
  const wide = { ...TEST_CAMERA, width: 1200, height: 500, cx: 300, cy: 250 };
  const scene = renderFrame([{ mesh: bracketShape(), modelToCamera: still }], { camera: wide, clutter: 1200 });
  const lookAside = (angle: number) => {
    const data = new Uint8Array(320 * 240 * 4).map((_, index) => {
      const x = (((index >> 2) % 320) - TEST_CAMERA.cx) / TEST_CAMERA.fx;
      const depth = Math.cos(angle) - x * Math.sin(angle);
      const u = Math.round((wide.fx * (x * Math.cos(angle) + Math.sin(angle))) / depth + wide.cx);
      const v = Math.round((Math.floor(index / 1280) - TEST_CAMERA.cy) / depth + wide.cy);
      return scene.data[4 * (v * wide.width + u) + (index & 3)];
    });
    const truth = compose({ t: [0, 0, 0], q: fromRotationVector([0, -angle, 0]) }, still);
    return { truth, ...see({ width: 320, height: 240, data }, truth) };
  };
  const away = Array.from({ length: 21 }, (_, step) => lookAside(0.035 * step))[20];
  expect(away.state).toBe("lost");
  expect(pixelError(bracketShape(), away.carriedPose as Pose, away.truth)).toBeLessThan(15);
  const back = Array.from({ length: 12 }, (_, step) => lookAside(0.035 * (20 - step)))[11];
  expect(back.error).toBeLessThan(1.5);
});
