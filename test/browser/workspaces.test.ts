import { expect, test } from "vitest";
import { closeTo, drag, useBrowser } from "./support/browser.js";
import { expectToFollow } from "./support/screen.js";

const { openLab } = useBrowser();

test.each([false, true])("WorkSpaces around a scaled and turned glTF root; right-handed: %s", async (rightHanded) => {
  const page = await openLab({ rightHanded });
  // The file is in millimetres and the scene in metres. The root lies on its back: the file's z points up.
  const [simple, advanced] = await page.evaluate(async () => {
    const { AdvancedWorkSpace, SimpleWorkSpace, TransformNode, Vector3, WorkSpaceManager } = lab.classes;
    const root = await lab.import();
    root.scaling.scaleInPlace(0.001);
    root.parent = new TransformNode("stand", lab.scene);
    root.parent.position.set(1, 2, 3);
    root.parent.rotation.x = -Math.PI / 2;
    lab.find(root, { modelURI: "project/object.gltf" });

    // Where the real camera is: (200, 190, 290) in the file, with the file's y up.
    const mirror = lab.scene.useRightHandedSystem ? 1 : -1;
    const origin = { shape: "line", length: 0.1, position: new Vector3(mirror * 0.2, 0.29, -0.19) };
    lab.advanced = new AdvancedWorkSpace(lab.scene, { origin, destination: root, upVector: new Vector3(0, 0, -1) });
    lab.advanced.node.position.set(1, 2, 3);
    lab.simple = new SimpleWorkSpace({ polarStart: 150, polarLength: 30 });
    lab.manager = new WorkSpaceManager(lab.tracker, { workSpaces: [lab.simple, lab.advanced] });
    lab.exported = JSON.stringify(lab.manager);
    return JSON.parse(lab.exported).workSpaces;
  });
  expect(simple.upVector).toEqual([0, 0, 1]);
  expect(advanced).toMatchObject({
    upVector: [0, 1, 0],
    origin: { parameters: { planeWidth: 0, planeLength: 100, transformation: { t: closeTo([200, 190, 290], 2) } } },
    destination: {
      parameters: { boundingBoxMin: closeTo([-60, -35, -35], 2), boundingBoxMax: closeTo([60, 55, 55], 2) },
    },
  });

  const preview = await page.evaluate(() => {
    const { Vector3, WorkSpaceGizmo } = lab.classes;
    const gizmo = new WorkSpaceGizmo(lab.manager, lab.advanced);
    gizmo.previewPose(1);
    const view = lab.scene.activeCamera.getViewMatrix(true);
    const [centre, above] = [-0.01, -0.11].map((z) => Vector3.TransformCoordinates(new Vector3(1, 2.01, 3 + z), view));
    const { poseCount } = gizmo;
    gizmo.dispose();
    return {
      poseCount,
      centre: centre.asArray(),
      above: above.asArray(),
      isBack: lab.scene.activeCamera === lab.camera,
    };
  });
  expect(preview).toMatchObject({
    poseCount: 3,
    centre: closeTo([0, 0, rightHanded ? -0.388 : 0.388], 2),
    isBack: true,
  });
  expect(preview.above.slice(0, 2)).toEqual(closeTo([0, 0.089], 2));

  await page.evaluate(() => lab.start());
  await expectToFollow(page);
  const whileTracked = await page.evaluate(async () => {
    const isSame = JSON.stringify(lab.manager) === lab.exported;
    const { fromCache } = await lab.manager.learnWorkSpaceInitDataAsync();
    lab.advanced.node.scaling.x = 2;
    const { message } = await lab.failure(lab.manager.learnWorkSpaceInitDataAsync());
    return { isSame, fromCache, message, status: lab.tracker.autoInitStatus.state, issues: lab.issues };
  });
  const message = expect.stringMatching(/scaled by \(2, 1, 1\)/);
  expect(whileTracked).toEqual({ isSame: true, fromCache: true, message, status: "READY", issues: [] });
});

