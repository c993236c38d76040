// Times and memory in Chromium, on the browser tests' footage. `lab` is those tests' page.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import sharp from "sharp";
import { inScratchFolder, median, save, typical } from "./clips.mjs";
import { importTypeScript } from "./import-typescript.mjs";

/** Runs take turns this often, since a machine's speed drifts. The first round only warms up. */
const ROUNDS = 4;
const CAMERA_FRAMES = 90;
const CYCLES = 50;
const LARGER_SIZES = [
  [1280, 720],
  [1920, 1080],
];

async function timeInNode(tracker, frames) {
  const times = [];
  for (const frame of frames) {
    const start = performance.now();
    const [{ state }] = await tracker.nextFrame(frame);
    if (state !== "lost") times.push(performance.now() - start);
  }
  return times;
}

/** In the worker: the engine runs from when a frame's pixels are read until its answer is posted. */
function clockEngine() {
  const { close } = VideoFrame.prototype;
  const { postMessage } = self;
  let start;
  self.engineTimes = [];
  // Closing the frame is the last step of reading it.
  VideoFrame.prototype.close = function () {
    close.call(this);
    start = performance.now();
  };
  self.postMessage = (...message) => {
    if (start) self.engineTimes.push(performance.now() - start);
    start = undefined;
    postMessage(...message);
  };
}

/** In the page: the worker's time for each picture, enlarged to this width and cut to this height. */
async function injectPictures([width, height]) {
  const pen = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  const stretch = (0.75 * width) / height;
  const { fy, cy } = lab.calibration;
  const calibration = { ...lab.calibration, width, height, fy: fy * stretch, cy: 0.5 + (cy - 0.5) * stretch };
  const times = [];
  const observer = lab.tracking.onPerformanceInfoObservable.add(({ processingTime }) => {
    if (lab.tracker.state !== "lost") times.push(processingTime);
  });
  for (const picture of lab.pictures) {
    pen.drawImage(picture, 0, (height * (1 - stretch)) / 2, width, height * stretch);
    await lab.tracking.injectFrameAsync(pen.canvas, calibration);
  }
  observer.remove();
  return times;
}

async function measureFrames(page, rig, scratch) {
  const pictures = await Promise.all(Array.from({ length: rig.FRAME_COUNT }, (_, frame) => rig.renderPicture(frame)));
  const decode = async (png) => ({ width: 640, height: 480, data: await sharp(png).ensureAlpha().raw().toBuffer() });
  const frames = await Promise.all(pictures.map(decode));
  const text = rig.configuration({ modelURI: "project-dir:object.gltf" }, "inject");
  writeFileSync(join(scratch, "object.gltf"), rig.PROJECT_FILES["object.gltf"]);
  const { openTracker } = await import("../dist/node/index.js");
  const tracker = await openTracker(save(scratch, JSON.parse(text)));

  await page.evaluate(
    async ([text, pictures]) => {
      const decode = async (png) => createImageBitmap(await lab.download(`data:image/png;base64,${png}`));
      lab.pictures = await Promise.all(pictures.map(decode));
      lab.follow(lab.build(), {});
      await lab.tracking.startTrackingFromStringAsync(text, "project/bench.vl");
    },
    [text, pictures.map((png) => png.toString("base64"))],
  );
  const [worker] = page.workers();
  await worker.evaluate(clockEngine);

  const rounds = [];
  while (rounds.length < ROUNDS) {
    const node = await timeInNode(tracker, frames);
    await worker.evaluate(() => self.engineTimes.splice(0));
    const small = await page.evaluate(injectPictures, [640, 480]);
    const round = [node, await worker.evaluate(() => self.engineTimes), small];
    for (const size of LARGER_SIZES) round.push(await page.evaluate(injectPictures, size));
    if (round.some(({ length }) => length < frames.length / 2)) throw new Error("The object was not tracked.");
    rounds.push(round.map(typical));
  }
  await tracker.close();
  const [node, engine, small, ...larger] = rounds[0].map((_, at) => median(rounds.slice(1).map((round) => round[at])));
  return {
    "engine in Node": { ms: node },
    "engine in the worker": { ms: engine, ratio: engine / node },
    "worker, with reading 640×480": { ms: small },
    ...Object.fromEntries(
      larger.map((ms, at) => [`worker, with reading ${LARGER_SIZES[at].join("×")}`, { ms, ratio: ms / small }]),
    ),
  };
}

/** In the page. */
async function timeFirstTrackedFrame() {
  const start = performance.now();
  const tracked = new Promise((resolve) => lab.tracker.onTrackedObservable.addOnce(() => resolve(performance.now())));
  await lab.start();
  return (await tracked) - start;
}

