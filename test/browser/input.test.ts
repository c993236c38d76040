import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { useBrowser } from "./support/browser.js";
import { CALIBRATION } from "./support/object.js";
import { renderPicture } from "./support/pictures.js";
import { configuration } from "./support/project-files.js";
import { LINED_UP, readScreen } from "./support/screen.js";

const { openLab } = useBrowser("several");
const sequence = (uri, data = {}) => configuration({ usePoseFiltering: false }, "imageSequence", { uri, ...data });

async function openWithObject() {
  const page = await openLab();
  await page.evaluate(() => lab.follow(lab.build(), {}));
  return page;
}

/** The numbers of the next frames, as the screen shows them. */
async function stepThrough(page, count) {
  const frames = [];
  while (frames.length < count) {
    await page.evaluate(() => lab.tracking.runTrackingOnceAsync());
    await expect.poll(async () => (await readScreen(page)).colourAt(2, 2)[2]).toBeGreaterThan(80);
    frames.push((await readScreen(page)).frame);
  }
  return frames;
}

/** Drops a real folder on the page, as a user would from a file manager. */
async function dropProject(page) {
  const folder = await mkdtemp(join(tmpdir(), "model-tracker-drop-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await mkdir(join(folder, "take"));
  await writeFile(join(folder, "take", "1.png"), await renderPicture(4));
  await writeFile(join(folder, "job.vl"), sequence("project-dir:take/*.png"));
  await page.evaluate(() => {
    lab.canvas.ondragover = (event) => event.preventDefault();
    lab.canvas.ondrop = (event) => {
      event.preventDefault();
      lab.dropped = lab.tracking.createTrackerAsync({ files: event.dataTransfer });
    };
  });
  const input = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await input.send("Input.dispatchDragEvent", { type, x: 50, y: 50, data });
  await page.waitForFunction(() => lab.dropped);
}

test("a camera is chosen by deviceID, then position, then unit, and opened at the wanted resolution", async () => {
  const page = await openWithObject();
  const open = (data) =>
    page.evaluate(
      async (text) => {
        lab.issues.length = 0;
        await lab.tracking.createTrackerFromStringAsync(text);
        const [track] = lab.streams.at(-1).getTracks();
        const missed = lab.issues.filter(({ code }) => code === 4).map(({ info }) => info);
        return [track.label, track.getSettings().width, missed];
      },
      configuration({}, "camera", data),
    );
  expect(await open({ deviceID: "Linux_FakeDevice2", unit: 1, resolution: "medium" })).toEqual([
    "fake_device_2",
    1280,
    [],
  ]);
  expect(await open({ deviceID: "gone", position: "back", unit: 1 })).toEqual([
    "fake_device_1",
    640,
    ["deviceID", "position"],
  ]);
  expect(await open({ unit: 7 })).toEqual(["fake_device_0", 640, ["unit"]]);
  expect(await page.evaluate(() => lab.streams.filter(({ active }) => active).length)).toBe(1);
});

test("a sequence plays in natural order and loops, from an index page or dropped files; undistort straightens it", async () => {
  const page = await openWithObject();
  const create = (text) => page.evaluate((given) => lab.tracking.createTrackerFromStringAsync(given), text);
  expect(await create(sequence("pictures/frame_*.png"))).toMatchObject({ deviceType: "imageSequence" });
  expect(await stepThrough(page, 2)).toEqual([0, 2]);
  expect((await readScreen(page)).overlapWith(2)).toBeGreaterThan(LINED_UP);
  expect(await stepThrough(page, 4)).toEqual([4, 7, 10, 0]);

  const text = configuration({ modelURI: "project-dir:Models/Object.gltf" }, "imageSequence", { uri: "Prise é/*.png" });
  const failures = await page.evaluate(async (content) => {
    const files = new Map([
      ["my #1/job.VL", new Blob([content])],
      ["my #1/models/object.gltf", await lab.download("project/object.gltf")],
      ["my #1/Prise é/10.png", await lab.download("pictures/frame_2.png")],
      ["my #1/Prise é/9.png", await lab.download("pictures/frame_0.png")],
    ]);
    const drop = new DataTransfer();
    drop.items.add(new File([content], "job.vl"));
    const broken = new Map([...files, ["my #1/Prise é/1.png", new Blob(["no picture"])]]);
    const outcomes = [];
    for (const given of [drop, broken, [...drop.files, new File([], "other.vl")]])
      outcomes.push(await lab.failure(lab.tracking.startTrackingAsync({ files: given })));
    await lab.tracking.createTrackerAsync({ files });
    return outcomes.map(({ message }) => message);
  }, text);
  expect(failures).toEqual(
    [/matches no image/, /1\.png could not be read/, /several \.vl/].map((text) => expect.stringMatching(text)),
  );
  expect(await stepThrough(page, 2)).toEqual([0, 2]);
  expect((await readScreen(page)).overlapWith(2)).toBeGreaterThan(LINED_UP);

  await dropProject(page);
  expect(await stepThrough(page, 1)).toEqual([4]);

  // Here it is the filmed object that is green.
  await page.evaluate(() => lab.scene.meshes.map((mesh) => (mesh.isVisible = false)));
  const straightness = async (undistort) => {
    await create(sequence("pictures/bent.png", { undistort, calibration: { ...CALIBRATION, k1: 1.5 } }));
    await stepThrough(page, 1);
    return (await readScreen(page)).overlapWith(0, 60);
  };
  expect(await straightness(false)).toBeLessThan(0.96);
  expect(await straightness(true)).toBeGreaterThan(0.97);
});

test("a calibration database that the app adds gives a source its camera", async () => {
  const page = await openWithObject();
  const json = {
    type: "VisionLibCameraCalibrationDB",
    version: 1,
    cameraCalibrations: [{ type: "VisionLibCameraCalibration", version: 1, deviceID: "rig", intrinsics: CALIBRATION }],
  };
  await page.route("**/lenses.json", (route) => route.fulfill({ json }));
  const fx = await page.evaluate(
    async (text) => {
      const { promise, resolve } = Promise.withResolvers();
      lab.tracking.onIntrinsicDataObservable.add(resolve);
      lab.tracking.addCameraCalibrationDB("lenses.json");
      await lab.tracking.startTrackingFromStringAsync(text);
      return (await promise).fx;
    },
    sequence("pictures/frame_*.png", { deviceID: "rig" }),
  );
  expect(fx).toBeCloseTo(CALIBRATION.fx * CALIBRATION.width);
});

test("a video file is tracked from its first picture, and one that is no video is refused", async () => {
  const page = await openWithObject();
  const failure = await page.evaluate(
    async (text) => {
      const picture = await createImageBitmap(await lab.download("pictures/frame_0.png"));
      const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
      const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: "video/webm" });
      const chunks = [];
      const painter = setInterval(() => canvas.getContext("2d").drawImage(picture, 0, 0), 40);
      recorder.ondataavailable = ({ data }) => {
        chunks.push(data);
        if (chunks.filter(({ size }) => size > 100).length >= 5 && recorder.state === "recording") recorder.stop();
      };
      recorder.start(100);
      await new Promise((resolve) => (recorder.onstop = resolve));
      clearInterval(painter);
      const start = (parts) => lab.tracking.startTrackingAsync({ text, files: [new File(parts, "clip.webm")] });
      const refused = await lab.failure(start(["no video"]));
      await start(chunks);
      return refused;
    },
    configuration({}, "video", { uri: "project-dir:clip.webm" }),
  );
  expect(failure).toMatchObject({ errorCode: 6, message: expect.stringMatching(/clip\.webm cannot be played/) });
  await page.waitForFunction(() => lab.tracker.state === "tracked" && lab.frameCount > 3);
});

