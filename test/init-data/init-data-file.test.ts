import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeInitData, encodeInitData } from "../../src/init-data/init-data-file.js";
import { openAutoInit } from "../support/auto-init-session.js";
import { boxShape } from "../support/shapes.js";

const fixture = new Uint8Array(readFileSync("test/init-data/fixtures/bracket-v1.binz"));
const files = { "bracket.binz": fixture };

test("a file of format 1 finds its object, and takes the default WorkSpace's place", async () => {
  const { session, find, store, states } = await openAutoInit({ files, parameters: { initDataURI: "bracket.binz" } });
  expect(await find()).toBe("tracked");
  expect([session.warnings, store.files.size, states]).toEqual([[], 0, ["READY"]]);
});

test("writing and reading loses nothing", async () => {
  const data = await decodeInitData("a", fixture);
  expect(await decodeInitData("a", await encodeInitData(data))).toEqual(data);
});

test("every changed bit and every cut is noticed", async () => {
  const offset = fc.oneof(fc.nat(40), fc.nat(fixture.length - 1));
  const property = fc.asyncProperty(offset, fc.nat(7), async (at, bit) => {
    for (const bytes of [fixture.with(at, fixture[at] ^ (1 << bit)), fixture.subarray(0, at)]) {
      await expect(decodeInitData("file:///a.binz", bytes)).rejects.toThrow(/^\/a.binz: (is|has) /);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test("a foreign or newer file is refused with the reason, and what was read stays", async () => {
  const others = { "theirs.binz": new Uint8Array([0x78, 0x9c, 1, 2, 3]), "newer.binz": fixture.with(8, 2) };
  const { run, find } = await openAutoInit({ files: { ...files, ...others } });
  await run("readInitData", "project-dir:bracket.binz");
  await expect(run("readInitData", { uri: "theirs.binz" })).rejects.toThrow(/VisionLib's own .binz format is closed/);
  await expect(run("readInitData", { uri: "newer.binz" })).rejects.toThrow(/format version 2/);
  await expect(run("readInitData", { uri: "gone.binz" })).rejects.toMatchObject({ errorCode: 98 });
  expect(await find()).toBe("tracked");
});

test("an initDataURI that is missing, or of another model, is a warning", async () => {
  const missing = await openAutoInit({ parameters: { initDataURI: "local-storage-dir:later.binz" } });
  expect(missing.session.warnings).toMatchObject([{ code: 98, message: expect.stringMatching(/no such file/) }]);
  const options = { meshes: [{ name: "box", mesh: boxShape([1, 1, 1]) }] };
  const other = await openAutoInit({ files, options, parameters: { initDataURI: "bracket.binz" } });
  expect(other.session.warnings).toMatchObject([{ message: expect.stringMatching(/another model/) }]);
});