/** In the page. The scene is not drawn, since that is the app's work, but the background may be uploaded. */
function followCamera([count, uploads]) {
  const { tracking, scene } = lab;
  const latencies = [];
  let captured;
  tracking.getDevicePose = (captureTime) => {
    captured = captureTime;
  };
  return new Promise((resolve) => {
    const observer = tracking.onTrackingStatesObservable.add(() => {
      if (captured) latencies.push(performance.now() - captured);
      if (uploads) scene.onBeforeRenderObservable.notifyObservers(scene);
      if (latencies.length < count) return;
      observer.remove();
      resolve(latencies);
    });
  });
}

/** In the page: what any page does that shows a camera, with no tracker. */
async function openPlainCamera() {
  const video = Object.assign(document.createElement("video"), { muted: true });
  video.srcObject = await navigator.mediaDevices.getUserMedia({ video: true });
  await video.play();
  lab.watch = async (count) => {
    for (let frame = 0; frame < count; frame++) await new Promise((shown) => video.requestVideoFrameCallback(shown));
  };
  lab.unwatch = () => video.srcObject.getTracks()[0].stop();
  await lab.watch(10);
}

async function measureCamera(page) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const busyMs = async () =>
    1000 * (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const follow = async (uploads) => {
    const before = await busyMs();
    const latencies = await page.evaluate(followCamera, [CAMERA_FRAMES, uploads]);
    return { ms: ((await busyMs()) - before) / CAMERA_FRAMES, latencies };
  };
  await page.evaluate(openPlainCamera);
  const idle = await busyMs();
  await page.evaluate((count) => lab.watch(count).then(lab.unwatch), CAMERA_FRAMES);
  const plain = ((await busyMs()) - idle) / CAMERA_FRAMES;

  await page.evaluate(() => lab.follow(lab.build()));
  const firstTracked = await page.evaluate(timeFirstTrackedFrame);
  await page.evaluate(followCamera, [CAMERA_FRAMES, true]);
  const { ms, latencies } = await follow(false);
  return {
    "main thread's CPU time a frame, camera alone": { ms: plain },
    "the same, tracking": { ms },
    "what tracking adds": { ms: ms - plain },
    "tracking, with the background's upload": { ms: (await follow(true)).ms },
    "camera to pose": { ms: typical(latencies) },
    "start to first tracked frame": { ms: firstTracked },
  };
}

async function measureLearning(page) {
  await page.evaluate(() => {
    lab.find(lab.build(), { autoInit: true });
    lab.longTasks = [];
    lab.since = {};
    lab.tracker.onAutoInitStatusObservable.add(({ state }) => (lab.since[state] ??= performance.now()));
    new PerformanceObserver((tasks) => lab.longTasks.push(...tasks.getEntries())).observe({ type: "longtask" });
  });
  const ms = await page.evaluate(timeFirstTrackedFrame);
  const count = await page.evaluate(() => {
    const { PREPARING, READY } = lab.since;
    return lab.longTasks.filter(({ startTime, duration }) => startTime + duration > PREPARING && startTime < READY)
      .length;
  });
  return { "start to first tracked frame, with learning": { ms }, "long tasks while learning": { count } };
}

async function measureCycles(page, rig) {
  const stockAfter = async (count) => {
    await rig.cycle(page, count);
    for (let look = 0; look < 50 && (await rig.countWorkers(page)) > 0; look++) await sleep(100);
    return rig.takeStock(page);
  };
  await page.evaluate(() => lab.follow(lab.build()));
  const before = await stockAfter(5);
  const after = await stockAfter(CYCLES);
  const growth = Object.entries(after.counts).map(([kind, count]) => [
    `${kind} added by ${CYCLES} starts and stops`,
    { count: count - before.counts[kind] },
  ]);
  return {
    ...Object.fromEntries(growth),
    "page's heap added by them": { megabytes: after.megabytes - before.megabytes },
  };
}

export async function measureBrowser() {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
  const rig = await importTypeScript("browser-rig");
  const lab = {};
  const stopServing = await rig.serveLab({ provide: (key, value) => (lab[key] = value) });
  let browser;
  try {
    browser = await rig.launch(lab.browserPath, "filming", lab.footage);
    const rows = {};
    for (const measure of [measureFrames, measureCamera, measureLearning, measureCycles]) {
      const page = await browser.newPage();
      await page.goto(lab.origin);
      await page.evaluate(() => openLab({}));
      Object.assign(rows, await inScratchFolder((scratch) => measure(page, rig, scratch)));
      await page.close();
    }
    return rows;
  } finally {
    await browser?.close();
    await stopServing();
  }
}
