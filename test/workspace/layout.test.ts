import fc from "fast-check";
import { expect, test } from "vitest";
import { transformPoint } from "../../src/geometry/pose.js";
import { rotate } from "../../src/geometry/quaternion.js";
import { distance, dot, length, normalize } from "../../src/geometry/vector.js";
import { countPoses, layOutWorkSpace } from "../../src/workspace/layout.js";
import { samplesForDetail, sphereDirection } from "../../src/workspace/shapes.js";

const BOX = { min: [0, 0, 0], max: [2, 4, 4] } as const;
const QUARTER_ABOUT_X = [Math.SQRT1_2, 0, 0, Math.SQRT1_2] as const;
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const plane = (parameters) => ({ type: "plane", parameters }) as const;
const point = (t) => plane({ planeWidth: 0, planeLength: 0, planeSteps: 1, transformation: { t } });
const advanced = (origin, destination = point([0, 0, 0]), rest = {}) =>
  layOutWorkSpace({ type: "WorkSpaceDef", origin, destination, ...rest });
const sphere = (parameters) => advanced({ type: "sphere", parameters }).originPoints;

test("the detail level counts the whole sphere, which is covered evenly", () => {
  expect([0, 0.1, 1].map(samplesForDetail)).toEqual([42, 165, 1281]);
  expect(sphere({}).length).toBeOneOf([82, 83]);
  const points = sphere({ sphereThetaLength: 180 });
  expect(points).toHaveLength(165);
  const gap = (polar, azimuth) => Math.min(...points.map((each) => distance(each, sphereDirection(polar, azimuth))));
  const directions = [fc.integer({ min: 0, max: 180 }), fc.integer({ min: 0, max: 360 })] as const;
  fc.assert(
    fc.property(...directions, (polar, azimuth) => gap(polar, azimuth) < 0.23),
    { seed: 1 },
  );
});

test("any section of a sphere has points, all within its limits", () => {
  const upTo = (max) => fc.integer({ min: 0, max });
  const property = fc.property(upTo(180), upTo(180), upTo(360), upTo(360), (theta, down, phi, around) => {
    const limits = { sphereThetaStart: theta, sphereThetaLength: down, spherePhiStart: phi, spherePhiLength: around };
    const points = sphere({ ...limits, sphereRadius: 3 });
    expect(points.length).toBeGreaterThan(0);
    for (const [x, y, z] of points) {
      expect(Math.hypot(x, y, z)).toBeCloseTo(3);
      const polar = (Math.acos(y / 3) * 180) / Math.PI;
      expect(Math.abs(polar - theta - down / 2)).toBeLessThan(down / 2 + 1e-4);
      const azimuth = ((Math.atan2(-z, x) * 180) / Math.PI - phi + 720 + 1e-4) % 360;
      if (Math.hypot(x, z) > 1e-6) expect(azimuth).toBeLessThan(around + 1e-3);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
  expect(sphere({ sphereThetaStart: 90, sphereThetaLength: 0 })).toHaveLength(23);
});

test("planes, lines and points are placed by their own transformation, then the WorkSpace's", () => {
  const from = (origin, rest?) => advanced(origin, point([0, 9, 9]), rest).originPoints;
  expect(from(plane({}))).toHaveLength(9);
  expect(from(plane({ planeWidth: 4, planeLength: 2, planeSteps: 2 }))[0]).toEqual(near([-2, -1, 0]));
  const line = plane({ planeWidth: 0, planeLength: 2, transformation: { t: [0, 5, 0] } });
  expect(from(line, { transformation: { t: [1, 0, 0], r: QUARTER_ABOUT_X } })).toEqual(
    [4, 5, 6].map((z) => near([1, 0, z])),
  );
});

test("a simple WorkSpace fits the box into the field of view, on the side that is up", () => {
  for (const upVector of [[0, 1, 0] as const, [0, 0, 2] as const, [0, -1, 0] as const]) {
    const { originPoints, destinationPoints, viewpoints } = layOutWorkSpace({ type: "Simple", upVector }, BOX);
    expect(destinationPoints).toEqual([[1, 2, 2]]);
    for (const [i, { modelToCamera, nearest, farthest }] of viewpoints.entries()) {
      expect([nearest, farthest]).toEqual(near([0.8 * 6, 4.5 * 6]));
      expect(transformPoint(modelToCamera, [1, 2, 2])).toEqual(near([0, 0, 6]));
      expect(dot(originPoints[i], upVector)).toBeGreaterThan(dot([1, 2, 2], upVector));
      const [right, down] = rotate(modelToCamera.q, normalize(upVector));
      expect([right, Math.sign(down)]).toEqual(near([0, -1]));
    }
  }
  const destination = { parameters: { boundingBoxMin: [2, 0, 0], boundingBoxMax: [0, 4, 4] } } as const;
  const [narrow] = layOutWorkSpace({ type: "Simple", fieldOfView: 30, destination }).viewpoints;
  expect(narrow.distance).toBeCloseTo(3 / Math.sin(Math.PI / 12));
});

test("every origin looks at every destination, except where they coincide", () => {
  const line = plane({ planeWidth: 0 });
  const { viewpoints, warnings } = advanced(line, line);
  expect(warnings).toEqual([expect.stringMatching(/skips 3 of its 9 poses.*coincide/)]);
  expect(viewpoints).toHaveLength(6);
  // All of these look along the up vector.
  for (const { modelToCamera } of viewpoints) {
    expect(Math.abs(rotate(modelToCamera.q, [0, 1, 0])[2])).toBeCloseTo(1);
    expect(length(modelToCamera.t)).toBeLessThan(0.51);
  }
});

test("too many poses are refused before they are made", () => {
  expect(() => advanced(plane({ planeSteps: 1e9 }))).toThrow(/limit of 10000/);
  expect(() => countPoses([{ type: "Simple", rollAngleStep: 0.001 }])).toThrow(/rollAngleStep/);
  expect(() => countPoses(Array(200).fill({ type: "Simple" }))).toThrow(/limit of 10000/);
});
