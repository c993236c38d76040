import { expect, test } from "vitest";
import { lookAt } from "../../src/geometry/pose.js";
import { fromRotationVector, rotate } from "../../src/geometry/quaternion.js";
import { vertexAt } from "../../src/geometry/triangle-mesh.js";
import { normalize, scale } from "../../src/geometry/vector.js";
import { describeRating } from "../../src/rating/describe-rating.js";
import { rateModel } from "../../src/rating/rate-model.js";
import { USUAL_CAMERA } from "../../src/rating/view-measures.js";
import { openAutoInit } from "../support/auto-init-session.js";
import { renderFrame } from "../support/render.js";
import { boxShape, bracketShape, flangeShape, meshOf, scaleShape, trianglesOf } from "../support/shapes.js";

const rate = (mesh, settings?) => rateModel([{ mesh, occluder: false }], settings);
const wordsOf = (rating) => Object.fromEntries(describeRating(rating));
const gradesOf = ({ sides }) => [...new Set(sides.map(({ grade }) => grade))];
const BRICK = boxShape([0.1, 0.06, 0.03]);

/** The brick with a chequered texture on every triangle. */
function printedBrick() {
  const data = Uint8Array.from({ length: 4 * 64 * 64 }, (_, i) => (((i >> 6) ^ (i >> 12)) & 1 ? 230 : 20));
  const cornerUvs = Float32Array.from({ length: 2 * BRICK.indices.length }, (_, i) => [0, 0, 1, 0, 1, 1][i % 6]);
  return { ...BRICK, colors: { materials: [{ texture: { width: 64, height: 64, data } }], cornerUvs } };
}

test("a brick is plain, with advice, and a flange is distinctive", async () => {
  const [brick, flange] = [await rate(BRICK), await rate(flangeShape())];
  expect(gradesOf(brick)).toEqual(["plain"]);
  expect(wordsOf(brick).Sides).toMatch(/^Plain from every side.*calm background/);
  expect(wordsOf(flange).Sides).toBe("Distinctive from every side.");
  expect(JSON.parse(JSON.stringify(brick))).toEqual(brick);
});

test("the way up names the sides", async () => {
  const plainOf = ({ sides }) => sides.reduce((a, b) => (b.lines < a.lines ? b : a));
  expect(plainOf(await rate(bracketShape()))).toMatchObject({ name: "bottom", direction: [0, -1, 0], grade: "plain" });
  expect(plainOf(await rate(bracketShape(), { up: [0, 0, 2] }))).toMatchObject({
    name: "front",
    direction: [0, -1, 0],
  });
});

test.each([
  ["bracket", bracketShape(), "None found."],
  [
    "brick",
    BRICK,
    "the same when turned by 180° about its x axis, by 180° about its y axis and by 180° about its z axis. The",
  ],
  [
    "card",
    boxShape([0.1, 0.06, 0.001]),
    "by 180° about its x axis, by 180° about its y axis and by 180° about its z axis. The",
  ],
  ["cube", boxShape([0.1, 0.1, 0.1]), "by 90° about its z axis. It has 10 more such axes."],
  ["flange", flangeShape(), "is nearly the same when turned by any angle about its y axis. The"],
])("the symmetry of a %s", async (_, mesh, text) => {
  expect(wordsOf(await rate(mesh)).Symmetry).toContain(text);
});

test("a slanted axis is given by its direction", async () => {
  const { positions, indices } = flangeShape();
  const turn = fromRotationVector([0, 0, -0.6]);
  const turned = Array.from({ length: positions.length / 3 }, (_, i) => rotate(turn, vertexAt(positions, i)));
  const rating = await rate(meshOf(turned.flat(), [...indices]));
  expect(rating.symmetries[0].axis).toEqual([Math.sin(0.6), Math.cos(0.6), 0].map((x) => expect.closeTo(x, 1)));
  expect(wordsOf(rating).Symmetry).toMatch(/any angle about the direction \(0\.5\d, 0\.8\d, /);
});

const RED_BRICK = { ...BRICK, colors: { materials: [{ baseColor: [1, 0, 0] }] } };

test.each([
  ["none", "realistic", BRICK, "plain"],
  ["flat", "auto", RED_BRICK, "plain"],
  ["used", "realistic", RED_BRICK, "plain"],
  ["used", "auto", printedBrick(), "distinctive"],
  ["ignored", "shape", printedBrick(), "plain"],
])("colours are %s with the appearance %s", async (colours, appearance, mesh, grade) => {
  const rating = await rate(mesh, { appearance });
  expect(rating.colours).toBe(colours);
  expect(gradesOf(rating)).toEqual([grade]);
  expect(wordsOf(rating).Colours).toMatch(colours === "used" ? /^Used/ : /^Not used/);
});

test("distances grow with the model", async () => {
  const [small, large] = [await rate(BRICK), await rate(scaleShape(BRICK, 10))];
  expect(wordsOf(small).Size).toMatch(/38 pixels.* 1\.6 m .*within 63 cm/);
  expect(large.leastSize.distance).toBeCloseTo(10 * small.leastSize.distance, 1);
});

test("in clutter, AutoInit finds a model somewhat nearer than its farthest distance, and not well beyond", async () => {
  const mesh = flangeShape();
  const { leastSize } = await rate(mesh);
  const { run, see } = await openAutoInit({
    options: { meshes: [{ name: "flange", mesh }] },
    parameters: { metric: "m" },
  });
  const stateAt = async (share) => {
    const modelToCamera = lookAt(scale(normalize([1, 1, 1]), share * leastSize.distance), [0, 0, 0], [0, 1, 0]);
    await run("resetHard");
    return (await see(renderFrame([{ mesh, modelToCamera }], { camera: USUAL_CAMERA }), USUAL_CAMERA)).state;
  };
  expect([await stateAt(0.7), await stateAt(1.6)]).toEqual(["tracked", "lost"]);
});

test("what cannot be rated is refused", async () => {
  await expect(rateModel([])).rejects.toThrow("nothing to track");
  await expect(rateModel([{ mesh: BRICK, occluder: true }])).rejects.toThrow("nothing to track");
  await expect(rate(BRICK, { up: [0, 0, 0] })).rejects.toThrow("up is no direction");
});

test("drawn lines alone are rated", async () => {
  const lines = Float32Array.from(trianglesOf(BRICK).flatMap(([a, b]) => [...a, ...b]));
  const { sides, leastSize } = await rateModel([{ mesh: meshOf([], []), occluder: false, lines }]);
  expect(Math.min(...sides.map((side) => side.lines))).toBeGreaterThan(2);
  expect(leastSize.distance).toBeCloseTo(1.6, 0);
});
