import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { project } from "../../src/geometry/intrinsics.js";
import { transformPoint } from "../../src/geometry/pose.js";
import { BOARD_CAMERA, renderBoards } from "../support/chessboard.js";
import { configurationOf } from "../support/configurations.js";
import { toCalibration, toPng } from "../support/footage.js";
import { POSTER_CAMERA, posterPicture, posterPose, renderPoster } from "../support/poster.js";
import { closeTo, useBrowser, whenState } from "./support/browser.js";
import { readScreen } from "./support/screen.js";

const { openLab } = useBrowser();

const PICTURE = posterPicture(1);
const POSE = posterPose(0.55, 35, 60, 20);
const toUrl = async (frame) => `data:image/png;base64,${(await toPng(frame)).toString("base64")}`;
const textOf = (type, parameters, sequence) =>
  JSON.stringify({ ...configurationOf({}, sequence), tracker: { type, parameters } });

/** Leaves `lab.film`, a canvas that shows the poster as a camera would. */
async function openPosterLab(options) {
  const page = await openLab({ size: [640, 480], ...options });
  const frame = await toUrl(renderPoster(PICTURE, 0.3, POSE, POSTER_CAMERA));
  await page.evaluate(async (url) => {
    const image = await createImageBitmap(await lab.download(url));
    lab.film = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
    setInterval(() => lab.film.getContext("2d").drawImage(image, 0, 0), 33);
    lab.node = new lab.classes.TransformNode("poster", lab.scene);
  }, frame);
  return page;
}

test.each([
  { rightHanded: false, fromFile: false, besideModel: false },
  { rightHanded: true, fromFile: true, besideModel: false },
  { rightHanded: false, fromFile: true, besideModel: true },
])("content stands upright on a poster: %o", async ({ rightHanded, fromFile, besideModel }) => {
  const page = await openPosterLab({ rightHanded });
  const poster = { imageURI: await toUrl(PICTURE), realWidth: 0.3, metric: "m" };
  const start = {
    calibration: toCalibration(POSTER_CAMERA),
    ...(fromFile && { text: textOf("posterTracker", poster) }),
  };
  await page.evaluate(
    async ([options, start, besideModel]) => {
      if (besideModel) lab.build().addBehavior(new lab.classes.ModelTracker(lab.tracking, { initPose: lab.initPose }));
      lab.tracker = new lab.classes.PosterTracker(lab.tracking, { ...options, showLineModel: true });
      lab.node.addBehavior(lab.tracker);
      const [topRight, raised] = [
        [0, 1, 0],
        [1, 0, 1],
      ].map((colour) => lab.box("mark", colour, { size: 0.008 }));
      topRight.position.set(0.12, 0.09, 0);
      topRight.parent = lab.node;
      raised.position.set(-0.1, 0.05, lab.scene.useRightHandedSystem ? 0.06 : -0.06);
      raised.parent = lab.tracker.content;
      await lab.start({ ...start, source: lab.film });
      lab.scene.getTransformNodeByName("object")?.setEnabled(false);
    },
    [fromFile ? {} : poster, start, besideModel],
  );
  await whenState(page, "tracked");
  const { colourAt } = await readScreen(page);
  const seenAt = (point) => colourAt(...project(POSTER_CAMERA, transformPoint(POSE, point)).map(Math.round));
  expect(seenAt([0.12, -0.09, 0])).toEqual([0, 255, 0]);
  expect(seenAt([-0.1, -0.05, -0.06])).toEqual([255, 0, 255]);
  if (!besideModel) expect(await page.evaluate(() => lab.issues)).toEqual([]);
});

test("a PosterTracker without a picture, or with a damaged one, fails its start", async () => {
  const page = await openPosterLab();
  const failures = await page.evaluate(async () => {
    const attempt = async (options) => {
      const tracker = new lab.classes.PosterTracker(lab.tracking, options);
      lab.node.addBehavior(tracker);
      const failure = await lab.failure(lab.start({ source: lab.film }));
      tracker.dispose();
      return failure;
    };
    return [await attempt({}), await attempt({ imageURI: "/project/object.gltf" })];
  });
  expect(failures).toMatchObject([
    { message: expect.stringContaining("needs imageURI") },
    { errorCode: 350, message: expect.stringContaining("object.gltf: is not a readable image") },
  ]);
});

