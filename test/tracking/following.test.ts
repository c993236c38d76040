import { describe, expect, test } from "vitest";
import { compose, IDENTITY, invert, type Pose, scalePose } from "../../src/geometry/pose.js";
import { filmed } from "../support/engine.js";
import { orbit, pixelError, roughly } from "../support/footage.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import {
  boxShape,
  bracketShape,
  flangeShape,
  mergeShapes,
  meshOf,
  scaleShape,
  trianglesOf,
} from "../support/shapes.js";

async function worstError(poses: Pose[], setup: Parameters<typeof filmed>[0] = {}) {
  const { film } = await filmed({ initPose: roughly(poses[0]), ...setup });
  const results = poses.map((pose) => film(pose));
  expect(results.map(({ state }) => state)).toEqual(poses.map(() => "tracked"));
  return Math.max(...results.map(({ error }) => error));
}

describe("following an object", () => {
  test.each([
    ["in colour", {}],
    ["in grey", { grey: true }],
    ["in heavy noise", { noise: 12 }],
    ["through a skewed camera of odd size", { camera: { ...TEST_CAMERA, width: 333, height: 251, fy: 290, skew: 9 } }],
  ])("stays within a pixel %s", async (_, look) => {
    expect(await worstError(orbit(12), look)).toBeLessThan(1);
  });

  test("keeps up with six degrees a frame", async () => {
    expect(await worstError(orbit(14, 6))).toBeLessThan(1.5);
  });

  test.each([0.01, 500])("does not mind the model being %s times the size", async (factor) => {
    const poses = orbit(5).map((pose) => scalePose(pose, factor));
    expect(await worstError(poses, { mesh: scaleShape(bracketShape(), factor) })).toBeLessThan(1);
  });

  test("does not mind the model lying far from its file's origin", async () => {
    const away: Pose = { ...IDENTITY, t: [30, -20, 10] };
    const { positions, indices } = bracketShape();
    const mesh = { positions: positions.map((value, index) => value + away.t[index % 3]), indices };
    const poses = orbit(5);
    const { film } = await filmed({ mesh, initPose: compose(roughly(poses[0]), invert(away)) });
    for (const pose of poses) expect(film(compose(pose, invert(away))).error).toBeLessThan(1);
  });

  test("follows a round part's turn although its shading stands still", async () => {
    expect(await worstError(orbit(22, 4), { mesh: flangeShape(), grey: true })).toBeLessThan(2);
  });

  test("catches that turn even after the shading has held the pose back", async () => {
    const camera = { width: 640, height: 480, fx: 600, fy: 600, cx: 319.5, cy: 239.5, skew: 0 };
    expect(await worstError(orbit(20, 4), { mesh: flangeShape(), grey: true, camera, seed: 6 })).toBeLessThan(3);
  });

  test("takes loose triangles in any winding", async () => {
    const corners = trianglesOf(bracketShape()).flatMap((triangle, index) =>
      index % 3 ? triangle : triangle.toReversed(),
    );
    const model = meshOf(
      corners.flat().map((value, index) => value + 1e-7 * (index % 7)),
      [...corners.keys()],
    );
    expect(await worstError(orbit(6), { model })).toBeLessThan(1);
  });

  test("follows an object that is partly out of the image", async () => {
    const poses = orbit(16).map(({ t, q }, index): Pose => ({ t: [t[0] + 0.009 * index, t[1], t[2]], q }));
    expect(await worstError(poses)).toBeLessThan(2);
  });

  test("holds on behind a passing finger", async () => {
    const poses = orbit(16, 1);
    const { film } = await filmed({ initPose: roughly(poses[0]) });
    for (const [index, pose] of poses.entries()) {
      const modelToCamera: Pose = { ...IDENTITY, t: [-0.07 + 0.008 * index, 0, 0.2] };
      const finger = { mesh: boxShape([0.018, 0.3, 0.005]), modelToCamera, colour: [220, 160, 130] as const };
      expect(film(pose, [finger]).error).toBeLessThan(2);
    }
  });

  test("keeps the track when the parts change", async () => {
    const poses = orbit(6);
    const { film, tracker } = await filmed({ initPose: roughly(poses[0]) });
    for (const pose of poses.slice(0, 3)) film(pose);
    tracker.initPose = undefined;
    const base = mergeShapes(
      boxShape([0.12, 0.02, 0.08], [0, -0.025, 0]),
      boxShape([0.03, 0.03, 0.03], [0.03, 0, 0.015]),
    );
    tracker.setModel([
      { mesh: base, occluder: false },
      { mesh: boxShape([0.02, 0.05, 0.08], [-0.05, 0.01, 0]), occluder: true },
    ]);
    for (const pose of poses.slice(3)) expect(film(pose).error).toBeLessThan(1.5);
  });

  test("gives the same poses for the same frames", async () => {
    const poses = orbit(5);
    const run = async () => {
      const { film } = await filmed({ initPose: roughly(poses[0]) });
      return poses.map((pose) => film(pose));
    };
    expect(await run()).toEqual(await run());
  });
});

describe("pose filtering", () => {
  const [still] = orbit(1);
  const jitter = async (usePoseFiltering: boolean) => {
    const { film } = await filmed({ initPose: roughly(still), noise: 10, settings: { usePoseFiltering } });
    const poses = Array.from({ length: 24 }, () => film(still).modelToCamera as Pose).slice(8);
    return poses.slice(1).reduce((sum, pose, index) => sum + pixelError(bracketShape(), pose, poses[index]), 0);
  };

  test("holds a still object still", async () => {
    expect(await jitter(true)).toBeLessThan((await jitter(false)) / 4);
  });

  test.each([0.2, 1, 5])("does not lag at %s degrees a frame", async (degrees) => {
    expect(await worstError(orbit(12, degrees), { settings: { usePoseFiltering: true } })).toBeLessThan(1.2);
  });
});

describe("frames and poses that make no sense", () => {
  test.each([
    [16, 16],
    [17, 4099],
    [2051, 16],
  ])("a %s by %s frame shows nothing", async (width, height) => {
    const camera = { width, height, fx: 300, fy: 300, cx: width / 2, cy: height / 2, skew: 0 };
    const { see } = await filmed({ camera, initPose: orbit(1)[0] });
    expect(see(renderFrame([], { camera, clutter: 0 })).state).toBe("lost");
  });

  test.each<Pose["t"]>([
    [0, 0, -1],
    [0, 0, 0],
    [0, 0.02, 0.03],
    [50, 0, 0.3],
    [0, 0, 1e6],
  ])("an init pose at %s, %s, %s finds nothing", async (...t) => {
    const { film } = await filmed({ initPose: { ...IDENTITY, t } });
    const { state, quality } = film(undefined);
    expect(state).toBe("lost");
    expect(quality).toBeGreaterThanOrEqual(0);
  });
});
