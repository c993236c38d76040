import { expect, test } from "vitest";
import { writeRibbons } from "../../src/components/look/outline-ribbons.js";
import { analyseMesh } from "../../src/tracking/model/mesh-topology.js";
import { shapeOf } from "../../src/tracking/model/model-shape.js";
import { meshOf } from "../support/shapes.js";

const SIDES = 32;

test("an open tube's outline is its two rims and two contours, without the seam that its exporter left", () => {
  const ring = Array.from({ length: SIDES + 1 }, (_, side) => (2 * Math.PI * side) / SIDES);
  const positions = ring.flatMap((angle) => [0, 1].flatMap((y) => [Math.cos(angle), y, Math.sin(angle)]));
  const indices = ring.slice(1).flatMap((_, side) => [0, 1, 2, 2, 1, 3].map((corner) => 2 * side + corner));
  const { edges } = shapeOf([{ mesh: analyseMesh(meshOf(positions, indices)), occluder: false }], 1);
  expect(writeRibbons(edges, [9, 0.5, 0.3], new Float32Array(edges.length))).toBe(2 * SIDES + 2);
});
