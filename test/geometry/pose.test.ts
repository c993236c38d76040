import fc from "fast-check";
import { expect, test } from "vitest";
import { project, resizeIntrinsics, unproject } from "../../src/geometry/intrinsics.js";
import { compose, invert, lookAt, transformPoint } from "../../src/geometry/pose.js";
import {
  angleBetween,
  conjugate,
  fromRotationVector,
  fromRows,
  rotate,
  toRotationVector,
} from "../../src/geometry/quaternion.js";
import { distance } from "../../src/geometry/vector.js";

const number = fc.integer({ min: -3000, max: 3000 }).map((value) => value / 1000);
const vector = fc.tuple(number, number, number);
const pose = fc.record({ t: vector, q: vector.map(fromRotationVector) });
const check = <T>(property: fc.IProperty<T>) => fc.assert(property, { seed: 7 });

test("a pose and its inverse cancel", () => {
  check(fc.property(pose, vector, (a, point) => distance(transformPoint(compose(invert(a), a), point), point) < 1e-9));
});

test("a rotation survives its matrix and its rotation vector", () => {
  check(
    fc.property(pose, ({ q }) => {
      const back = conjugate(q);
      expect(
        angleBetween(q, fromRows(rotate(back, [1, 0, 0]), rotate(back, [0, 1, 0]), rotate(back, [0, 0, 1]))),
      ).toBeLessThan(1e-7);
      expect(angleBetween(q, fromRotationVector(toRotationVector(q)))).toBeLessThan(1e-7);
    }),
  );
});

test("lookAt puts the target straight ahead, also along the up vector", () => {
  const eyes = fc
    .oneof(vector, fc.constant([0, 2, 0] as [number, number, number]))
    .filter((eye) => distance(eye, [0, 0, 0]) > 0.01);
  check(
    fc.property(eyes, (eye) => {
      const toCamera = lookAt(eye, [0, 0, 0], [0, 1, 0]);
      expect(distance(toCamera.t, [0, 0, distance(eye, [0, 0, 0])])).toBeLessThan(1e-9);
      expect(rotate(toCamera.q, [0, 1, 0])[1]).toBeLessThan(1e-9);
    }),
  );
});

test("resizing an image keeps what its corner sees", () => {
  const camera = { width: 640, height: 480, fx: 600, fy: 580, cx: 300, cy: 250, skew: 4 };
  const [u, v] = project(resizeIntrinsics(camera, 320, 120), unproject(camera, 639.5, 479.5));
  expect(u).toBeCloseTo(319.5);
  expect(v).toBeCloseTo(119.5);
});
