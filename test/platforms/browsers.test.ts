import { beforeAll, describe, expect, test } from "vitest";
import { bundleLab } from "../browser/support/lab-server.js";
import { configuration } from "../browser/support/project-files.js";
import { expectToFollow } from "../browser/support/screen.js";
import { PNG, QUARTERS, quartersOf, texturedGltf } from "../support/colours.js";
import { toGlb } from "../support/model-files.js";
import { BROWSERS } from "./support/browsers.js";
import { openRemoteLab, openRemotePage } from "./support/remote-page.js";
import { expectToComposite, expectToFindAndFollow } from "./support/scenarios.js";

let script: Uint8Array;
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

  test("textures are read rightly, from a scene and from a file", async () => {
    const page = await openRemotePage(browser, await bundleLab("test/browser/support/colour-lab.ts"));
    const urls = [PNG, toGlb(texturedGltf())].map((bytes) => `data:image/png;base64,${bytes.toString("base64")}`);
    const meshes = await page.evaluate(async ([image, model]) => {
      const square = colourLab.square();
      square.material.diffuseTexture = new colourLab.classes.Texture(image, colourLab.scene);
      const read = [(await colourLab.start(square))[0], (await colourLab.read(model)).mesh];
      return JSON.parse(JSON.stringify(read, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
    }, urls);
    expect(meshes.map(quartersOf)).toEqual([QUARTERS, QUARTERS]);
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
