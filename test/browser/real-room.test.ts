import sharp from "sharp";
import { expect, test } from "vitest";
import { glbOf, mug, photograph, printedBox, ROOM_CALIBRATION, standing } from "../support/room.js";
import { useBrowser } from "./support/browser.js";

const { openLab } = useBrowser();
const cereal = printedBox(1);

const pngOf = ({ frame: { width, height, data } }) =>
  sharp(data, { raw: { width, height, channels: 4 } })
    .png()
    .toBuffer();

test("a textured GLB stays lost in a room without it, and is found the right way round", async () => {
  const shots = {
    empty: photograph([standing(mug(), 0.05, 0.04), standing(printedBox(2, [30, 70, 190]), -0.07, -0.05)]),
    front: photograph([standing(cereal)]),
    back: photograph([standing(cereal, 0, 0, Math.PI)]),
  };
  const page = await openLab();
  await page.route("**/cereal.glb", async (route) => route.fulfill({ body: await glbOf(cereal) }));
  for (const [name, shot] of Object.entries(shots))
    await page.route(`**/${name}.png`, async (route) => route.fulfill({ body: await pngOf(shot) }));
  await page.evaluate(async (calibration) => {
    const { TransformNode } = lab.classes;
    lab.find(new TransformNode("cereal", lab.scene), { modelURI: "/cereal.glb", metric: "m", autoInit: true });
    await lab.start({ source: "inject", calibration });
    const workSpaces = [{ type: "Simple", upVector: [0, 0, 1], fieldOfView: 45 }];
    await lab.tracker.setWorkSpacesAsync({ type: "VisionLibWorkSpacesConfig", version: 1, workSpaces });
  }, ROOM_CALIBRATION);
  /** Shows a picture until the object is found, or else for so many frames, which leave the search time to answer. */
  const watch = (name, frames) =>
    page.evaluate(
      async ([name, frames]) => {
        await lab.tracker.resetHardAsync();
        const picture = await lab.download(`/${name}.png`);
        let object = { state: "lost" };
        for (let frame = 0; frame < frames && object.state === "lost"; frame++) {
          object = await lab.show(picture, 1);
          await new Promise((done) => setTimeout(done, 100));
        }
        return object;
      },
      [name, frames],
    );

  expect(shots.front.errorOf(await watch("front", 600))).toBeLessThan(3);
  expect((await watch("empty", 50)).state).toBe("lost");
  expect(shots.back.errorOf(await watch("back", 600))).toBeLessThan(3);
  expect(await page.evaluate(() => lab.issues)).toEqual([]);
});
