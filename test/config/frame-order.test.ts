import { expect, test } from "vitest";
import { listImageSequence } from "../../src/config/sources/image-sequence.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";

async function played(names) {
  const files = memoryFiles(Object.fromEntries(names.map((name) => [name, ""])));
  return (await listImageSequence(PROJECT, files)).map((url) => url.slice(PROJECT.length));
}

test.each([
  "99.95 100 100.05 100.1 100.15 100.2 101.0",
  "100.25 100.5 100.75",
  "100.05 100.10 100.2",
  "t0s t0.25s t0.5s t1s",
  "frame0.05 frame0.1 frame0.15",
  "1305031102.175304 1305031102.2113 1305031102.24321",
  "1403636579.763555584 1403636579.763555585 1403636579.8",
  "v1.10_7.05 v1.10_7.1 v1.10_7.15",
  "frame.1 frame.2 frame.10",
  "v1.9 v1.10 v1.11 v2.1",
  "1.1 1.2 1.9 1.10 1.11",
  "take2.1 take2.6 take2.11",
  "1.01 1.99 1.100",
  "2026.9.30 2026.11.1 2026.11.12",
  "1 2 10 a1 a2 b1",
])("%s play in this order", async (stems) => {
  const names = stems.split(" ").map((stem) => `${stem}.png`);
  expect(await played(names.toReversed())).toEqual(names);
});

test("a folder's BMP, PGM and PPM files play, and its HEIC files only where nothing else does", async () => {
  expect(await played(["3.ppm", "2.PGM", "1.bmp", "1.heic", "take.mp4"])).toEqual(["1.bmp", "2.PGM", "3.ppm"]);
  expect(await played(["1.heic", "notes.txt"])).toEqual(["1.heic"]);
});
