import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { Calibrator } from "../../src/calibration/calibrator.js";
import { renderBoard, renderBoards } from "../support/chessboard.js";
import { expectCamera, imageOf, toY4m, writePhotos } from "../support/chessboard-files.js";
import { useTempFolders } from "../support/temp-folder.js";
import { useBrowser } from "./support/browser.js";
import { launch } from "./support/launch.js";

const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const folder = useTempFolders()();
const clip = join(folder, "boards.y4m");
let server: ChildProcess;
let studio: string;
let address: string;
let photos: string[];

beforeAll(async () => {
  const frames = renderBoards();
  photos = await writePhotos(folder, frames);
  // A recording without a duration ends where its last frame begins.
  writeFileSync(clip, toY4m([...frames, frames[0]]));
  server = spawn(process.execPath, ["dist/node/cli.js", "studio", "--port", "0"]);
  [studio] = /http:\S+/.exec(String(await once(server.stdout, "data")));
  address = `${studio}calibration.html`;
});
afterAll(() => server?.kill());

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const textOf = (page, id) => expect.poll(() => page.locator(id).textContent());

async function downloadFrom(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download camera.json")]);
  return JSON.parse(readFileSync(await download.path(), "utf8"));
}

test("a camera that films the board is calibrated, and another image size starts again", async () => {
  const browser = await launch(inject("browserPath"), "filming", clip);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(address);
  await press(page, "Start camera");
  await textOf(page, "#count").toBe("10 views");
  await press(page, "Stop camera");
  const result = await downloadFrom(page);
  expectCamera(result.intrinsicsDist);
  expect(result.deviceID).toBe(await page.locator("#camera option:checked").textContent());
  expect(page.workers()).toHaveLength(1);

  await page.selectOption("#resolution", "1280x720");
  await press(page, "Start camera");
  await page.locator("#download:disabled").waitFor();
});

describe("without a camera", () => {
  const { openPage } = useBrowser("denied");

  test("photos get advice until they suffice, and those of no use are named", async () => {
    const page = await openPage(address);
    await press(page, "Start camera");
    await textOf(page, "#error").toContain("denied");

    await page.setInputFiles("#files", photos.slice(0, 3));
    await textOf(page, "#advice").toContain("3 of at least 8");
    expect(await page.locator("#download").isDisabled()).toBe(true);

    const file = (name, buffer) => ({ name, buffer, mimeType: "" });
    await page.setInputFiles("#files", [
      ...photos.slice(3).map((path, i) => file(`${i}.JPG`, readFileSync(path))),
      file("<b>wall.png", await imageOf(renderBoard(undefined)).png().toBuffer()),
      file("upright.png", await sharp(photos[0]).rotate(90).png().toBuffer()),
      file("cut.jpg", Buffer.from("no image")),
      file("cut.mp4", Buffer.from("no video")),
    ]);
    await expect
      .poll(() => page.locator("#warnings li").allTextContents())
      .toEqual([
        "<b>wall.png: shows no chessboard",
        "upright.png: has 480×640 pixels, but the first views have 640×480",
        expect.stringContaining("cut.jpg: this browser cannot read it"),
        expect.stringContaining("cut.mp4: this browser cannot play it"),
      ]);
    await textOf(page, "#result").toContain("9×6 inner corners");
    expectCamera((await downloadFrom(page)).intrinsicsDist);

    await press(page, "Start again");
    await textOf(page, "#count").toBe("0 views");
    expect(await page.locator("#download").isDisabled()).toBe(true);
  });

  test.skipIf(!hasFfmpeg).each([
    ["a video", []],
    ["a recording that does not state its duration", ["-live", "1"]],
  ])("%s is calibrated", async (_, flags) => {
    const video = join(folder, `boards${flags.length}.webm`);
    spawnSync("ffmpeg", ["-i", clip, "-c:v", "libvpx", "-deadline", "realtime", "-b:v", "4M", ...flags, video]);
    const page = await openPage(address);
    await page.setInputFiles("#files", video);
    await textOf(page, "#count").toBe("10 views");
    await page.locator("#opening").waitFor({ state: "hidden" });
    expectCamera((await downloadFrom(page)).intrinsicsDist);
  });

  test("the board is whole on a screen, and prints alone on one sheet of A4 or Letter", async () => {
    const page = await openPage(address);
    const boardSize = async () => {
      const image = sharp(await page.screenshot()).ensureAlpha();
      const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
      const { columns, rows } = new Calibrator().see({ ...info, data });
      return [columns, rows];
    };
    await press(page, "Show on screen");
    expect(await boardSize()).toEqual([9, 6]);
    await press(page, "Close");
    for (const format of ["A4", "Letter"]) {
      expect((await page.pdf({ format })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);
    }
    await page.emulateMedia({ media: "print" });
    expect(await boardSize()).toEqual([9, 6]);
    expect(await page.locator("main").isVisible()).toBe(false);
  });

  test("the studio links to the page", async () => {
    const page = await openPage(studio);
    expect(await page.getByRole("link", { name: "Calibrate a camera" }).evaluate(({ href }) => href)).toBe(address);
  });
});