test("distortion that comes only with the frames is not removed, and a warning says so once", async () => {
  const page = await openLab();
  const issuesWith = (atStart) =>
    page.evaluate(async (atStart) => {
      const calibration = { ...lab.calibration, k1: 0.2 };
      await lab.start({ source: "inject", calibration: atStart ? calibration : lab.calibration });
      for (const _ of [1, 2]) await lab.tracking.injectFrameAsync(new ImageData(640, 480), calibration);
      return lab.issues.splice(0);
    }, atStart);
  await page.evaluate(() => lab.follow(lab.build()));
  expect(await issuesWith(true)).toEqual([]);
  expect(await issuesWith(false)).toMatchObject([{ code: 200, level: 1, info: "calibration" }]);
});

test("injected frames may be large, turned or raw; a bad one fails alone", async () => {
  const page = await openLab();
  const seen = await page.evaluate(async () => {
    const { tracking } = lab;
    lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, debugLevel: 1 });
    const sizes = {};
    for (const kind of ["Image", "DebugImage", "IntrinsicData"])
      tracking[`on${kind}Observable`].add(({ width, height }) => (sizes[kind] = [width, height]));
    await lab.start({ source: "inject" });
    const picture = await lab.download("pictures/frame_0.png");
    const failures = await Promise.all(
      [["no image"], [new ImageData(4, 4)], [picture, { width: 1 }]].map((frame) =>
        lab.failure(tracking.injectFrameAsync(...frame)),
      ),
    );
    await lab.show({ width: 240, height: 320, data: new Uint8Array(4 * 240 * 320) }, 1);
    const upright = { ...sizes };
    const large = await createImageBitmap(picture, { resizeWidth: 1920, resizeHeight: 1440 });
    const { state } = await lab.show(large);
    return { failures, upright, sizes, state };
  });
  expect(seen.failures).toMatchObject(Array(3).fill({ errorCode: 703 }));
  expect(seen.upright.IntrinsicData).toEqual([240, 320]);
  expect(seen.sizes).toEqual({ Image: [1920, 1440], IntrinsicData: [1920, 1440], DebugImage: [640, 480] });
  expect(seen.state).toBe("tracked");
  await expect.poll(async () => (await readScreen(page)).overlapWith(0)).toBeGreaterThan(LINED_UP);
  expect(await page.evaluate(() => lab.scene.layers[0].texture.getSize().width)).toBe(1920);

  // With no calibration, the scene's camera follows the focal length as it is refined.
  const focal = await page.evaluate(async () => {
    const lengths = [];
    lab.tracking.onIntrinsicDataObservable.add(({ fx, width }) => lengths.push(fx / width));
    await lab.tracking.startTrackingAsync({ source: "inject" });
    // Cropped and squeezed to be centred and have square pixels, as is assumed of an unknown camera.
    const picture = await lab.download("pictures/frame_0.png");
    await lab.show(await createImageBitmap(picture, 39, 1, 600, 450, { resizeWidth: 600, resizeHeight: 430 }), 30);
    return { first: lengths[0], last: lengths.at(-1), shown: lab.camera.getProjectionMatrix().m[0] / 2 };
  });
  const truth = (CALIBRATION.fx * CALIBRATION.width) / 600;
  expect(Math.abs(focal.last - truth)).toBeLessThan(Math.abs(focal.first - truth));
  // The canvas is narrower than this image, which is cropped to cover it.
  expect(focal.shown).toBeCloseTo((focal.last * (600 / 430)) / (4 / 3), 4);
});

