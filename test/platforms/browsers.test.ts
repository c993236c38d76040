import { beforeAll, describe, expect, test } from "vitest";
import { bundleLab } from "../browser/support/lab-server.js";
import { configuration } from "../browser/support/project-files.js";
import { expectToFollow } from "../browser/support/screen.js";
import { BROWSERS } from "./support/browsers.js";
import { openRemoteLab } from "./support/remote-page.js";
import { expectToComposite, expectToFindAndFollow } from "./support/scenarios.js";

let script;
beforeAll(async () => {
  script = await bundleLab();
});

describe.each(Object.keys(BROWSERS))("in %s", (browser) => {
  test("AutoInit finds the object in a canvas, and the scene is drawn over the image", async () => {
    const page = await openRemoteLab(browser, script);
    await expectToFindAndFollow(page, "canvas");
    await expectToComposite(page);
    const renderer = await page.evaluate(async () => {
      const { support } = await lab.classes.TrackingXR.createAsync(lab.tracking, { polyfill: false });
      return { isWebGPU: lab.engine.isWebGPU, ar: support.ar };
    });
    expect(renderer).toEqual({ isWebGPU: browser.includes("WebGPU"), ar: false });
  });

  test.each(["upright.mp4", "turned.mp4"])("AutoInit finds the object in %s", async (video) => {
    await expectToFindAndFollow(await openRemoteLab(browser, script), video);
  });

  test("a .vl file tracks its own model in its own video, which is stored on its side", async () => {
    const page = await openRemoteLab(browser, script);
    const parameters = { modelURI: "/project/object.gltf", autoInit: true };
    await page.evaluate(
      async (text) => {
        lab.follow(await lab.import(), {});
        await lab.tracking.startTrackingFromStringAsync(text);
      },
      configuration(parameters, "video", { uri: "/film/turned.mp4", trackingImageSize: 560 }),
    );
    await expectToFollow(page);
  });
});
