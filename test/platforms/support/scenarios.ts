// What must work in every browser, renderer and version of Babylon.
import { expect } from "vitest";
import { expectToFollow, readScreen } from "../../browser/support/screen.js";

/** Finds the object with AutoInit alone in a canvas or in one of the film's videos, and follows it. */
export async function expectToFindAndFollow(page, source) {
  await page.evaluate(async (name) => {
    if (!lab.tracker) lab.find(await lab.import(), { autoInit: true, lostVisibility: 0 });
    await lab.start({ source: await (name === "canvas" ? lab.filmCanvas() : lab.filmVideo(name)) });
  }, source);
  await expectToFollow(page);
  expect(await page.evaluate(() => lab.issues.filter(({ level }) => level > 0))).toEqual([]);
}

/** The object must be tracked. Its occluder hides a box behind it, before a tone-mapped scene with a skybox. */
export async function expectToComposite(page) {
  await page.evaluate(async () => {
    while (!lab.tracking.isPaused) {
      await lab.tracking.resumeTrackingAsync();
      await lab.tracking.runTrackingOnceAsync();
      await lab.tracking.pauseTrackingAsync();
      if (lab.tracker.state !== "tracked") await lab.tracking.resumeTrackingAsync();
    }
    lab.tracker.display = "hidden";
  });
  const plain = await readScreen(page);
  await page.evaluate(() => {
    const pipeline = new lab.classes.DefaultRenderingPipeline("pipeline", true, lab.scene, [lab.camera]);
    pipeline.imageProcessing.toneMappingEnabled = true;
    lab.box("sky", [1, 0, 1], { size: 2000 }).infiniteDistance = true;
    lab.box("inside", [0, 1, 0], { width: 110, height: 20, depth: 60 }).parent = lab.tracker.content;
    lab.scene.getMeshByName("inside").position.y = -20;
  });
  const isGreen = ([red, green]) => green > red + 150;
  await expect.poll(async () => (await readScreen(page)).shareOf(isGreen)).toBeGreaterThan(0.03);
  await page.evaluate(() => Object.assign(lab.tracker, { display: "occluder" }) && undefined);
  await expect.poll(async () => (await readScreen(page)).differenceFrom(plain)).toBeLessThan(0.7);

  await page.evaluate(() => Object.assign(lab.tracker, { display: "outline" }) && undefined);
  const isLine = ([red, green, blue]) => Math.min(green, blue) > red + 90;
  await expect.poll(async () => (await readScreen(page)).shareOf(isLine)).toBeGreaterThan(0.005);
}
