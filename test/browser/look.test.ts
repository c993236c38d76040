import { expect, test } from "vitest";
import { closeTo, drag, useBrowser } from "./support/browser.js";
import { rayCaster } from "./support/footage.js";
import { expectToFollow, LINED_UP, readScreen } from "./support/screen.js";

const { openLab } = useBrowser();

const isGreen = ([red, green, blue]) => green > Math.max(red, blue) + 100;
const isYellow = ([red, green, blue]) => Math.min(red, green) > blue + 200;
const isLine = ([red, green, blue]) => red < 40 && green > 200 && blue > 240;
const shareOf = async (page, isWanted) => (await readScreen(page)).shareOf(isWanted);
const set = (page, owner, values) =>
  page.evaluate(([name, given]) => void Object.assign(lab[name], given), [owner, values]);

/** A lab whose tracker has found the object in a still picture. */
async function openStill(options = {}, sceneOptions = {}) {
  const page = await openLab(sceneOptions);
  await page.evaluate(async (given) => {
    lab.follow(await lab.import(), { metric: "mm", initPose: lab.initPose, ...given });
    lab.picture = await createImageBitmap(await lab.download("pictures/frame_0.png"));
    await lab.start({ source: "inject" });
    await lab.show(lab.picture);
  }, options);
  return page;
}

const lose = (page) => page.evaluate(async () => (await lab.show(new ImageData(640, 480), 12)).state);

test.each([false, true])(
  "content follows the object, is no part of it, and shows only while it is found (right-handed: %s)",
  async (rightHanded) => {
    const page = await openLab({ rightHanded });
    await page.evaluate(async () => {
      const model = await lab.import();
      model.scaling.scaleInPlace(0.001);
      lab.follow(model, { initPose: { ...lab.initPose, t: lab.initPose.t.map((mm) => mm / 1000) }, display: "hidden" });
      // A green copy, built in the scene's own axes, and a panel that would spoil the model.
      const copy = lab.build();
      copy.scaling.setAll(0.001);
      copy.parent = lab.tracker.content;
      Object.assign(lab.classes.CreateBox("panel", { size: 0.5 }), { parent: lab.tracker.content, isVisible: false });
      lab.shown = [lab.tracker.content.isEnabled()];
      lab.tracker.onTrackedObservable.addOnce(() => lab.shown.push(lab.tracker.content.isEnabled()));
      await lab.start();
    });
    await expectToFollow(page);
    const shown = await page.evaluate(() => {
      lab.tracking.stopTracking();
      lab.shown.push(lab.tracker.content.isEnabled());
      lab.tracker.dispose();
      return [...lab.shown, lab.scene.getMeshByName("panel")];
    });
    expect(shown).toEqual([false, true, false, null]);
  },
);

test("after a long search, one note lists the meshes that count as the model", async () => {
  const page = await openLab();
  const issues = await page.evaluate(async () => {
    const model = lab.build();
    lab.classes.CreateBox("my panel", { size: 150 }).parent = model;
    lab.follow(model);
    lab.classes.CreateBox("label").parent = lab.tracker.content;
    const picture = await createImageBitmap(await lab.download("pictures/frame_0.png"));
    await lab.start({ source: "inject" });
    const now = performance.now.bind(performance);
    const counts = [];
    for (let second = 0; second < 40; second++) {
      performance.now = () => now() + 1000 * second;
      await lab.show(picture, 1);
      counts.push(lab.issues.length);
    }
    return { early: counts[12], all: lab.issues };
  });
  expect(issues).toMatchObject({ early: 0, all: [{ level: 0, message: expect.stringContaining('"my panel"') }] });
  expect(issues.all[0].message).not.toContain('"label"');
});