test.each([128, 1280])(
  "an image %i wide keeps its colours and orientation, however the browser holds it",
  async (width) => {
    const height = 0.75 * width;
    const blank = (share, background) => ({
      create: { width: share * width, height: share * height, channels: 3, background },
    });
    const png = await sharp(blank(1, "blue"))
      .composite([{ input: blank(0.5, "red"), left: 0, top: 0 }])
      .png()
      .toBuffer();
    const files = {
      "16 bits": await sharp(png).toColourspace("rgb16").png().toBuffer(),
      "stored on its side": await sharp(png).rotate(-90).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
      "stored upside down": await sharp(png).rotate(180).withMetadata({ orientation: 3 }).jpeg().toBuffer(),
      "stored mirrored": await sharp(png).flop().withMetadata({ orientation: 2 }).jpeg().toBuffer(),
    };
    const page = await openLab();
    const seen = await page.evaluate(
      async ({ files, width, height }) => {
        const images = Object.fromEntries(files.map(([kind, bytes]) => [kind, new Blob([new Uint8Array(bytes)])]));
        const settings = { canvas: {}, opaque: { alpha: false }, software: { willReadFrequently: true } };
        for (const [kind, options] of Object.entries(settings)) {
          images[kind] = new OffscreenCanvas(width, height);
          images[kind].getContext("2d", options).drawImage(await createImageBitmap(images["16 bits"]), 0, 0);
        }
        images.raw = images.software.getContext("2d").getImageData(0, 0, width, height);
        const swapped = images.raw.data.map((_, at, bytes) => bytes[at % 2 ? at : at ^ 2]);
        images.BGRA = new VideoFrame(swapped, { format: "BGRA", codedWidth: width, codedHeight: height, timestamp: 0 });

        const corners = async (image) => {
          const pen = new OffscreenCanvas(40, 30).getContext("2d");
          pen.drawImage(await createImageBitmap(image), 0, 0, 40, 30);
          const colourAt = (x, y) =>
            pen
              .getImageData(x, y, 1, 1)
              .data.slice(0, 3)
              .map((value) => value >> 7)
              .join("");
          return [colourAt(1, 1), colourAt(38, 1), colourAt(1, 28)].join(" ");
        };
        lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, debugLevel: 1 });
        const debugImages = [];
        lab.tracking.onDebugImageObservable.add((image) => debugImages.push(image));
        await lab.start({ source: "inject" });
        const seen = [];
        for (const [kind, image] of Object.entries(images)) {
          await lab.show(image, 1);
          const screen = await lab.download(await lab.snapshot());
          seen.push({ kind, engine: await corners(debugImages.at(-1)), screen: await corners(screen) });
        }
        return seen;
      },
      { files: Object.entries(files).map(([kind, bytes]) => [kind, [...bytes]]), width, height },
    );
    const redBlueBlue = "100 001 001";
    expect(seen).toHaveLength(9);
    expect(seen).toEqual(seen.map(({ kind }) => ({ kind, engine: redBlueBlue, screen: redBlueBlue })));
  },
);
