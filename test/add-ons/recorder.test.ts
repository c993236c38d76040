import { mkdir, readdir, readFile, symlink, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { readNote } from "../../src/add-ons/recorder/frame-note.js";
import { noteIn } from "../../src/files/frame-note.js";
import { invert } from "../../src/geometry/pose.js";
import { CommandError, openTracker } from "../../src/node/index.js";
import { orbit, roughly, toCalibration, writeConfiguration } from "../support/footage.js";
import { toObj } from "../support/model-files.js";
import { renderFrame, TEST_CAMERA } from "../support/render.js";
import { bracketShape } from "../support/shapes.js";
import { useTempFolders } from "../support/temp-folder.js";

const tempFolder = useTempFolders();
const POSES = orbit(8);
/** The object is covered in two frames, so only the device's pose can tell where it is. */
const FRAMES = POSES.map((modelToCamera, i) =>
  renderFrame(i === 4 || i === 5 ? [] : [{ mesh: bracketShape(), modelToCamera }], { noiseSeed: i }),
);
const MODEL = { modelURI: "bracket.obj", initPose: roughly(POSES[0]), extendibleTracking: true };
const LENS = { calibration: { ...toCalibration(TEST_CAMERA), k1: 0.02 }, undistort: true };
const FIXTURES = resolve("test/add-ons/fixtures");

let folder: string;
beforeEach(async () => {
  folder = tempFolder();
  vi.stubEnv("MODEL_TRACKER_STORAGE", join(folder, "storage"));
  await writeFile(join(folder, "bracket.obj"), toObj(bracketShape()));
});
afterEach(() => vi.unstubAllEnvs());

async function open(type, parameters, source = { type: "inject", data: LENS }) {
  const tracker = await openTracker(await writeConfiguration(folder, type, parameters, source));
  onTestFinished(() => tracker.close());
  const film = async (count = FRAMES.length) => {
    const results = [];
    for (let i = 0; i < count; i++) results.push(await tracker.nextFrame(FRAMES[i], invert(POSES[i])));
    return results;
  };
  return { tracker, film, send: (name, param) => tracker.command({ name, param }) };
}

async function replay(uri, data = {}, parameters = MODEL) {
  const { tracker } = await open("modelTracker", parameters, { type: "imageSequence", data: { uri, ...data } });
  const results = [];
  while (results.length < tracker.frameCount) results.push(await tracker.nextFrame());
  return { results, warnings: tracker.warnings };
}

test.each([
  ["a calibration with distortion", LENS],
  ["no calibration", {}],
])("a recording with %s replays to the same poses", async (_, data) => {
  const { film, send } = await open("modelTracker", { ...MODEL, recordOnStartup: true }, { type: "inject", data });
  const live = await film();
  const { uri, frameCount } = await send("stop");
  expect({ uri, frameCount }).toEqual({
    uri: "local-storage-dir:/VisionLib/records/record_0/image_*.png",
    frameCount: FRAMES.length,
  });
  expect(live[3][0]).toMatchObject({ state: "tracked" });
  expect(live[5][0]).toMatchObject({ carriedBy: "device" });
  expect(await replay(uri)).toEqual({ results: live, warnings: [] });
});

test("an imageRecorder starts by itself, and its JPEG files replay closely", async () => {
  const keys = { recordImageType: "JPG", recordURIPrefix: "project-dir:prises d'été/n" };
  const { tracker, film, send } = await open("imageRecorder", keys);
  expect((await film(4)).flat()).toEqual([]);
  const { uri } = await send("stop");
  expect(await readdir(join(folder, "prises d'été/record_0"))).toEqual([0, 1, 2, 3].map((i) => `n00000${i}.jpg`));
  expect(tracker.warnings).toEqual([]);
  const [last] = (await replay(uri)).results[3];
  expect(last.modelToWorld.t).toEqual([0, 0, 0].map((value) => expect.closeTo(value, 2)));
});

test("keys that cannot be followed never stop the tracking", async () => {
  const keys = { recordOnStartup: true, recordImageType: "bmp", recordURIPrefix: "" };
  const { tracker, send } = await open("modelTracker", { ...MODEL, ...keys });
  expect(tracker.warnings).toMatchObject([{ message: expect.stringContaining('"bmp", not png or jpg') }]);
  expect((await send("stop")).uri).toMatch(/record_0\/image_\*\.png$/);
  const unknown = await open("modelTracker", { ...MODEL, recordOnStartup: true, recordURIPrefix: "nowhere:/a" });
  expect(unknown.tracker.warnings).toMatchObject([{ message: expect.stringContaining("Nothing is recorded") }]);
  expect((await unknown.film(1))[0]).toMatchObject([{ state: "tracked" }]);
});

test("a calibration in the replaying file wins", async () => {
  const { film, send } = await open("imageRecorder", {});
  await film(2);
  const calibration = toCalibration({ ...TEST_CAMERA, fx: 1.05 * TEST_CAMERA.fx, fy: 1.05 * TEST_CAMERA.fy });
  const { uri } = await send("stop");
  const [own, given] = [await replay(uri), await replay(uri, { calibration })].map(({ results }) => results[1][0].t[2]);
  expect(given / own).toBeCloseTo(1.05, 1.6);
});

test("no take is written over: each has its folder, or goes on counting", async () => {
  const { film, send } = await open("modelTracker", MODEL);
  await film(1);
  await expect(send("stop")).rejects.toThrow("send start first");
  await send("start");
  await film(2);
  await send("reset");
  await film(1);
  await send("stop");
  await film(1);
  await send("setAttribute", { att: "recordToNewDir", val: "false" });
  for (const _ of [0, 1]) {
    await send("start");
    await film(1);
    await send("stop");
  }
  const names = await readdir(join(folder, "storage/VisionLib/records"), { recursive: true });
  expect(names.filter((name) => name.endsWith(".png")).sort()).toEqual([
    join("record", "image_000000.png"),
    join("record", "image_000001.png"),
    join("record_0", "image_000000.png"),
    join("record_0", "image_000001.png"),
    join("record_1", "image_000000.png"),
  ]);
});

test("export packs a take, and discard removes only recorded images", async () => {
  const { film, send } = await open("imageRecorder", { recordURIPrefix: "project-dir:" });
  await film(2);
  await expect(send("export")).rejects.toThrow("send stop first");
  await send("stop");
  await writeFile(join(folder, "record_0/holiday.png"), "not recorded");
  expect(Object.keys(unzipSync((await send("export")).zip))).toEqual(["record_0/000000.png", "record_0/000001.png"]);
  expect(await send("discard", { uri: "project-dir:record_0/" })).toEqual({ frameCount: 2 });
  expect(await readdir(join(folder, "record_0"))).toEqual(["holiday.png"]);
  await expect(send("export")).rejects.toThrow("matches no recorded image");
});

test("a file cannot record outside its folder, and a failure to write ends only the recording", async () => {
  const outside = tempFolder();
  const escaping = await open("imageRecorder", { recordURIPrefix: join(outside, "image_") });
  expect(escaping.tracker.warnings).toMatchObject([{ code: 97 }]);
  await escaping.film(1);
  await mkdir(join(outside, "linked"));
  await symlink(join(outside, "linked"), join(folder, "link"), "junction");
  const { tracker, film } = await open("modelTracker", { ...MODEL, recordOnStartup: true, recordURIPrefix: "link/a" });
  expect((await film(3)).at(-1)).toMatchObject([{ state: "tracked" }]);
  expect(tracker.warnings).toMatchObject([{ code: 96, message: expect.stringContaining("Recording has stopped") }]);
  await expect((await open("imageRecorder", { recordURIPrefix: "link/a" })).film(1)).rejects.toThrow("a link leads");
  expect(await readdir(outside, { recursive: true })).toEqual(["linked"]);
});

test.each(["png", "jpg"])("a %s image of version 1 still gives its setting", async (type) => {
  expect(readNote(noteIn(await readFile(join(FIXTURES, `recorded-v1.${type}`))))).toEqual({
    camera: { width: 32, height: 24, fx: 32, fy: 36, cx: 15.5, cy: 11.5, skew: 0 },
    distortion: [0.125, 0, 0, 0, 0],
    refineFocalLength: false,
    cameraToWorld: { t: [1, 2, 3], q: [0, 1, 0, 0] },
  });
});

test("a damaged note is refused or still valid, and a newer one asks for an update", async () => {
  const note = noteIn(await readFile(join(FIXTURES, "recorded-v1.png")));
  expect(() => readNote(note.replace(/^1/, "2"))).toThrow("has version 2: update this package");
  const property = fc.property(fc.nat(note.length), fc.nat(9), fc.string({ maxLength: 3 }), (at, cut, text) => {
    let outcome: boolean;
    try {
      outcome = Object.values(readNote(note.slice(0, at) + text + note.slice(at + cut)).camera).every(Number.isFinite);
    } catch (error) {
      outcome = error instanceof CommandError;
    }
    return outcome;
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
