import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { check } from "../../src/node/cli/check-command.js";
import { describeRating } from "../../src/rating/describe-rating.js";
import { rateModel } from "../../src/rating/rate-model.js";
import { withParameters } from "../config/load.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape, scaleShape, trianglesOf } from "../support/shapes.js";
import { useTempFolders } from "../support/temp-folder.js";

const newFolder = useTempFolders();
const at = (t) => ({ initPose: { t, q: [0, 0, 0, 1] } });

/** What goes to standard output, and to the error stream. */
async function checkFile(content, files = {}) {
  const folder = newFolder();
  const configuration = join(folder, "a.vl");
  writeFileSync(join(folder, "pump.obj"), "v 0 0 0\nv 120 0 0\nv 0 80 40\nf 1 2 3\n");
  writeFileSync(configuration, JSON.stringify(content));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const [printed, reported] = [[], []];
  const [print, report] = [printed, reported].map((lines) => (line) => lines.push(line));
  await check({ configuration }, { print, report, progress() {}, endProgress() {} });
  return { printed, reported };
}

const sound = (parameters, sequence) => withParameters({ metric: "mm", ...at([0, 0, 400]), ...parameters }, sequence);

/** The warnings, and then the verdict. */
async function run(parameters, sequence, files) {
  const { printed, reported } = await checkFile(sound(parameters, sequence), files);
  return [...reported.filter((line) => !/^(rating|note):/.test(line)), ...printed];
}

test("a sound configuration passes", async () => {
  expect(await run()).toEqual(["No errors, no warnings."]);
});

test.each([
  [{ metric: "m" }, "metric is implausible: it makes the model 120 × 80 × 40 m"],
  [{ metric: 1e-6 }, "metric is implausible"],
  [at([0, 0, -400]), "behind the camera"],
  [at([900, 0, 400]), "outside the image"],
  [at([0, 0, 400_000]), "too far away"],
  [{ initDataURI: "gone.binz" }, "gone.binz: cannot be read"],
  [{ initDataURI: resolve("test/init-data/fixtures/bracket-v1.binz") }, "was learned from another model"],
  [{ metrik: "mm" }, 'did you mean "metric"?'],
])("%j is a warning", async (parameters, text) => {
  expect(await run(parameters)).toEqual([expect.stringContaining(text), "No errors, 1 warning."]);
});

test("missing files are errors, those of disabled parts too", async () => {
  await expect(run({ models: [{ uri: "lid.obj", enabled: false }] })).rejects.toThrow("lid.obj: cannot be read");
  await expect(run({}, { uri: ["1.png"] })).rejects.toThrow("1.png: cannot be read");
  await expect(run({}, { uri: ["."] })).rejects.toThrow("it is a folder");
});

const grey = (side) => `P5 ${side} ${side} 255\n${"x".repeat(side * side)}`;

test.each([
  [grey(16).slice(0, 99), "2.pgm: is not a readable image: it is cut short"],
  [grey(8), "2.pgm: The frame is 8 x 8 pixels"],
  ["", "2.pgm: is not a readable image"],
])("every frame is read as track reads it (%#)", async (second, message) => {
  await expect(run({}, { uri: "*.pgm" }, { "1.pgm": grey(16), "2.pgm": second })).rejects.toThrow(message);
});

test.each([
  ["take.MOV", "take.MOV", "", 'take.MOV: is a video, not an image; give its source the type "video"'],
  ["./", "take.mp4", "", "take.mp4: is a video"],
  ["take.dat", "take.dat", "\0\0\0\x18ftypisom\0\0\0\0", "take.dat: is a video"],
  ["./", "IMG_1.HEIC", "\0\0\0\x18ftypheic\0\0\0\0mif1heic", /IMG_1.HEIC: is a HEIC image.*convert/],
])("the sequence %s with %s says what to do", async (uri, name, content, message) => {
  await expect(run({}, { uri }, { [name]: content })).rejects.toThrow(message);
});

const PASSED = ["No errors, no warnings."];
const ratingsIn = (reported) => reported.filter((line) => line.startsWith("rating"));
const notesIn = (reported) => reported.filter((line) => line.startsWith("note"));

test("the rating goes to the error stream, in metres and with the file's way up", async () => {
  const obj = trianglesOf(scaleShape(bracketShape(), 1000))
    .map((corners) => `${corners.map((corner) => `v ${corner.join(" ")}\n`).join("")}f -3 -2 -1\n`)
    .join("");
  const { printed, reported } = await checkFile({ ...sound(), meta: { upAxis: "+z" } }, { "pump.obj": obj });
  const rating = await rateModel([{ mesh: bracketShape(), occluder: false }], { up: [0, 0, 1] });
  expect(printed).toEqual(PASSED);
  expect(ratingsIn(reported)).toEqual(describeRating(rating).map(([heading, text]) => `rating: ${heading}: ${text}`));
  expect(ratingsIn(reported)[0]).toContain("top (+z)");
});

test("an unknown way up is noted, and is no warning", async () => {
  const { printed, reported } = await checkFile({ ...sound(), meta: { upAxis: "north" } });
  expect(printed).toEqual(PASSED);
  expect(notesIn(reported)).toContainEqual(expect.stringContaining("meta.upAxis is none of +x, -x"));
});

test("a model that cannot be rated still passes", async () => {
  const models = [{ uri: "pump.obj", enabled: false }];
  const { printed, reported } = await checkFile(sound({ modelURI: undefined, models }));
  expect(reported.filter((line) => line.startsWith("warning"))).toHaveLength(1);
  expect(printed).toEqual(["No errors, 1 warning."]);
  expect(ratingsIn(reported)).toEqual(["rating: Not rated: The model has nothing to track"]);
});

test("each model anchor is rated under its name", async () => {
  const { parameters } = sound().tracker;
  const anchors = ["pump", "spare"].map((name) => ({ name, parameters }));
  const tracker = { type: "multiModelTracker", version: 1, parameters: { anchors } };
  const { reported } = await checkFile({ ...sound(), tracker });
  const labels = ratingsIn(reported).map((line) => line.split(":")[0]);
  expect(labels).toEqual(["pump", "spare"].flatMap((name) => Array(4).fill(`rating of "${name}"`)));
});

test("a poster is not rated", async () => {
  const parameters = { imageURI: "poster.png", realWidth: 200, metric: "mm" };
  const tracker = { type: "posterTracker", version: 1, parameters };
  const poster = await sharp(renderFrame([]).data, { raw: { ...TEST_CAMERA, channels: 4 } })
    .png()
    .toBuffer();
  const { printed, reported } = await checkFile({ ...sound(), tracker }, { "poster.png": poster });
  expect(printed).toEqual([expect.stringContaining("No errors")]);
  expect(ratingsIn(reported)).toEqual([]);
});

test("one line says when track cannot run the file", async () => {
  const notesOf = async (content, files) => notesIn((await checkFile(content, files)).reported);
  const input = { imageSources: [{ name: "app", type: "inject" }] };
  expect(await notesOf(sound())).toEqual([expect.stringMatching(/"track" cannot run this file.* camera/)]);
  expect(await notesOf({ ...sound(), input })).toEqual([expect.stringMatching(/"track" cannot run.* injected/)]);
  expect(await notesOf(sound({}, { uri: "*.pgm" }), { "1.pgm": grey(16) })).toEqual([]);
});