test("a target is drawn as itself, as an outline, not at all, or as an occluder, whichever material came first", async () => {
  const page = await openStill();
  await page.evaluate(() => {
    lab.wall = Object.assign(lab.box("wall", [1, 1, 0], { width: 2000, height: 2000 }), { parent: lab.camera });
    lab.wall.position.z = 600;
    lab.wall.material.uniqueId = -1;
  });
  const shown = await readScreen(page);
  expect(shown.overlapWith(0)).toBeGreaterThan(LINED_UP);
  const objectShare = shown.shareOf(isGreen);

  await set(page, "tracker", { display: "hidden" });
  expect(await shareOf(page, isYellow)).toBe(1);
  expect(await page.evaluate(() => lab.node.getChildMeshes().every((mesh) => mesh.isVisible && mesh.isEnabled()))).toBe(
    true,
  );

  await set(page, "tracker", { display: "occluder" });
  await expect.poll(() => shareOf(page, isYellow)).toBeCloseTo(1 - objectShare, 2);
  // What shows through is the real, red object.
  expect(await shareOf(page, ([red, green, blue]) => red > 100 && green + blue < 40)).toBeCloseTo(objectShare, 2);

  await set(page, "tracker", { display: "outline" });
  const { colourAt, shareOf: share } = await readScreen(page);
  expect([share(isGreen), share(isLine) > 0.008]).toEqual([0, true]);
  const faceAt = rayCaster(0);
  const isNearObject = (x, y) => [-4, 4].some((dx) => [-4, 4].some((dy) => faceAt(1.6 * x + dx, 1.6 * y + dy) >= 0));
  const strays = Array.from({ length: 400 * 300 }, (_, at) => [at % 400, Math.floor(at / 400)]).filter(
    ([x, y]) => isLine(colourAt(x, y)) && !isNearObject(x, y),
  );
  expect(strays).toEqual([]);

  const leftOver = await page.evaluate(() => {
    lab.tracking.stopTracking();
    return [...lab.scene.meshes, ...lab.scene.materials].filter(({ name }) => name.startsWith("target")).length;
  });
  expect(leftOver).toBe(0);
});

test("the occluder of a model from a file has the parts that are enabled", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    lab.follow(new lab.classes.TransformNode("anchor"), { display: "occluder" });
    Object.assign(lab.box("wall", [1, 1, 0], { width: 2000, height: 2000 }), { parent: lab.camera }).position.z = 600;
    lab.picture = await createImageBitmap(await lab.download("pictures/frame_0.png"));
    await lab.start({ uri: "/project/object.vl", source: "inject" });
    await lab.show(lab.picture);
  });
  await expect.poll(() => shareOf(page, isYellow)).toBeLessThan(0.95);
  const before = await shareOf(page, isYellow);
  await page.evaluate(async () => {
    const clamp = lab.classes.CreateBox("clamp", { size: 30 });
    clamp.position.set(90, 40, -60);
    await lab.tracker.addMeshAsync(clamp, { occluder: true });
    clamp.dispose();
    await lab.show(lab.picture);
  });
  await expect.poll(() => shareOf(page, isYellow)).toBeLessThan(before - 0.004);
});

test("while the object is lost, a scanning hint stands in for the model, and an occluder hides nothing", async () => {
  const page = await openStill({ scanningHint: true });
  const hint = page.locator(".model-tracker-hint");
  await readScreen(page);
  expect(await hint.count()).toBe(0);

  expect(await lose(page)).toBe("lost");
  await expect.poll(() => shareOf(page, isLine)).toBeGreaterThan(0.008);
  expect(await shareOf(page, isGreen)).toBe(0);
  expect(await hint.innerText()).toBe("Line the outline up with the object");
  expect(await hint.boundingBox()).toEqual(await page.locator("canvas").boundingBox());

  await set(page, "tracker", { scanningHint: "<b>Find the pump</b>" });
  await readScreen(page);
  expect(await hint.innerText()).toBe("<b>Find the pump</b>");

  await set(page, "tracker", { scanningHint: false, display: "occluder" });
  expect(await shareOf(page, (colour) => Math.max(...colour) > 0)).toBe(0);
  expect(await hint.count()).toBe(0);

  await set(page, "tracker", { scanningHint: true });
  await readScreen(page);
  await page.evaluate(() => lab.tracking.stopTracking());
  expect(await hint.count()).toBe(0);
});

test.each([
  { kind: "FreeCamera", rightHanded: false },
  { kind: "ArcRotateCamera", rightHanded: true },
])("with movesCamera the object stands still, whatever a $kind's controls do", async ({ kind, rightHanded }) => {
  const page = await openLab({ rightHanded });
  const before = await page.evaluate(async (name) => {
    const { ArcRotateCamera, Vector3 } = lab.classes;
    if (name !== "FreeCamera") lab.camera = new ArcRotateCamera("orbit", 1, 1, 300, Vector3.Zero(), lab.scene);
    lab.scene.activeCamera = lab.camera;
    lab.camera.attachControl();
    const model = await lab.import();
    model.position.set(50, 10, -20);
    model.rotate(Vector3.Up(), 0.7);
    lab.follow(model, { metric: "mm", initPose: lab.initPose, movesCamera: true });
    lab.places = () => ({
      model: [...model.computeWorldMatrix(true).m],
      eye: lab.camera.getViewMatrix(true) && lab.camera.globalPosition.asArray(),
      parent: lab.camera.parent?.name,
    });
    const places = lab.places();
    await lab.start();
    return places;
  }, kind);
  await expectToFollow(page);
  await page.evaluate(() => lab.tracking.pauseTrackingAsync());
  const still = await readScreen(page);
  const held = await page.evaluate(() => lab.places());
  expect(held.model).toEqual(before.model);
  expect(Math.hypot(held.eye[0] - 50, held.eye[1] - 10, held.eye[2] + 20)).toBeCloseTo(400, -1.3);

  await drag(page, [100, 100], [300, 200]);
  await readScreen(page);
  expect((await readScreen(page)).differenceFrom(still)).toBeLessThan(0.05);
  expect(await page.evaluate(() => lab.places())).toEqual({ ...held, eye: closeTo(held.eye, 2) });
  expect(await page.evaluate(() => lab.camera.position.asArray())).toEqual(closeTo(held.eye, 1));

  await page.evaluate(() => lab.tracking.stopTracking());
  expect(await page.evaluate(() => lab.places())).toEqual({ ...before, eye: closeTo(before.eye, 2) });
});

