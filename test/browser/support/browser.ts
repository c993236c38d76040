import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest";

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];

const CAMERAS = {
  filming: () => [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-video-capture=${inject("footage")}`,
  ],
  several: () => ["--use-fake-device-for-media-stream=device-count=3", "--use-fake-ui-for-media-stream"],
  denied: () => ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"],
  absent: () => ["--use-fake-device-for-media-stream=device-count=0", "--use-fake-ui-for-media-stream"],
};

/** A Chromium for the enclosing suite. Its pages close with their test, and fail it if they leave an error uncaught. */
export function useBrowser(camera: keyof typeof CAMERAS = "filming") {
  let browser: Browser;
  beforeAll(async () => {
    const args = [...QUIET, "--enable-unsafe-swiftshader", ...CAMERAS[camera]()];
    browser = await chromium.launch({ executablePath: inject("browserPath"), args });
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

/** As the browser counts them, nested ones included. */
export async function countWorkers(page: Page): Promise<number> {
  const session = await page.context().browser().newBrowserCDPSession();
  const { targetInfos } = await session.send("Target.getTargets");
  await session.detach();
  return targetInfos.filter(({ type }) => type === "worker").length;
}
