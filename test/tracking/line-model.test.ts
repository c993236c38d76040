import { expect, test } from "vitest";
import { writeRibbons } from "../../src/components/look/outline-ribbons.js";
import { project } from "../../src/geometry/intrinsics.js";
import { invert, transformPoint } from "../../src/geometry/pose.js";
import { reduceMesh } from "../../src/tracking/model/mesh-reduction.js";
import { analyseMesh } from "../../src/tracking/model/mesh-topology.js";
import { shapeOf } from "../../src/tracking/model/model-shape.js";
import { loadSimplifier } from "../../src/tracking/model/simplifier.js";
import { filmed } from "../support/engine.js";
import { TEST_CAMERA } from "../support/render.js";
import { meshOf } from "../support/shapes.js";

const RADIUS = 0.05;
const HALF_HEIGHT = 0.03;
const SIDES = 120;
const TILT = 0.6;
const POSE = { t: [0, 0, 0.25], q: [Math.sin(TILT / 2), 0, 0, Math.cos(TILT / 2)] };

const around = (radius, y, angle) => [radius * Math.cos(angle), y, radius * Math.sin(angle)];

/** Turns radii and heights about y, and moves each vertex by up to `roughness` along each axis, less near y. */
function turned(profile, roughness = 0, twist = 0) {
  let seed = 1;
  const noise = () => {
    seed = (seed * 16807) % 2147483647;
    return roughness * ((2 * seed) / 2147483647 - 1);
  };
  const positions = profile.flatMap(([radius, y], ring) =>
    Array.from({ length: SIDES }, (_, side) => around(radius, y, (2 * Math.PI * (side + twist * ring)) / SIDES))
      .flat()
      .map((value) => value + (noise() * radius) / RADIUS),
  );
  const indices = Array.from({ length: SIDES * (profile.length - 1) }, (_, a) => {
    const b = a - (a % SIDES) + ((a + 1) % SIDES);
    return [a, a + SIDES, b, b, a + SIDES, b + SIDES];
  });
  return meshOf(positions, indices.flat());
}

const steps = (count, at) => Array.from({ length: count }, (_, step) => at(step / count));
const TIN = [
  ...steps(20, (share) => [RADIUS * share, -HALF_HEIGHT]),
  ...steps(24, (share) => [RADIUS, HALF_HEIGHT * (2 * share - 1)]),
  ...steps(20, (share) => [RADIUS * (1 - share), HALF_HEIGHT]),
  [0, HALF_HEIGHT],
];
const scannedTin = () => turned(TIN, 0.0005);

async function dashesOf(mesh, filmedAt?) {
  const { tracker, film } = await filmed({ mesh, clutter: 0 });
  film(filmedAt);
  const { lines, matches } = tracker.traceLines(POSE);
  return Array.from(matches, (match, dash) => {
    const [x0, y0, x1, y1] = lines.subarray(4 * dash, 4 * dash + 4);
    const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
    return { middle, length: Math.hypot(x1 - x0, y1 - y0), angle: Math.atan2(y1 - y0, x1 - x0), match };
  });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const totalLength = (dashes) => dashes.length * mean(dashes.map(({ length }) => length));
const gap = (a, b) => Math.hypot(a.middle[0] - b.middle[0], a.middle[1] - b.middle[1]);
const nearest = (dash, others) =>
  others.filter((other) => other !== dash).reduce((best, other) => (gap(dash, other) < gap(dash, best) ? other : best));
const shareNear = (dashes, others, pixels) => mean(dashes.map((dash) => +(gap(dash, nearest(dash, others)) < pixels)));

test("a scan is drawn with single, smooth lines where the true shape has its edges", async () => {
  const [scan, truth] = [await dashesOf(scannedTin()), await dashesOf(turned(TIN))];
  const turns = scan.map((dash) => Math.asin(Math.abs(Math.sin(dash.angle - nearest(dash, scan).angle))));
  expect(totalLength(scan) / totalLength(truth)).toBeLessThan(1.1);
  expect((mean(turns) * 180) / Math.PI).toBeLessThan(10);
  expect(shareNear(scan, truth, 2.5)).toBeGreaterThan(0.9);
  expect(shareNear(truth, scan, 3)).toBeGreaterThan(0.9);
});

test("a scan's lines say where the image matches them", async () => {
  const matchAt = async (pose) => mean((await dashesOf(scannedTin(), pose)).map(({ match }) => match));
  expect(await matchAt(POSE)).toBeGreaterThan(0.6);
  expect(await matchAt(undefined)).toBeLessThan(0.1);
});

test("a finely meshed CAD model keeps its lines exactly on its edges, even round a pin of a few pixels", async () => {
  const pin = 0.002;
  const top = -HALF_HEIGHT - pin;
  const mesh = turned([[0, top], [pin, top], [pin, -HALF_HEIGHT], ...TIN.slice(1)]);
  const rim = (radius, y) =>
    steps(4000, (share) => ({
      middle: project(TEST_CAMERA, transformPoint(POSE, around(radius, y, 2 * Math.PI * share))),
    }));
  const dashes = await dashesOf(mesh);
  const countOn = (points) => dashes.filter((dash) => gap(dash, nearest(dash, points)) < 0.1).length;
  expect(countOn(rim(pin, top))).toBeGreaterThanOrEqual(3);
  expect(countOn(rim(RADIUS, -HALF_HEIGHT))).toBeGreaterThan(130);
});

function ribbonCount(mesh) {
  const { edges } = shapeOf([{ mesh: analyseMesh(reduceMesh(mesh)), occluder: false }], 1);
  return writeRibbons(edges, invert(POSE).t, new Float32Array(edges.length));
}

test("a scan's outline has no line at each bump", async () => {
  await loadSimplifier();
  expect(ribbonCount(scannedTin())).toBeLessThan(2 * ribbonCount(turned(TIN)));
});

test("a free-form CAD model, which has no flat area, keeps its crease in the outline", () => {
  const lens = [...steps(40, (share) => 2 * share - 1), 1].map((y) => {
    const radius = RADIUS * (1 - Math.abs(y));
    return [radius, Math.sign(y) * HALF_HEIGHT * (1 - (radius / RADIUS) ** 2)];
  });
  const { edges } = shapeOf([{ mesh: analyseMesh(turned(lens, 0, 0.5)), occluder: false }], 1);
  const isCrease = (at) =>
    edges[at + 1] === 0 && edges[at + 4] === 0 && edges[at + 6] === -edges[at + 9] && edges[at + 7] === -edges[at + 10];
  expect(edges.filter((_, at) => at % 12 === 0 && isCrease(at))).toHaveLength(SIDES);
});
