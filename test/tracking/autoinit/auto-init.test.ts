import { expect, test } from "vitest";
import { IDENTITY, lookAt, type Pose } from "../../../src/geometry/pose.js";
import type { Vector3 } from "../../../src/geometry/vector.js";
import { filmed } from "../../support/engine.js";
import { orbit } from "../../support/footage.js";
import { boxShape, bracketShape, mergeShapes, meshOf } from "../../support/shapes.js";

const viewpoint = (modelToCamera: Pose, distance: number) => ({
  modelToCamera,
  distance,
  nearest: 0.7 * distance,
  farthest: 1.5 * distance,
  fieldOfView: 0.7,
  rollRange: 0.3,
  rollStep: 0.3,
});

test("a detection from an earlier frame is caught up with", async () => {
  const [then, , , turned] = orbit(4, 3);
  const { tracker, film } = await filmed({ settings: { detectElsewhere: true } });
  tracker.suggest({ way: "anywhere", pose: then, usesPaint: false, margin: 3, logOdds: 3, quality: 1 });
  expect(film({ t: [turned.t[0] + 0.06, turned.t[1] - 0.03, 0.33], q: turned.q }).error).toBeLessThan(1);
});

test("a detail of a model too large for the image is found", async () => {
  const mesh = mergeShapes(bracketShape(), boxShape([1.2, 0.02, 0.06], [0.5, -0.045, 0]));
  const { tracker, film } = await filmed({ mesh });
  const from = (eye: Vector3) => lookAt(eye, [0, 0, 0], [0, 1, 0]);
  tracker.setInitViews([tracker.learnView(viewpoint(from([0.15, 0.15, 0.21]), 0.3))]);
  const { state, modelToCamera } = film(from([0.15, 0.17, 0.24]));
  expect(state).toBe("tracked");
  expect(modelToCamera?.t[2]).toBeCloseTo(0.33, 2);
});

test("views seen while tracking start another tracker", async () => {
  const poses = orbit(3);
  const first = await filmed({ initPose: poses[0] });
  for (const pose of poses) first.film(pose);
  const { tracker, film } = await filmed({ seed: 4 });
  tracker.setInitViews(first.tracker.seenViews());
  expect(film({ ...poses[2], t: [-0.05, 0.03, 0.36] }).error).toBeLessThan(1);
});

test.each([0.03, 0.045, 0.06, 0.075])("a disc of radius %s is not taken for a box", async (radius) => {
  const rim = Array.from({ length: 48 }, (_, i) => [radius * Math.cos(i / 7.48), radius * Math.sin(i / 7.48), 0]);
  const mesh = meshOf(
    [0, 0, 0, ...rim.flat()],
    rim.slice(8).flatMap((_, i) => [0, i + 1, i + 2]),
  );
  const poses = orbit(12, 15);
  const { tracker, film } = await filmed({ model: boxShape([0.16, 0.07, 0.1]), clutter: 0, initPose: poses[0] });
  tracker.setInitViews(poses.map((pose) => tracker.learnView(viewpoint(pose, 0.3))));
  expect(film(undefined, [{ mesh, modelToCamera: { ...IDENTITY, t: [0, 0, 0.3] } }]).state).toBe("lost");
});

test.each([1, 1.2, 1.5])("every view is searched when it spans distances of only 1 to %s", async (span) => {
  const poses = orbit(3, 100);
  const { tracker, film } = await filmed();
  const narrow = { nearest: 0.3 / Math.sqrt(span), farthest: 0.3 * Math.sqrt(span), rollRange: 0 };
  tracker.setInitViews(poses.map((pose) => tracker.learnView({ ...viewpoint(pose, 0.3), ...narrow })));
  for (const pose of poses) {
    tracker.resetHard();
    expect(film(pose).error).toBeLessThan(1);
  }
});
