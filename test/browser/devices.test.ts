// What phones, headsets and careful browsers do, played by Chromium.
import { expect, test } from "vitest";
import { useBrowser, whenState } from "./support/browser.js";
import { configuration } from "./support/project-files.js";
import { expectToFollow } from "./support/screen.js";

const { openLab } = useBrowser();

/** In the page: cameras with Android's labels, which show once one has been opened. `usual` faces the environment. */
function installCameras({ labels, usual, broken = "", userAgent = navigator.userAgent }) {
  Object.defineProperty(navigator, "userAgent", { value: userAgent });
  lab.opened = [];
  const { mediaDevices } = navigator;
  const open = mediaDevices.getUserMedia;
  mediaDevices.enumerateDevices = async () =>
    labels.map((label) => ({ kind: "videoinput", deviceId: label, label: lab.opened.length ? label : "" }));
  mediaDevices.getUserMedia = async ({ video }) => {
    const label = video.deviceId?.exact ?? usual;
    if (label === broken || lab.isCameraOn()) throw new DOMException("busy", "NotReadableError");
    lab.opened.push(label);
    const stream = await open({ video: true });
    Object.defineProperty(stream.getVideoTracks()[0], "label", { value: label });
    return stream;
  };
  lab.follow(lab.build());
}

const [FRONT, WIDE, MAIN] = ["camera2 1, facing front", "camera2 2, facing back", "camera2 0, facing back"];

test.each([
  { broken: "", opened: [WIDE, MAIN, MAIN] },
  { broken: MAIN, opened: [WIDE, WIDE, WIDE] },
])("a phone's main rear lens is opened, unless it fails (broken: $broken)", async ({ broken, opened }) => {
  const page = await openLab();
  await page.evaluate(installCameras, { labels: [FRONT, WIDE, MAIN], usual: WIDE, broken });
  await page.evaluate(() => lab.start().then(() => lab.start()));
  await whenState(page, "tracked");
  expect(await page.evaluate(() => lab.opened)).toEqual(opened);
});

test("a Quest that gives only its avatar camera is noticed, and the permission named", async () => {
  const [avatar, ...real] = ["camera 0, facing front", "camera 2, facing back", "camera 1, facing back"];
  const issuesWith = async (labels) => {
    const page = await openLab();
    await page.evaluate(installCameras, { labels, usual: avatar, userAgent: "Quest 3 OculusBrowser/40.1" });
    return page.evaluate(() =>
      lab.start().then(() => [lab.opened.at(-1), ...lab.issues.map(({ message }) => message)]),
    );
  };
  expect(await issuesWith([avatar])).toEqual([avatar, expect.stringContaining('"Headset cameras"')]);
  expect(await issuesWith([avatar, ...real])).toEqual(["camera 1, facing back"]);
});

/** In the page: as iOS in Low Power Mode, an element plays only once it has been asked to during a tap. */
function refusePlaying() {
  const { play } = HTMLMediaElement.prototype;
  HTMLMediaElement.prototype.play = function () {
    this.isAllowed ||= window.event?.type === "click";
    return this.isAllowed ? play.call(this) : Promise.reject(new DOMException("No gesture", "NotAllowedError"));
  };
  lab.follow(lab.build());
}

/** In the page: the URL of two seconds of the camera's footage. */
async function recordVideo() {
  const stream = await navigator.mediaDevices.getUserMedia({ video: true });
  const recorder = new MediaRecorder(stream);
  recorder.start(2000);
  const { data } = await new Promise((resolve) => (recorder.ondataavailable = resolve));
  stream.getTracks()[0].stop();
  return URL.createObjectURL(data);
}

test.each(["camera", "video"])("a %s that may not play waits for a tap, and asks for it", async (type) => {
  const page = await openLab();
  const text = configuration({}, type, type === "video" ? { uri: await page.evaluate(recordVideo) } : {});
  await page.evaluate(refusePlaying);
  await page.evaluate((given) => void Object.assign(lab, { starting: lab.failure(lab.start({ text: given })) }), text);
  const prompt = page.getByText("Tap to start");
  await prompt.waitFor();
  await page.waitForTimeout(600);
  expect(await page.evaluate(() => lab.issues)).toMatchObject([{ level: 1, info: "tap" }]);
  await page.mouse.click(500, 100);
  await page.waitForFunction(() => lab.frameCount > 8);
  expect([await page.evaluate(() => lab.starting), await prompt.count()]).toEqual(["resolved", 0]);
});

test("a stop ends the wait for a tap", async () => {
  const page = await openLab();
  await page.evaluate(refusePlaying);
  await page.evaluate(() => void lab.failure(lab.start()));
  await page.getByText("Tap to start").waitFor();
  await page.evaluate(() => lab.tracking.stopTracking());
  expect(await page.getByText("Tap to start").count()).toBe(0);
});

/** In the page: every worker runs this code first. */
function prefixWorkers(code) {
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => createObjectURL(new Blob([`${code};`, blob], { type: blob.type }));
  lab.follow(lab.build());
}

const FAULTS = {
  "copying a frame gives zeros": "VideoFrame.prototype.copyTo = async () => []",
  "a canvas gives white":
    "OffscreenCanvasRenderingContext2D.prototype.getImageData = (x, y, width, height) => ({ width, height, data: new Uint8Array(4 * width * height).fill(255) })",
  "a bitmap of a frame is blank":
    "{ const make = createImageBitmap; self.createImageBitmap = (image, ...rest) => make(image instanceof VideoFrame ? new ImageData(640, 480) : image, ...rest) }",
  "there are no video frames": "delete self.VideoFrame",
  "no lock is granted": "navigator.locks.request = () => new Promise(() => {})",
};

test.each(Object.keys(FAULTS))("where %s, it tracks another way", async (fault) => {
  const page = await openLab();
  await page.evaluate(prefixWorkers, FAULTS[fault]);
  await page.evaluate(() => lab.start());
  await expectToFollow(page);
});

test("where no way gives true pixels, the start fails and says why", async () => {
  const page = await openLab();
  await page.evaluate(prefixWorkers, Object.values(FAULTS).slice(0, 2).join(";"));
  const failure = await page.evaluate(() => lab.failure(lab.start()));
  expect(failure).toMatchObject({ errorCode: 6, message: expect.stringContaining("false pixels") });
});

test("a source that is black from the start is told of", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    const source = document.createElement("canvas");
    source.getContext("2d").fillRect(0, 0, 300, 150);
    lab.follow(lab.build());
    return lab.start({ source });
  });
  await expect.poll(() => page.evaluate(() => lab.issues)).toMatchObject([{ level: 1, info: "black" }]);
});

test("a worker that takes minutes to start is waited for, with one warning", async () => {
  const page = await openLab();
  await page.evaluate(prefixWorkers, "for (const end = Date.now() + 1500; Date.now() < end; );");
  const outcome = await page.evaluate(async () => {
    const { setInterval } = globalThis;
    const timers = [];
    globalThis.setInterval = (tick, period) => timers.push(tick) && setInterval(tick, period);
    const starting = lab.failure(lab.start());
    for (let second = 0; second < 300; second++) for (const tick of timers) tick();
    return starting;
  });
  expect(outcome).toBe("resolved");
  expect(await page.evaluate(() => lab.issues)).toMatchObject([{ level: 1, info: "worker" }]);
});