test("a camera's recording replays from the browser's storage, and can be exported and discarded", async () => {
  const page = await openLab();
  const { live, uri, frameCount, zip } = await page.evaluate(async () => {
    lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, recordOnStartup: true, usePoseFiltering: false });
    lab.tracking.getDevicePose = () => ({ t: [1, 2, 3], q: [0, 0, 0, 1] });
    lab.results = [];
    lab.tracking.onTrackingStatesObservable.add(([object]) => lab.results.push(object));
    await lab.start();
    while (lab.results.filter(({ state }) => state === "tracked").length < 12)
      await lab.tracking.runTrackingOnceAsync();
    const recorder = new lab.classes.ImageRecorder(lab.tracking);
    const recording = await recorder.stopAsync();
    const zip = [...new Uint8Array(await (await recorder.exportAsync()).arrayBuffer())];
    return { ...recording, zip, live: lab.results.slice(0, recording.frameCount) };
  });
  expect(Object.keys(unzipSync(Uint8Array.from(zip)))).toHaveLength(frameCount);

  const replayed = await page.evaluate(
    async ([text, count]) => {
      lab.tracking.stopTracking();
      lab.tracking.getDevicePose = undefined;
      lab.tracker.dispose();
      lab.follow(lab.node, { metric: "mm", initPose: lab.initPose, usePoseFiltering: false });
      lab.results = [];
      lab.tracking.onCameraTransformObservable.add(({ t }) => (lab.devicePlace = t));
      await lab.tracking.createTrackerFromStringAsync(text);
      while (lab.results.length < count) await lab.tracking.runTrackingOnceAsync();
      return lab.results;
    },
    [textOf("modelTracker", {}, { uri }), frameCount],
  );
  expect(replayed.at(-1).t).toEqual(closeTo(live.at(-1).t, 0));
  expect(replayed.at(-1).modelToWorld.t).toEqual(closeTo(live.at(-1).modelToWorld.t, 3));
  expect(await page.evaluate(() => [lab.devicePlace, lab.issues])).toEqual([[1, 2, 3], []]);

  const failure = await page.evaluate(async (uri) => {
    const recorder = new lab.classes.ImageRecorder(lab.tracking);
    await recorder.discardAsync(uri);
    return lab.failure(recorder.exportAsync(uri));
  }, uri);
  expect(failure).toMatchObject({ errorCode: 98, command: "export" });
});

test("a cameraCalibration in a page writes a file that the next start reads", async () => {
  const page = await openLab();
  const urls = await Promise.all(renderBoards().map(toUrl));
  const calibrationURI = "local-storage-dir:/camera.json";
  const tracking = textOf(
    "modelTracker",
    { modelURI: "/project/object.gltf", autoInit: true },
    { uri: urls[0], calibrationURI },
  );
  const { created, focalLength } = await page.evaluate(
    async ([urls, uri, calibrating, tracking]) => {
      const send = (name, param) => lab.tracking.sendCommandAsync({ name, param });
      const created = await lab.tracking.createTrackerAsync({ text: calibrating, source: "inject" });
      await send("runTracking");
      await send("run");
      for (const url of urls) await lab.tracking.injectFrameAsync(await createImageBitmap(await lab.download(url)));
      await send("optimize");
      await send("write", { uri });
      const camera = new Promise((resolve) => lab.tracking.onIntrinsicDataObservable.addOnce(resolve));
      await lab.tracking.startTrackingFromStringAsync(tracking);
      return { created, focalLength: (await camera).fx };
    },
    [urls, calibrationURI, textOf("cameraCalibration", {}), tracking],
  );
  expect(created).toMatchObject({ trackerType: "cameraCalibration", warnings: [] });
  expect(Math.abs(focalLength / BOARD_CAMERA.fx - 1)).toBeLessThan(0.03);
});
