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