test("dragging a handle moves one border of the sphere", async () => {
  const page = await openLab({ size: [600, 440] });
  await page.evaluate(async () => {
    const { SimpleWorkSpace, WorkSpaceGizmo, WorkSpaceManager } = lab.classes;
    lab.find(lab.build());
    lab.aimCamera(1.5);
    lab.workSpace = new SimpleWorkSpace({ polarStart: 20, polarLength: 60, azimuthStart: 250, azimuthLength: 140 });
    lab.gizmo = new WorkSpaceGizmo(new WorkSpaceManager(lab.tracker), lab.workSpace);
  });
  const countPoses = () => page.evaluate(() => lab.gizmo.poseCount);
  /** Where a handle would be on the page, were the WorkSpace changed. */
  const locate = (name, change) =>
    page.evaluate(
      async ([name, change]) => {
        const { Vector3 } = lab.classes;
        const before = { ...lab.workSpace };
        Object.assign(lab.workSpace, change);
        await lab.snapshot();
        const handle = lab.engine._virtualScenes[0].getMeshByName(name);
        const { x, y } = Vector3.TransformCoordinates(handle.position, lab.scene.getTransformMatrix());
        Object.assign(lab.workSpace, before);
        await lab.snapshot();
        const { left, top, width, height } = lab.canvas.getBoundingClientRect();
        return [left + (width * (1 + x)) / 2, top + (height * (1 - y)) / 2];
      },
      [name, change],
    );
  const dragHandle = async (name, change) => drag(page, await locate(name, {}), await locate(name, change));
  const angles = () =>
    page.evaluate(() =>
      ["polarStart", "polarLength", "azimuthStart", "azimuthLength"].map((key) => lab.workSpace[key]),
    );

  const before = await countPoses();
  await dragHandle("polarEnd", { polarLength: 35 });
  expect(await angles()).toEqual([20, 35, 250, 140]);
  await dragHandle("azimuthStart", { azimuthStart: 5, azimuthLength: 25 });
  expect(await angles()).toEqual([20, 35, 5, 25]);
  expect(await countPoses()).toBeLessThan(before);
});

test("previews give the app's camera back, also to a start, and are refused in a pause", async () => {
  const page = await openLab();
  const seen = await page.evaluate(async () => {
    const { SimpleWorkSpace, WorkSpaceGizmo, WorkSpaceManager } = lab.classes;
    lab.follow(lab.build(), { metric: "mm" });
    lab.aimCamera();
    const manager = new WorkSpaceManager(lab.tracker, { autoStartLearning: false });
    const gizmos = [0, 1].map(() => new WorkSpaceGizmo(manager, new SimpleWorkSpace()));
    for (const gizmo of gizmos) gizmo.previewPose(3);
    await lab.tracking.createTrackerAsync({ source: "inject" });
    const isBack = lab.scene.activeCamera === lab.camera;
    const inPause = await Promise.try(() => gizmos[0].previewPose(0)).catch(String);
    return { isBack, inPause, initPose: await lab.tracker.getInitPoseAsync() };
  });
  expect(seen).toMatchObject({
    isBack: true,
    inPause: expect.stringContaining("Stop tracking"),
    initPose: { t: closeTo([0, 0, Math.hypot(200, 190, 290)], 1) },
  });
});

test("a size that a WorkSpace's shape does not have is refused", async () => {
  const page = await openLab();
  const create = (options) =>
    page.evaluate(
      (given) => Promise.try(() => void new lab.classes.AdvancedWorkSpace(lab.scene, given)).catch(String),
      options,
    );
  // A field that is no option.
  expect(await create({ node: null })).toContain('has no option "node"');
  expect(await create({ origin: { node: null } })).toContain('has no option "node"');
  expect(await create({ origin: { width: 2, length: 1 } })).toMatch(/origin is a sphere, which has no "width"/);
  expect(await create({ destination: { shape: "line", radius: 2 } })).toMatch(/a line, which has no "radius"/);
  expect(
    await create({ origin: { radius: 2, polarStart: 10 }, destination: { shape: "line", steps: 2 } }),
  ).toBeUndefined();
});
