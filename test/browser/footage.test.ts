import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { bmpOf, netpbmOf } from "../support/frame-files.js";
import { useTempFolders } from "../support/temp-folder.js";
import { useBrowser, whenState } from "./support/browser.js";
import { CALIBRATION } from "./support/object.js";
import { renderPicture } from "./support/pictures.js";
import { configuration } from "./support/project-files.js";
import { readScreen } from "./support/screen.js";

const { openLab } = useBrowser("several");
const folder = useTempFolders()();
const hasVp9 = /libvpx-vp9/.test(spawnSync("ffmpeg", ["-encoders"]).stdout);
const ffmpeg = (line) => execFileSync("ffmpeg", `-v error ${line} -f webm -`.split(" "), { cwd: folder });
const pixelsOf = async (frame) =>
  sharp(await renderPicture(frame))
    .raw()
    .toBuffer();

async function openWithObject() {
  const page = await openLab();
  await page.evaluate(() => {
    lab.follow(lab.build(), {});
    lab.tracking.onIntrinsicDataObservable.add((camera) => Object.assign(lab, { lastCamera: camera }));
  });
  return page;
}

/** Tracks one frame of a source made of these files, and gives the message of a failure. */
function trackOnce(page, type, data, files = {}) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
  return page.evaluate(
    async ([text, entries]) => {
      const toFile = ([name, base64]) => new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name);
      try {
        await lab.tracking.createTrackerAsync({ text, files: entries.map(toFile) });
        await lab.tracking.runTrackingOnceAsync();
      } catch ({ message }) {
        return message;
      }
    },
    [configuration({}, type, data), encoded],
  );
}

test("PPM, PGM and BMP frames play in the order of their times, and what is no frame says what to do", async () => {
  const page = await openWithObject();
  const files = {
    "100.05.ppm": netpbmOf("P6 640 480 255\n", await pixelsOf(0)),
    "100.1.bmp": bmpOf({ width: 640, height: -480, bits: 24 }, await pixelsOf(2)),
    "100.15.pgm": netpbmOf(
      "P5 640 480 255\n",
      (await pixelsOf(4)).filter((_, i) => i % 3 === 0),
    ),
  };
  expect(await trackOnce(page, "imageSequence", { uri: "project-dir:*" }, files)).toBeUndefined();
  await whenState(page, "tracked");
  for (const frame of [2, 4]) {
    await page.evaluate(() => lab.tracking.runTrackingOnceAsync());
    await expect.poll(async () => (await readScreen(page)).frame).toBe(frame);
  }
  for (const [name, content, message] of [
    ["take.mp4", "any", 'take.mp4: is a video, not an image; give its source the type "video"'],
    ["1.HEIC", "\0\0\0\x18ftypheic\0\0\0\0mif1heic", "1.HEIC: is a HEIC image"],
    ["1.pgm", "P5 640 480 255\n", "1.pgm: is not a readable image: it is cut short"],
  ]) {
    expect(await trackOnce(page, "imageSequence", { uri: "project-dir:*" }, { [name]: content })).toContain(message);
  }
});

test("the calibration files of OpenCV and ROS are read, as are OpenCV's names from code", async () => {
  const page = await openWithObject();
  const picture = await renderPicture(0);
  const data = { uri: "project-dir:0.png", calibration: undefined, calibrationURI: "project-dir:lens" };
  const trackWith = (lens) => trackOnce(page, "imageSequence", data, { "0.png": picture, lens });
  const expectFocalLength = (fx) => expect.poll(() => page.evaluate(() => lab.lastCamera?.fx)).toBeCloseTo(fx, 2);
  const [xml, ros] = ["opencv.xml", "ros.yaml"].map((name) =>
    readFileSync(`test/config/fixtures/calibration-${name}`, "utf8"),
  );
  expect(await trackWith(xml)).toBeUndefined();
  await expectFocalLength(600.123);
  expect(await trackWith(ros)).toBeUndefined();
  await expectFocalLength(600);
  expect(await trackWith(ros.replace("plumb_bob", "equidistant"))).toContain('lens: has the lens model "equidistant"');
  await page.evaluate(async () => {
    const calibration = { width: 640, height: 480, fx: 650, fy: 650, cx: 319.5, cy: 239.5, p1: 0, p2: 0 };
    await lab.tracking.startTrackingAsync({ source: "inject", calibration });
    await lab.tracking.injectFrameAsync(await lab.download("pictures/frame_0.png"));
  });
  await expectFocalLength(650);
});

test.skipIf(!hasVp9)(
  "a video with oblong pixels fits either calibration, and one of sound alone is refused",
  async () => {
    const page = await openWithObject();
    writeFileSync(join(folder, "0.png"), await renderPicture(0));
    // The picture's own pixels are 640 to 670, so squeezed to 400 wide they are square at 670.
    const clip = ffmpeg(
      "-loop 1 -i 0.png -t 1 -r 5 -vf scale=400:480,setsar=67/40 -pix_fmt yuv420p -c:v libvpx-vp9 -deadline realtime",
    );
    for (const width of [400, 670]) {
      await page.evaluate(() => delete lab.lastCamera);
      const data = { uri: "project-dir:clip.webm", calibration: { ...CALIBRATION, width } };
      expect(await trackOnce(page, "video", data, { "clip.webm": clip })).toBeUndefined();
      await whenState(page, "tracked");
      expect(await page.evaluate(() => lab.lastCamera)).toMatchObject({
        width: 670,
        height: 480,
        fx: expect.closeTo(670),
        fy: expect.closeTo(670, -0.5),
      });
    }
    const sound = ffmpeg("-f lavfi -i sine=d=0.5:r=48000 -c:a opus -strict -2");
    expect(await trackOnce(page, "video", { uri: "project-dir:a.webm" }, { "a.webm": sound })).toContain(
      "a.webm has no video stream",
    );
  },
);
