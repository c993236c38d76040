import { describe, expect, test } from "vitest";
import { useBrowser } from "./support/browser.js";
import { swingAt } from "./support/object.js";
import { expectToFollow, readScreen } from "./support/screen.js";

const { openLab } = useBrowser();

describe.each([
  { hand: "left", rightHanded: false },
  { hand: "right", rightHanded: true },
])("in a $hand-handed scene, the mesh is drawn on the filmed object", ({ rightHanded }) => {
  test("when it is built in code, as the canvas turns wide and then tall", async () => {
    const page = await openLab({ rightHanded });
    await page.evaluate(() => {
      lab.follow(lab.build("instances"));
      return lab.start();
    });
    await expectToFollow(page);
    for (const size of [
      [520, 240],
      [260, 420],
    ]) {
      await page.evaluate((next) => lab.engine.setSize(...next), size);
      await expectToFollow(page);
    }
  });

  test("when it is imported from glTF, scaled to metres and given no init pose", async () => {
    const page = await openLab({ rightHanded });
    await page.evaluate(async () => {
      const root = await lab.import();
      root.scaling.scaleInPlace(0.001);
      lab.aimCamera(0.001);
      lab.follow(root, {});
      await lab.start();
    });
    await expectToFollow(page);
    expect(await page.evaluate(() => lab.issues)).toEqual([]);
  });

  test("when a .vl file names the model and the scene has another unit", async () => {
    const page = await openLab({ rightHanded });
    await page.evaluate(async () => {
      const root = await lab.import();
      root.scaling.scaleInPlace(0.01);
      lab.follow(root, {});
      await lab.tracking.startTrackingAsync("project/object.vl");
    });
    await expectToFollow(page);
  });
});

test("a frozen mesh with a pivot lines up below a turned, unevenly scaled parent", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    const { TransformNode, Vector3 } = lab.classes;
    const mesh = lab.build("merged");
    mesh.parent = new TransformNode("parent");
    mesh.parent.scaling.set(2, 4, -0.5);
    mesh.parent.rotation.set(1, 2, 3);
    mesh.scaling.set(0.5, 0.25, -2);
    mesh.setPivotPoint(new Vector3(20, 30, 40));
    mesh.freezeWorldMatrix();
    lab.follow(mesh);
    return lab.start();
  });
  await expectToFollow(page);
});

test("thin instances are the model of a .vl file that names none", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.follow(lab.build("thin instances"), {});
    return lab.tracking.startTrackingAsync("project/no-model.vl");
  });
  await expectToFollow(page);
});

test("decorations are left out of the model", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    const root = lab.build();
    // Any of these would hide the whole object from the tracker.
    const [, billboard, disabled] = ["label", "billboard", "disabled"].map((name) =>
      Object.assign(lab.classes.CreateBox(name, { size: 300 }), { parent: root, isVisible: false }),
    );
    billboard.billboardMode = 7;
    disabled.setEnabled(false);
    lab.follow(root, { metric: "mm", initPose: lab.initPose, isPart: ({ name }) => name !== "label" });
    return lab.start();
  });
  await expectToFollow(page);
});

test("the mesh stays on the object when the scene's camera moves or is replaced", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    const { FreeCamera, Vector3 } = lab.classes;
    lab.follow(lab.build());
    await lab.start();
    const camera = new FreeCamera("other", Vector3.Zero());
    lab.scene.activeCamera = camera;
    lab.scene.onBeforeAnimationsObservable.add(() => {
      camera.position.x += 100;
      camera.rotation.y += 1;
    });
  });
  await expectToFollow(page);
});

test("each image is shown with its own pose", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.follow(lab.build(), { metric: "mm", initPose: lab.initPose, usePoseFiltering: false });
    return lab.start();
  });
  await expectToFollow(page);
  const samples = [];
  while (samples.length < 9) {
    const { frame, overlapWith } = await readScreen(page);
    const isMovingFast = Math.abs(swingAt(frame)) < 0.6;
    const [before, own, after] = [frame - 1, frame, frame + 1].map((each) => overlapWith(each));
    if (isMovingFast) samples.push(own > Math.max(before, after));
  }
  expect(samples.filter(Boolean).length).toBeGreaterThan(6);
});
