import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../src/node/check-command.js";
import { withParameters } from "../config/load.js";
import { useTempFolders } from "../support/temp-folder.js";

const newFolder = useTempFolders();
const at = (t) => ({ initPose: { t, q: [0, 0, 0, 1] } });

async function run(parameters, sequence) {
  const folder = newFolder();
  const configuration = join(folder, "a.vl");
  writeFileSync(join(folder, "pump.obj"), "v 0 0 0\nv 120 0 0\nv 0 80 40\nf 1 2 3\n");
  writeFileSync(
    configuration,
    JSON.stringify(withParameters({ metric: "mm", ...at([0, 0, 400]), ...parameters }, sequence)),
  );
  const lines = [];
  await check({ configuration }, { print: (line) => lines.push(line), report: (line) => lines.push(line) });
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
  [{ initDataURI: resolve("test/autoinit/fixtures/bracket-v1.binz") }, "was learned from another model"],
  [{ metrik: "mm" }, 'did you mean "metric"?'],
])("%j is a warning", async (parameters, text) => {
  expect(await run(parameters)).toEqual([expect.stringContaining(text), "No errors, 1 warning."]);
});

test("missing files are errors, those of disabled parts too", async () => {
  await expect(run({ models: [{ uri: "lid.obj", enabled: false }] })).rejects.toThrow("lid.obj: cannot be read");
  await expect(run({}, { uri: ["1.png"] })).rejects.toThrow("1.png: cannot be read");
  await expect(run({}, { uri: ["."] })).rejects.toThrow("it is a folder");
});
