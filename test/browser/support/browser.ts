import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest";
import { type Camera, launch } from "./launch.js";

export { countWorkers } from "./leftovers.js";

/** A Chromium for the enclosing suite. Its pages close with their test, and fail it if they leave an error uncaught. */
export function useBrowser(camera: Camera = "filming") {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch(inject("browserPath"), camera, inject("footage"));
  });
  afterAll(() => browser?.close());

  async function openPage(url: string, { viewport = { width: 640, height: 480 }, expectedErrors = [] } = {}) {
    const page = await browser.newPage({ viewport });
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on("pageerror", ({ message }) => errors.push(message));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual(expectedErrors);
    });
    await page.goto(url);
    return page;
  }

  async function openLab({ path = "/", expectedErrors = [], ...sceneOptions } = {}) {
    const page = await openPage(inject("origin") + path, { expectedErrors });
    await page.evaluate((options) => globalThis.openLab(options), sceneOptions);
    return page;
  }

  return { openPage, openLab };
}

export const whenState = (page, state) => page.waitForFunction((wanted) => lab.tracker.state === wanted, state);

export const closeTo = (numbers, digits) => numbers.map((value) => expect.closeTo(value, digits));

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

/** The page's workers that have this role. */
export async function workersOf(page, role) {
  const workers = page.workers();
  const names = await Promise.all(workers.map((worker) => worker.evaluate(() => self.name).catch(() => "")));
  return workers.filter((_, index) => names[index] === `model-tracker-${role}`);
}
