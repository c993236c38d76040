import { expect, test } from "vitest";
import { rotate } from "../../src/geometry/quaternion.js";
import { useBrowser, workersOf } from "./support/browser.js";
import { poseAt } from "./support/object.js";

const { openLab } = useBrowser();

test("each ModelTracker stands for an anchor, and they come and go while tracking runs", async () => {
  const page = await openLab();
  await page.evaluate(async () => {
    const { CreateBox, ModelTracker } = lab.classes;
    lab.find(lab.build(), { autoInit: true });
    lab.rod = new ModelTracker(lab.tracking, {
      metric: "mm",
      autoInit: true,
      initPose: { t: [0, 0, 4e3], q: [0, 0, 0, 1] },
    });
    CreateBox("rod", { width: 300, height: 9, depth: 9 }, lab.scene).addBehavior(lab.rod);
    lab.tracking.onTrackingStatesObservable.add((objects) => (lab.names = objects.map(({ name }) => name)));
    await lab.tracking.createTrackerAsync({ calibration: lab.calibration });
    await lab.rod.setAttributeAsync("minInitQuality", 1);
    await lab.tracking.resumeTrackingAsync();
  });
  await page.waitForFunction(() => lab.tracker.state === "tracked" && lab.rod.autoInitStatus.state === "READY");
  const counts = () =>
    Promise.all(["tracking", "detection", "learning"].map(async (role) => (await workersOf(page, role)).length));
  await expect.poll(counts).toEqual([1, 1, 0]);
  expect(await page.evaluate(() => [lab.names, lab.rod.anchorName])).toEqual([["object", "rod"], "rod"]);
  expect(await page.evaluate(() => lab.tracking.getAttributeSeparatelyAsync("minInitQuality"))).toEqual([
    { anchor: "object", value: "" },
    { anchor: "rod", value: "1" },
  ]);
  const failure = await page.evaluate(() => lab.failure(lab.rod.removeModelAsync("lid")));
  expect(failure).toMatchObject({ errorCode: 305, command: "removeModel" });

  await page.evaluate(() => lab.tracking.disableAnchorAsync("object"));
  await page.waitForFunction(() => lab.tracker.state === "lost" && !lab.node.isEnabled());
  await page.evaluate(() => {
    lab.rod.dispose();
    lab.follow(lab.build(), { anchorName: "late", metric: "mm", initPose: lab.initPose });
  });
  await page.waitForFunction(() => lab.tracker.state === "tracked" && `${lab.names}` === "late");

  await page.evaluate(async () => {
    lab.scene.transformNodes[0].dispose();
    lab.tracker.dispose();
    lab.follow(lab.node, { anchorName: "filed" });
    const anchors = [{ name: "filed", models: [{ uri: "project/object.gltf" }] }];
    const tracker = {
      type: "multiModelTracker",
      version: 1,
      parameters: { metric: "mm", initPose: lab.initPose, anchors },
    };
    await lab.start({ text: JSON.stringify({ type: "VisionLibTrackerConfig", version: 1, tracker }) });
  });
  await page.waitForFunction(() => lab.tracker.state === "tracked" && `${lab.names}` === "filed");
  expect(await page.evaluate(() => lab.issues)).toEqual([]);
});

