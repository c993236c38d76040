import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { openTracker } from "../../src/node/index.js";
import { type Footage, orbit, pixelError, writeFootage } from "../support/footage.js";
import { renderFrame } from "../support/render.js";
import { useTempFolders } from "../support/temp-folder.js";

const folder = useTempFolders()();
const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const SOURCE = "input.imageSources[0]";
let footage: Footage;
beforeAll(async () => {
  footage = await writeFootage(folder, { poses: orbit(3) });
});

async function open(location: string) {
  const tracker = await openTracker(location);
  onTestFinished(() => tracker.close());
  return tracker;
}

const openVideo = (name: string) => open(`${footage.path}?${SOURCE}.type=video&${SOURCE}.data.uri=${name}`);

async function expectAllTracked(tracker) {
  for (const pose of footage.poses)
    expect(pixelError(footage.mesh, (await tracker.nextFrame())[0], pose)).toBeLessThan(1);
  expect(await tracker.nextFrame()).toBeUndefined();
}

test.skipIf(!hasFfmpeg)("a video gives each of its frames once, and can be left early", async () => {
  spawnSync("ffmpeg", ["-r", "7", "-i", "frames/%d.png", "-c:v", "ffv1", "prise à 2.MKV"], { cwd: folder });
  await expectAllTracked(await openVideo("prise à 2.MKV"));
  const left = await openVideo("prise à 2.MKV");
  expect((await left.nextFrame())[0].state).toBe("tracked");
  await left.close();
});

test.skipIf(!hasFfmpeg).each([
  ["junk.mp4", /junk\.mp4.*Invalid data/],
  ["gone.mp4", /gone\.mp4.*No such file/],
])("%s is named as unreadable", async (name, message) => {
  await writeFile(join(folder, "junk.mp4"), "no video");
  await expect((await openVideo(name)).nextFrame()).rejects.toThrow(message);
});

test("without ffmpeg, a video says what it needs", async () => {
  vi.stubEnv("PATH", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect((await openVideo("any.mp4")).nextFrame()).rejects.toThrow("needs ffmpeg");
});

test("an image sequence is listed by a server's index page", async () => {
  const index = [2, 0, 1].map((i) => `<a href="${i}.png">${i}</a>`).join("");
  const server = createServer(async ({ url }, response) => {
    const body = url === "/frames/" ? index : await readFile(join(folder, url)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { connection: "close" }).end(body);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  await expectAllTracked(await open(`http://127.0.0.1:${server.address().port}/track.vl`));
});

test("injected frames are tracked from the source's own init pose", async () => {
  const config = JSON.parse(await readFile(footage.path, "utf8"));
  const { initPose, ...parameters } = config.tracker.parameters;
  const { calibration } = config.input.imageSources[0].data;
  config.tracker.parameters = { ...parameters, debugLevel: 1 };
  config.input.imageSources = [{ type: "inject", data: { calibration, initPose } }];
  await writeFile(join(folder, "inject.vl"), JSON.stringify(config));
  const tracker = await open(join(folder, "inject.vl"));
  await expect(tracker.nextFrame()).rejects.toThrow("must give each frame");
  await expect(tracker.nextFrame({ width: 64, height: 64 })).rejects.toMatchObject({ errorCode: 703 });
  const [object] = await tracker.nextFrame(renderFrame([{ mesh: footage.mesh, modelToCamera: footage.poses[0] }]));
  expect(pixelError(footage.mesh, object, footage.poses[0])).toBeLessThan(1);
  expect(tracker.debugImage.width).toBe(320);
});

test("the general commands pause, step, freeze and replace the tracker", async () => {
  const tracker = await open(footage.path);
  const run = (name, param?) => tracker.command({ name, param });
  await run("pauseTracking");
  await expect(tracker.nextFrame()).rejects.toMatchObject({ errorCode: 706 });
  await run("runTrackingOnce");
  await run("runTracking");
  await run("setAttribute", { att: "imageSource.enabled", val: "false" });
  await expect(run("createTracker", { uri: join(folder, "gone.vl") })).rejects.toMatchObject({ errorCode: 98 });
  for (let i = 0; i < 4; i++) {
    expect(pixelError(footage.mesh, (await tracker.nextFrame())[0], footage.poses[0])).toBeLessThan(1);
  }
  const param = { str: await readFile(footage.path, "utf8"), fakeFilename: join(folder, "made-up.vl") };
  expect(await run("createTrackerFromString", param)).toEqual({
    trackerType: "modelTracker",
    deviceType: "imageSequence",
    warnings: [],
  });
  await run("runTracking");
  await expectAllTracked(tracker);
});

test("closing ends the wait that setTargetFPS causes", async () => {
  const tracker = await open(footage.path);
  await tracker.command({ name: "setTargetFPS", param: { targetFPS: 0.001 } });
  await tracker.nextFrame();
  const waiting = expect(tracker.nextFrame()).rejects.toMatchObject({ errorCode: 700 });
  await new Promise((resolve) => setImmediate(resolve));
  await tracker.close();
  await waiting;
});

test("the commands that run the tracker warn of what they do not read", async () => {
  const tracker = await open(footage.path);
  const before = tracker.warnings.length;
  await tracker.command({ name: "setTargetFPS", param: { targetFPS: 0 } });
  await tracker.command({ name: "pauseTracking", param: {} });
  await tracker.command({ name: "setTargetFPS", param: { targetFPS: 0, fps: 5 } });
  await tracker.command({ name: "runTracking", param: 30 });
  await tracker.command({ name: "getAttribute", param: { att: "imageSource.enabled", val: "false" } });
  expect(tracker.warnings.slice(before)).toMatchObject([
    { code: 200, level: 1, info: "param.fps", message: "setTargetFPS: param.fps has no effect: it takes targetFPS" },
    { info: "param", message: "runTracking: param has no effect: it takes no parameter" },
    { info: "param.val" },
  ]);
});
