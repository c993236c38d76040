import { expect, test } from "vitest";
import { CORNERS, FACES, TRIANGLES } from "../../samples/fold-up/shape.js";
import { drawSheet, PAPERS } from "../../samples/fold-up/sheet.js";
import { resizeIntrinsics } from "../../src/geometry/intrinsics.js";
import { lookAt } from "../../src/geometry/pose.js";
import { scale } from "../../src/geometry/vector.js";
import { sphereDirection } from "../../src/workspace/shapes.js";
import { openAutoInit } from "../support/auto-init-session.js";
import { pixelError } from "../support/footage.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { meshOf } from "../support/shapes.js";

const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
const edgesOf = (outline) => outline.map((point, at) => [point, outline[(at + 1) % outline.length]]);
const outlinesOf = (svg, pattern) =>
  [...svg.matchAll(pattern)].map(([, points]) => points.split(" ").map((point) => point.split(",").map(Number)));
const covers = (outline, x, y) =>
  edgesOf(outline).filter(([[ax, ay], [bx, by]]) => ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay))
    .length % 2;

test.each(Object.entries(PAPERS))("the %s sheet folds up into the tracked mesh", (paper, [width, height]) => {
  const svg = drawSheet(paper);
  expect(svg).toContain(`width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}"`);
  const faces = outlinesOf(svg, /<polygon points="(.*?)"/g);
  const tabs = outlinesOf(svg, /<polyline points="(.*?)" fill/g);
  for (const [index, { corners }] of FACES.entries()) {
    const flat = faces[index];
    for (const [i, a] of corners.entries()) {
      for (const [j, b] of corners.entries()) {
        expect(distance(flat[i], flat[j])).toBeCloseTo(distance(CORNERS[a], CORNERS[b]), 1);
      }
    }
    // Anticlockwise on a page whose y runs down: the print is the outside, and not a mirror image.
    expect(edgesOf(flat).reduce((sum, [[ax, ay], [bx, by]]) => sum + ax * by - bx * ay, 0)).toBeLessThan(0);
  }
  const edgeCount = faces.flat().length / 2;
  expect(tabs.length).toBe(edgeCount - (faces.length - 1));

  const pieces = [...faces, ...tabs];
  expect(Math.min(...pieces.flat().flatMap(([x, y]) => [x, y, width - x, height - y]))).toBeGreaterThan(10);
  let mostLayers = 0;
  for (let x = 0.123; x < width; x++) {
    for (let y = 0.456; y < height; y++) {
      mostLayers = Math.max(mostLayers, pieces.filter((piece) => covers(piece, x, y)).length);
    }
  }
  expect(mostLayers).toBe(1);
});

test("the paper model is found from every side, the right way round", async () => {
  const mesh = meshOf(
    CORNERS.flatMap(([x, y, z]) => scale([x - 38, y - 26, z - 35], 0.001)),
    TRIANGLES,
  );
  const camera = resizeIntrinsics(TEST_CAMERA, 640, 480);
  const { learn, run, see } = await openAutoInit({ options: { meshes: [{ name: "paper", mesh }] } });
  await learn({ type: "Simple", fieldOfView: 42 });
  const results = [];
  for (let azimuth = 30; azimuth < 360; azimuth += 60) {
    const pose = lookAt(scale(sphereDirection(55, azimuth), 0.25), [0, 0, 0], [0, 1, 0]);
    await run("resetHard");
    const object = await see(renderFrame([{ mesh, modelToCamera: pose }], { camera, clutter: 30 }), camera);
    results.push(object.state === "tracked" ? pixelError(mesh, object, pose, camera) < 3 : object.state);
  }
  expect(results).toEqual(Array(6).fill(true));
});
