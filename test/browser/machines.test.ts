import sharp from "sharp";
import { expect, test } from "vitest";
import { compose, shift, turn, Y } from "../../bench/scenes/math.js";
import { MACHINE_CAMERA, machineOf } from "../support/machine.js";
import { useBrowser } from "./support/browser.js";

const { openLab } = useBrowser();

async function toDataUrl({ width, height, data }) {
  const png = await sharp(data, { raw: { width, height, channels: 4 } })
    .png()
    .toBuffer();
  return `data:image/png;base64,${png.toString("base64")}`;
}

test("a machine in the scene is found from close up, although the camera moves on during each search", async () => {
  const machine = machineOf(11);
  const view = machine.closeView();
  const shots = [0, 1, 2, 3, 4, 5].map((step) =>
    machine.shoot(compose(turn(Y, 0.012 * step), shift(0.01 * step, 0, 0), view)),
  );
  const page = await openLab({ rightHanded: true });
  const { width, height, fx, fy } = MACHINE_CAMERA;
  const given = {
    positions: [...machine.mesh.positions],
    indices: [...machine.mesh.indices],
    urls: await Promise.all(shots.map(({ frame }) => toDataUrl(frame))),
    calibration: { width, height, fx: fx / width, fy: fy / height, cx: 0.5, cy: 0.5 },
  };
  const { shot, result } = await page.evaluate(async ({ positions, indices, urls, calibration }) => {
    const mesh = new lab.classes.Mesh("machine").setVerticesData("position", positions).setIndices(indices);
    lab.follow(mesh, { autoInit: true });
    const pictures = await Promise.all(urls.map(async (url) => createImageBitmap(await lab.download(url))));
    await lab.start({ source: "inject", calibration });
    for (let turn = 0; ; turn++) {
      const shot = Math.abs((turn % 10) - 5);
      const result = await lab.show(pictures[shot], 1);
      if (result.state === "tracked") return { shot, result };
    }
  }, given);
  expect(shots[shot].errorOf(result)).toBeLessThan(3);
});

test("an event tells once of each part that is there, and of one that is not", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    const model = lab.build();
    for (const [index, mesh] of model.getChildMeshes().entries()) mesh.name = `block ${index}`;
    Object.assign(lab.classes.CreateBox("extra", { size: 30 }), { parent: model }).position.set(-10, 10, -20);
    lab.follow(model);
    lab.changes = [];
    lab.tracker.onPresenceChangedObservable.add(({ modelName, presence }) =>
      lab.changes.push(`${modelName} ${presence}`),
    );
    await lab.start();
  });
  await page.waitForFunction(() => lab.changes.length >= 4 && lab.frameCount > 60);
  const changes = await page.evaluate(() => lab.changes.toSorted());
  expect(changes).toEqual(["block 0 present", "block 1 present", "block 2 present", "extra absent"]);
});