test.each([
  [500, 240],
  [240, 400],
])("the whole image is fitted into %s × %s, with the mesh on it", async (width, height) => {
  const page = await openLab({ size: [width, height], manager: { imageFit: "contain" } });
  await page.evaluate(async () => {
    lab.scene.clearColor.set(1, 0, 1, 1);
    lab.follow(lab.build());
    await lab.start();
  });
  await expectToFollow(page, "contain");
  const imageShare = Math.min((4 / 3) * (height / width), (3 / 4) * (width / height));
  const isBorder = (colour) => String(colour) === "255,0,255";
  expect(await shareOf(page, isBorder)).toBeCloseTo(1 - imageShare, 2);
  await page.evaluate(() => {
    new lab.classes.ImageProcessingPostProcess("tones", 1, lab.camera).exposure = 1.1;
  });
  await expect.poll(() => shareOf(page, isBorder)).toBeCloseTo(1 - imageShare, 2);
  await set(page, "tracking", { imageFit: "cover" });
  expect(await shareOf(page, isBorder)).toBe(0);
});

test("tone mapping changes the scene and not the camera's image, and a skybox does not hide it", async () => {
  const page = await openStill();
  const plain = await readScreen(page);
  const look = async () => {
    const { colourAt } = await readScreen(page);
    return { wall: colourAt(20, 20), model: colourAt(200, 160) };
  };
  expect(await look()).toEqual({ wall: [0, 0, 90], model: [0, 255, 0] });
  await page.evaluate(() => {
    lab.box("sky", [1, 1, 0], { size: 5000 }).infiniteDistance = true;
    lab.pipeline = new lab.classes.DefaultRenderingPipeline("pipeline", true, lab.scene, [lab.camera]);
    Object.assign(lab.pipeline.imageProcessing, { toneMappingEnabled: true, toneMappingType: 1, exposure: 0.5 });
  });
  const toneMapped = {
    wall: closeTo([0, 0, 90], -0.5),
    model: expect.toSatisfy(([, green]) => green > 100 && green < 220),
  };
  await expect.poll(look).toEqual(toneMapped);
  // This builds the pipeline anew.
  await set(page, "pipeline", { fxaaEnabled: true, samples: 4 });
  await expect.poll(look).toEqual(toneMapped);

  await page.evaluate(() => {
    lab.pipeline.dispose();
    lab.scene.imageProcessingConfiguration.isEnabled = false;
  });
  await expect.poll(async () => (await readScreen(page)).differenceFrom(plain)).toBe(0);
  expect(await page.evaluate(() => [lab.camera._postProcesses.filter(Boolean).length, lab.scene.clearColor.a])).toEqual(
    [0, 1],
  );
  await set(page, "tracking", { hidesSkybox: false });
  expect((await look()).wall).toEqual([255, 255, 0]);
});

test("a node that the camera carries cannot move the camera", async () => {
  const page = await openLab();
  const failure = await page.evaluate(() => {
    lab.follow(Object.assign(lab.build(), { parent: lab.camera }), { movesCamera: true });
    return lab.failure(lab.start());
  });
  expect(failure).toMatchObject({ errorCode: 703, info: "movesCamera" });
});

test("a wrong value for any of these options is refused by name", async () => {
  const page = await openLab();
  const messages = await page.evaluate(() => {
    const { ModelTracker, TrackingManager } = lab.classes;
    const refusal = (make) => lab.failure(Promise.resolve().then(make)).then(({ info }) => info);
    return Promise.all([
      ...[{ display: "ghost" }, { scanningHint: 1 }, { movesCamera: "yes" }].map((each) =>
        refusal(() => new ModelTracker(lab.tracking, each)),
      ),
      ...[{ imageFit: "fill" }, { hidesSkybox: 0 }, { fit: "cover" }].map((each) =>
        refusal(() => new TrackingManager(lab.scene, each)),
      ),
    ]);
  });
  expect(messages).toEqual(["display", "scanningHint", "movesCamera", "imageFit", "hidesSkybox", "fit"]);
});
