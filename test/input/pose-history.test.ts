import { expect, test } from "vitest";
import { PoseHistory } from "../../src/input/pose-history.js";

test("a pose between two XR frames is blended the short way round, whatever the quaternions' signs", () => {
  const history = new PoseHistory();
  history.add(100, { t: [0, 0, 0], q: [0, 0, 0, 1] });
  history.add(120, { t: [4, 0, 0], q: [0, -Math.sin(0.02), 0, -Math.cos(0.02)] });
  const { t, q } = history.at(105);
  expect(t).toEqual([1, 0, 0]);
  expect(q[1]).toBeCloseTo(Math.sin(0.005), 5);
  expect(history.at(130).t).toEqual([4, 0, 0]);
});

test("an image has no pose if it is older than the session, or was taken while the device was lost", () => {
  const history = new PoseHistory();
  const pose = { t: [0, 0, 0], q: [0, 0, 0, 1] } as const;
  history.add(100, pose);
  history.add(120, undefined);
  history.add(140, pose);
  expect([90, 110, 130, 140].map((time) => history.at(time))).toEqual([undefined, undefined, undefined, pose]);
});