test("a database from XML guides, tracks in metres, and is tuned and swapped while the camera runs", async () => {
  const page = await openLab();
  const xml = `<QCARConfig><Tracking><ModelTarget name="object"/></Tracking><Assembly name="object">
    <Part name="object"/><Part name="twin" uri="object.gltf" translation="0 0.2 0"/>
    <EntryPoint name="Below" translation="0.08 0 0.9" rotation="AD: 1 0 0 100"/><EntryPoint name="Spare" translation="0 0 1"/>
    <State name="alone"><Part name="object"/></State><State name="both"><Part name="object"/><Part name="twin"/></State>
    </Assembly></QCARConfig>`;
  await page.route("**/project/tools.xml", (route) => route.fulfill({ body: xml }));
  const failures = await page.evaluate(async () => {
    lab.targets = new lab.classes.ModelTargetManager(lab.tracking);
    lab.guide = new lab.classes.GuideViewDisplay(lab.targets);
    lab.database = await lab.targets.loadDatabaseAsync("project/tools.xml", { extension: "gltf", metric: "mm" });
    [lab.target] = lab.database.targets;
    await lab.tracking.startTrackingAsync({ source: "inject", calibration: lab.calibration });
    await lab.targets.activateAsync(lab.database);
    await lab.show(new ImageData(640, 480), 1);
    /** White pixels on the screen. */
    lab.countWhite = async () => {
      await lab.snapshot();
      lab.scene.render();
      const pixels = await lab.engine.readPixels(0, 0, 400, 300);
      return pixels.filter((value, at) => at % 4 === 0 && value > 120).length;
    };
    return Promise.all(
      ["tools.dat", "tools.xml"].map((name) => lab.failure(lab.targets.loadDatabaseAsync(`project/${name}`))),
    );
  });
  expect(failures).toMatchObject([
    { errorCode: 100, message: expect.stringMatching(/closed format/) },
    { errorCode: 300, message: expect.stringMatching(/tools.xml: .*object.glb: cannot be read/) },
  ]);
  expect(await page.evaluate(() => [lab.target.statusInfo, lab.target.size[0], lab.target.node.isEnabled()])).toEqual([
    "NO_DETECTION_RECOMMENDING_GUIDANCE",
    expect.closeTo(0.12, 4),
    false,
  ]);
  const countWhite = () => page.evaluate(() => lab.countWhite());
  await expect.poll(countWhite).toBeGreaterThan(50);
  await page.evaluate(() => (lab.guide.mode = "3d"));
  await expect.poll(countWhite).toBeGreaterThan(50);
  await page.evaluate(() => lab.targets.deactivate());
  expect(await countWhite()).toBe(0);

  await page.evaluate(async () => {
    await lab.target.guideViews[1].setPoseAsync({ ...lab.initPose, t: lab.initPose.t.map((mm) => mm / 1000) });
    await lab.targets.activateAsync(lab.database);
    await lab.start();
    await lab.target.setActiveGuideViewAsync("Spare");
  });
  await page.waitForFunction(() => lab.target.status === "TRACKED" && Math.abs(lab.target.pose.t[2] - 0.4) < 0.01);
  const tuned = await page.evaluate(async () => {
    const { target } = lab;
    await target.setMotionHintAsync("STATIC");
    const still = await target.tracker.getNonDefaultAttributesAsync();
    await Promise.all([target.setMotionHintAsync("DYNAMIC"), target.setTrackingModeAsync("CAR")]);
    await target.setActiveStateAsync("both");
    const parts = await target.tracker.getModelPropertiesAsync();
    return { still, moving: await target.tracker.getNonDefaultAttributesAsync(), parts };
  });
  expect(tuned).toMatchObject({
    still: { staticScene: true, extendibleTracking: true },
    moving: { lineSearchLengthTrackingRelative: 0.08, normalThreshold: 1 },
    parts: [{ enabled: true }, { enabled: true }],
  });
  expect(tuned.moving.extendibleTracking).toBeUndefined();

  await page.evaluate(async () => {
    const rod = lab.classes.CreateBox("rod", { width: 300, height: 9, depth: 9 }, lab.scene);
    const targets = [
      { name: "rod", model: rod },
      { name: "object", model: lab.build() },
    ];
    await lab.targets.activateAsync(await lab.targets.createDatabaseAsync({ targets, metric: "mm", advanced: true }));
  });
  const statuses = () =>
    page.evaluate(() => lab.targets.databases.flatMap(({ targets }) => targets.map(({ statusInfo }) => statusInfo)));
  await expect.poll(statuses).toEqual(["NOT_OBSERVED", "NOT_OBSERVED", "NORMAL"]);
  expect(await page.evaluate(() => [lab.streams.length, lab.issues])).toEqual([1, []]);
});

test.each([
  ["0 0 1", "1 0 0 90", false],
  ["-1 0 0", "0 0 1 90", false],
  ["-1 0 0", "0 0 1 90", true],
])("an advanced target whose up is %s is found (%#)", async (upVector, turn, rightHanded) => {
  const page = await openLab({ rightHanded });
  const xml = `<QCARConfig><Tracking><ModelTarget name="object" upVector="${upVector}"/></Tracking><Assembly>
    <Part name="object" rotation="AD: ${turn}"/><EntryPoint name="(none)" trained="yes"/></Assembly></QCARConfig>`;
  await page.route("**/project/tools.xml", (route) => route.fulfill({ body: xml }));
  await page.evaluate(async () => {
    const targets = new lab.classes.ModelTargetManager(lab.tracking);
    const database = await targets.loadDatabaseAsync("project/tools.xml", { extension: "gltf", metric: "mm" });
    [lab.target] = database.targets;
    await targets.activateAsync(database);
    await lab.start({ source: "inject" });
  });
  await page.waitForFunction(() => lab.target.tracker.autoInitStatus.state === "READY");
  const { status, pose, issues } = await page.evaluate(async () => {
    await lab.show(await createImageBitmap(await lab.download("pictures/frame_0.png")));
    return { status: lab.target.status, pose: lab.target.pose, issues: lab.issues };
  });
  expect([status, issues]).toEqual(["TRACKED", []]);
  const upInCamera = rotate(poseAt(0).q, [0, 1, 0]).map((value) => expect.closeTo(value, 1));
  expect(rotate(pose.q, upVector.split(" ").map(Number))).toEqual(upInCamera);
});

test("misspelt options are refused, and a caught refusal is shown as it is", async () => {
  const page = await openLab();
  const messages = await page.evaluate(async () => {
    const modelTargets = new lab.classes.ModelTargetManager(lab.tracking);
    const target = { name: "object", model: lab.build() };
    const attempts = [
      modelTargets.loadDatabaseAsync("tools.xml", { unit: "mm" }),
      modelTargets.createDatabaseAsync({ targets: [target], isAdvanced: true }),
      modelTargets.createDatabaseAsync({ targets: [{ ...target, motionhint: "STATIC" }] }),
      modelTargets.createDatabaseAsync({ targets: [{ name: "pump", parts: [{ ...target, transform: {} }] }] }),
      Promise.try(() => void new lab.classes.GuideViewDisplay(modelTargets, { style: "3d" })),
    ];
    lab.tracking.catchCommandErrors(attempts[0]);
    return (await Promise.all(attempts.map(lab.failure))).map((failure) => failure.message ?? failure);
  });
  const keys = ["unit", "isAdvanced", "motionhint", "transform", "style"];
  expect(messages).toEqual(keys.map((key) => expect.stringContaining(`has no option "${key}"`)));
  expect(await page.getByRole("alert").innerText()).toBe(messages[0]);
});
