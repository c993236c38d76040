import { describe, expect, test } from "vitest";
import { countWorkers, useBrowser } from "./support/browser.js";

const error = (errorCode: number, message: RegExp) => ({ errorCode, message: expect.stringMatching(message) });
const startFailure = (page, options = {}) => page.evaluate((given) => lab.failure(lab.start(given)), options);

async function withTracker(opening) {
  const page = await opening;
  await page.evaluate(() => lab.follow(lab.build()));
  return page;
}

describe("with a camera", () => {
  const { openLab } = useBrowser();

  test("bad files and options reject before the camera is asked for, and a good start still works", async () => {
    const page = await withTracker(openLab());
    const cases = [
      [{ uri: "project/missing.vl" }, error(98, /missing\.vl.*HTTP 404/)],
      [{ uri: "single-page-app/missing.vl" }, error(98, /missing\.vl.*web page/)],
      [{ uri: "project/broken.vl" }, error(95, /broken\.vl:2/)],
      [{ uri: "project/missing-model.vl" }, error(300, /missing\.obj.*HTTP 404/)],
      [{ uri: "project/broken-model.vl" }, error(301, /broken\.glb/)],
      [{ uri: "project/object.vl?tracker.parameters.minInitQuality=7" }, error(99, /minInitQuality/)],
      [{ uri: "" }, error(703, /not the URI/)],
      [{ metric: "mm" }, error(703, /no option "metric"/)],
      [{ source: "camera" }, error(703, /source must be/)],
      [{ calibration: { width: 640, height: 480, fx: 600, fy: 600, cx: 0.5, cy: 0.5 } }, error(703, /calibration/)],
    ];
    for (const [options, expected] of cases) {
      expect(await startFailure(page, options)).toMatchObject({ ...expected, command: "createTracker" });
    }
    expect(await page.evaluate(() => [lab.streams.length, lab.events.at(-1)])).toEqual([0, "stopped"]);
    await expect.poll(() => countWorkers(page)).toBe(0);
    expect(await startFailure(page)).toBe("resolved");
  });

  test("a scene that is not ready to track says what it lacks", async () => {
    const page = await openLab();
    expect(await startFailure(page)).toMatchObject(error(706, /nothing to track/));
    await page.evaluate(() => {
      const { CreateLines, Mesh, Vector3 } = lab.classes;
      lab.follow(new Mesh("hollow"));
      CreateLines("wire", { points: [Vector3.Zero(), Vector3.Up(), Vector3.Left()] }).parent = lab.node;
    });
    expect(await startFailure(page)).toMatchObject(error(300, /"hollow" has no triangles/));
    await page.evaluate(() => void lab.node.scaling.setAll(0));
    expect(await startFailure(page)).toMatchObject(error(300, /"hollow" is scaled to nothing/));
    await page.evaluate(() => {
      lab.tracker.dispose();
      for (const node of [lab.build(), lab.build()]) lab.follow(node, { anchorName: "twin" });
    });
    expect(await startFailure(page)).toMatchObject(error(703, /Two ModelTrackers .* "twin"/));
    await page.evaluate(() => lab.camera.dispose());
    expect(await startFailure(page)).toMatchObject(error(706, /no active camera/));
  });

  test("a refused command names itself and changes nothing", async () => {
    const page = await withTracker(openLab());
    const send = (command) => page.evaluate((given) => lab.failure(lab.tracking.sendCommandAsync(given)), command);
    expect(await send({ name: "resetHard" })).toMatchObject({ errorCode: 706, command: "resetHard" });
    await page.evaluate(() => lab.start());
    expect(await send({ name: "levitate" })).toMatchObject({ errorCode: 701, command: "levitate" });
    expect(await send({ name: "setInitPose", param: { t: [0, 0] } })).toMatchObject({ errorCode: 703 });
    expect((await page.evaluate(() => lab.tracker.getInitPoseAsync())).t[2]).toBeCloseTo(400);
  });

  test("a stop cancels a start that waits for a file, and the commands behind it", async () => {
    const page = await withTracker(openLab());
    const requested = page.waitForRequest(/never-answered/);
    await page.evaluate(() => {
      lab.pending = [lab.start({ uri: "never-answered/a.vl" }), lab.tracker.resetSoftAsync()].map(lab.failure);
    });
    await requested;
    const failures = await page.evaluate(() => {
      lab.tracking.stopTracking();
      return Promise.all(lab.pending);
    });
    expect(failures).toMatchObject([
      { errorCode: 700, command: "createTracker" },
      { errorCode: 700, command: "resetSoft" },
    ]);
  });

  test("a stop cancels a start that waits for permission, and a camera granted later is switched off", async () => {
    const page = await withTracker(openLab());
    const failure = await page.evaluate(async () => {
      const { getUserMedia } = navigator.mediaDevices;
      const granted = Promise.withResolvers();
      navigator.mediaDevices.getUserMedia = (constraints) => {
        setTimeout(() => lab.tracking.stopTracking());
        return granted.promise.then(() => getUserMedia(constraints));
      };
      return lab.failure(lab.start()).finally(granted.resolve);
    });
    expect(failure).toMatchObject({ errorCode: 700 });
    await expect.poll(() => page.evaluate(() => [lab.streams.length, lab.isCameraOn()])).toEqual([1, false]);
  });

  test("a second start cancels the first", async () => {
    const page = await withTracker(openLab());
    const outcomes = await page.evaluate(() => Promise.all([lab.start(), lab.start()].map(lab.failure)));
    expect(outcomes).toMatchObject([{ errorCode: 700 }, "resolved"]);
    expect(await page.evaluate(() => lab.tracking.isRunning)).toBe(true);
  });

  test("a worker that dies without a word rejects what is pending, and tracking can start again", async () => {
    const page = await withTracker(openLab());
    await page.evaluate(() => lab.start());
    const [worker] = page.workers();
    await worker.evaluate(() => {
      // It takes the next command with it.
      self.postMessage = () => {};
      self.addEventListener("message", ({ data }) => data.path?.[0] === "command" && self.close());
    });
    expect(await page.evaluate(() => lab.failure(lab.tracker.resetSoftAsync()))).toMatchObject(error(1, /worker/));
    expect(await page.evaluate(() => lab.issues)).toMatchObject([{ code: 1, level: 2 }]);
    expect(await page.evaluate(() => [lab.tracking.isRunning, lab.isCameraOn()])).toEqual([false, false]);
    expect(await startFailure(page)).toBe("resolved");
  });

  test("a page whose policy forbids the worker is told so", async () => {
    const page = await withTracker(openLab({ path: "/no-workers" }));
    expect(await startFailure(page)).toMatchObject(error(1, /Content Security Policy/));
  });

  test("a camera that ends stops tracking with an issue, and cannot be started on", async () => {
    const page = await withTracker(openLab());
    await page.evaluate(async () => {
      await lab.start();
      lab.streams[0].getTracks()[0].stop();
    });
    await expect.poll(() => page.evaluate(() => lab.issues)).toMatchObject([{ code: 6, level: 2 }]);
    expect(await page.evaluate(() => lab.events.at(-1))).toBe("stopped");
    const failure = await page.evaluate(() => lab.failure(lab.start({ source: lab.streams[0] })));
    expect(failure).toMatchObject(error(6, /no live video/));
  });

  test("a video that cannot be played rejects", async () => {
    const page = await withTracker(openLab());
    const failure = await page.evaluate(() => {
      const source = Object.assign(document.createElement("video"), { src: "project/broken.glb" });
      return lab.failure(lab.start({ source }));
    });
    expect(failure).toMatchObject(error(6, /cannot be played/));
  });
});

describe.each([
  { camera: "denied", expected: error(5, /denied/) },
  { camera: "absent", expected: error(4, /No camera/) },
])("with the camera $camera", ({ camera, expected }) => {
  const { openLab } = useBrowser(camera);

  test("a start rejects and says why", async () => {
    const page = await withTracker(openLab());
    expect(await startFailure(page)).toMatchObject(expected);
    expect(await page.evaluate(() => lab.events)).toEqual(["initializing", "initialized", "stopped"]);
  });
});
