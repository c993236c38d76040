import { expect, test } from "vitest";
import { filmed } from "../support/engine.js";
import { orbit, roughly } from "../support/footage.js";
import { boxShape, bracketShape, meshOf, trianglesOf } from "../support/shapes.js";

const poses = orbit(4);

test("a part that is not there scores below those that are", async () => {
  const { tracker, film } = await filmed({ initPose: roughly(poses[0]) });
  const missing = boxShape([0.025, 0.03, 0.02], [0.02, 0, -0.028]);
  const inside = boxShape([0.01, 0.01, 0.01], [0, -0.025, 0]);
  tracker.setModel([bracketShape(), missing, inside].map((mesh) => ({ mesh, occluder: false })));
  const { parts = [], error } = poses.map((pose) => film(pose))[3];
  expect(error).toBeLessThan(1);
  expect(parts[0].quality).toBeGreaterThan(0.8);
  expect(parts[1].quality).toBeLessThan(0.5);
  expect(parts[1].box?.right).toBeGreaterThan(parts[1].box?.left ?? 1);
  expect(parts[2]).toEqual({ quality: 0, correspondences: 0, presence: "unknown" });
});

test.each([
  ["over its surface", true],
  ["with no surface", false],
])("drawn lines are tracked %s", async (_, hasSurface) => {
  const mesh = boxShape([0.1, 0.05, 0.07]);
  const sides = trianglesOf(mesh).flatMap((corners) => corners.map((corner, i) => [corner, corners[(i + 1) % 3]]));
  const edges = sides.filter(([a, b]) => a.filter((value, axis) => value !== b[axis]).length === 1);
  const { tracker, film } = await filmed({ mesh, initPose: poses[0] });
  tracker.setModel([
    { mesh: hasSurface ? mesh : meshOf([], []), occluder: false, lines: Float32Array.from(edges.flat(2)) },
  ]);
  for (const pose of poses) expect(film(pose).error).toBeLessThan(1);

  tracker.setModel([{ mesh, occluder: false, lines: new Float32Array(0) }]);
  expect(tracker.traceLines(poses[0]).lines).toHaveLength(0);
  expect(film(poses[3]).state).not.toBe("tracked");
});
