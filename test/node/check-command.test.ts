import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../src/node/cli/check-command.js";
import { withParameters } from "../config/load.js";
import { useTempFolders } from "../support/temp-folder.js";

const newFolder = useTempFolders();
const at = (t) => ({ initPose: { t, q: [0, 0, 0, 1] } });

async function run(parameters, sequence, files = {}) {
  const folder = newFolder();
  const configuration = join(folder, "a.vl");
  writeFileSync(join(folder, "pump.obj"), "v 0 0 0\nv 120 0 0\nv 0 80 40\nf 1 2 3\n");
  writeFileSync(
    configuration,
    JSON.stringify(withParameters({ metric: "mm", ...at([0, 0, 400]), ...parameters }, sequence)),
  );
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const lines = [];
  const write = (line) => lines.push(line);
  await check({ configuration }, { print: write, report: write, progress() {}, endProgress() {} });
  return lines;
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
