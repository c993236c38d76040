import { build } from "esbuild";
import { beforeAll, expect, inject, test } from "vitest";
import { toPng } from "../support/footage.js";
import { posterPicture } from "../support/poster.js";
import { useBrowser } from "./support/browser.js";

const { openPage } = useBrowser("absent");
let script: string;

beforeAll(async () => {
  const entryPoints = ["test/browser/support/xr-lab.ts"];
  const { outputFiles } = await build({ entryPoints, bundle: true, minifyWhitespace: true, write: false });
  script = outputFiles[0].text;
});

async function openXRLab(kind: string, rightHanded: boolean) {
  const page = await openPage(`${inject("origin")}/pictures/`, { viewport: { width: 240, height: 180 } });
  await page.addScriptTag({ content: script });
  await page.evaluate((given) => globalThis.openXRLab(...given), [kind, rightHanded]);
  return page;
}

test.each([
  { kind: "phone", object: "tracked mesh", path: "camera-access", rightHanded: false, camerasOn: 0 },
  { kind: "phone", object: "Model Target", path: "camera-access", rightHanded: true, camerasOn: 0 },
  { kind: "headset", object: "Model Target", path: "getUserMedia", rightHanded: false, camerasOn: 1 },
])("on a $kind a $object stays put in the XR world, seen or not", async (device) => {
  const page = await openXRLab(device.kind, device.rightHanded);
  const isModelTarget = device.object === "Model Target";
  await page.evaluate((given) => lab.start(given), isModelTarget);

  const entered = await page.evaluate(async () => {
    lab.states.length = 0;
    await lab.xr.enterAsync();
    await lab.holdUntil("tracked");
    const { states, imageWidth, xr } = lab;
    return {
      states,
      imageWidth,
      path: xr.feature.cameraPath,
      camerasOn: lab.camerasOn(),
      image: lab.showsBackground(),
    };
  });
  const { path, camerasOn } = device;
  expect(entered).toEqual({ states: ["tracked"], imageWidth: 640, path, camerasOn, image: false });

  const walk = await page.evaluate(async () => {
    lab.errors = [];
    await lab.move("around", 2.2, 48);
    const whileSeen = [...lab.states];
    await lab.move("away", 1.2, 6);
    await lab.holdUntil("device");
    await lab.move("around", 2.8, 6);
    await lab.move("away", 0, 6);
    await lab.holdUntil("tracked");
    return { whileSeen, states: lab.states, statuses: lab.statuses, errors: lab.errors, lag: lab.furthestLag };
  });
  expect(walk.whileSeen).toEqual(["tracked"]);
  expect(walk.states.filter((state) => state !== "critical")).toEqual(["tracked", "device", "tracked"]);
  const statuses = walk.statuses.filter((status) => !["NO_POSE", "LIMITED"].includes(status));
  expect(statuses).toEqual(isModelTarget ? ["TRACKED", "EXTENDED_TRACKED", "TRACKED"] : []);
  // Placed by the pose at the time of the result, the object would have been this far off.
  expect(walk.lag).toBeGreaterThan(0.02);
  expect(walk.errors.length).toBeGreaterThan(60);
  expect(Math.max(...walk.errors)).toBeLessThan(0.01);

  const left = await page.evaluate(async () => {
    lab.states.length = 0;
    await lab.xr.exitAsync();
    await lab.holdUntil("tracked");
    return { states: lab.states, isInXR: lab.xr.isInXR, camerasOn: lab.camerasOn(), image: lab.showsBackground() };
  });
  expect(left).toEqual({ states: ["tracked"], isInXR: false, camerasOn: 1, image: true });

  const refused = await page.evaluate(async () => {
    const outcome = await lab.xr.enterAsync({ requiredFeatures: ["light-estimation"] }).catch(() => "refused");
    await lab.holdUntil("tracked");
    return { outcome, camerasOn: lab.camerasOn(), image: lab.showsBackground() };
  });
  expect(refused).toEqual({ outcome: "refused", camerasOn: 1, image: true });

  // The next session has another origin.
  const again = await page.evaluate(async () => {
    lab.origin = Matrix.RotationY(1).multiply(Matrix.Translation(1, 0, 2));
    lab.place();
    await lab.xr.enterAsync();
    await lab.holdUntil("tracked");
    lab.tracking.stopTracking();
    return { states: lab.states, error: lab.errors.at(-1), camerasOn: lab.camerasOn(), issues: lab.issues };
  });
  expect(again).toEqual({ states: ["tracked"], error: expect.any(Number), camerasOn: 0, issues: [] });
  expect(again.error).toBeLessThan(0.01);
});

test("on a phone a poster stays put in the XR world, seen or not", async () => {
  const page = await openXRLab("phone", true);
  const imageURI = `data:image/png;base64,${(await toPng(posterPicture(1))).toString("base64")}`;
  const { states, errors } = await page.evaluate(
    async (options) => {
      await lab.start(false, options);
      await lab.xr.enterAsync();
      await lab.holdUntil("tracked");
      lab.errors = [];
      lab.states.length = 0;
      await lab.move("around", 0.1, 12);
      await lab.move("away", 1.2, 6);
      await lab.holdUntil("device");
      await lab.move("away", 0, 6);
      await lab.holdUntil("tracked");
      return { states: lab.states, errors: lab.errors };
    },
    { imageURI, realWidth: 240 },
  );
  expect(states.filter((state) => state !== "critical")).toEqual(["tracked", "device", "tracked"]);
  expect(errors.length).toBeGreaterThan(24);
  expect(Math.max(...errors)).toBeLessThan(0.01);
});

test("with movesCamera the object keeps its place in the scene, and the XR world moves to it", async () => {
  const page = await openXRLab("phone", false);
  const seen = await page.evaluate(async () => {
    lab.node.position.set(3, 1, 2);
    const place = () => String(lab.node.computeWorldMatrix(true).m);
    const before = place();
    await lab.start(false, { movesCamera: true, display: "outline" });
    const errors = [lab.viewError()];
    await lab.xr.enterAsync();
    await lab.holdUntil("tracked");
    await lab.move("around", 1.2, 18);
    errors.push(lab.viewError());
    const stays = place() === before;
    await lab.xr.exitAsync();
    await lab.holdUntil("tracked");
    return { stays, error: Math.max(...errors, lab.viewError()), parent: lab.xr.experience.camera.parent };
  });
  expect(seen).toEqual({ stays: true, error: expect.closeTo(0, 1.7), parent: null });
});

test("a headset's built-in focal length is refined", async () => {
  const page = await openXRLab("headset", false);
  const focals = await page.evaluate(async () => {
    lab.lens = { width: 640, height: 480, fx: 0.78, fy: (0.78 * 4) / 3, cx: 0.5, cy: 0.5 };
    lab.givenLens = undefined;
    await lab.start();
    const seen = [];
    lab.tracking.onIntrinsicDataObservable.add(({ fx, width }) => seen.push(fx / width));
    await lab.xr.enterAsync();
    await lab.holdUntil("tracked");
    await lab.move("around", 1.2, 90);
    return { least: Math.min(...seen), last: seen.at(-1) };
  });
  expect(focals).toEqual({ least: expect.closeTo(870.6 / 1280, 1.5), last: expect.closeTo(0.78, 1.2) });
});

test("there is no AR for an engine that could not enter it", async () => {
  const page = await openXRLab("phone", false);
  const offers = await page.evaluate(async () => {
    const hasAR = async () => (await TrackingXR.createAsync(lab.tracking)).support.ar;
    const withWebGL = await hasAR();
    Object.defineProperty(lab.engine, "isWebGPU", { value: true });
    return [withWebGL, await hasAR()];
  });
  expect(offers).toEqual([true, false]);
});

test("without WebXR the app keeps the camera view, and its own device poses carry the object", async () => {
  const page = await openXRLab("desktop", false);
  const fallback = await page.evaluate(async () => {
    await TrackingXR.createAsync(lab.tracking, { polyfill: false });
    const hadXR = "xr" in navigator;
    lab.tracking.getDevicePose = () => lab.devicePose();
    await lab.start();
    const entered = await lab.xr.enterAsync();
    return { hadXR, hasXR: "xr" in navigator, ar: lab.xr.support.ar, entered, image: lab.showsBackground() };
  });
  expect(fallback).toEqual({ hadXR: false, hasXR: true, ar: false, entered: false, image: true });

  const states = await page.evaluate(async () => {
    await lab.move("away", 1.2, 1);
    await lab.holdUntil("device");
    await lab.tracker.resetGlobalObjectPoseAsync();
    await lab.tracker.resetHardAsync();
    await lab.holdUntil("lost");
    await lab.tracker.setGlobalObjectPoseAsync({ t: [300, 900, -700], q: [0, Math.sin(0.2), 0, Math.cos(0.2)] });
    await lab.holdUntil("device");
    const up = { x: 0, y: 1, z: 0 };
    await lab.tracker.set1DRotationConstraintAsync({ up_world: up, up_model: up, center_model: { x: 0, y: 0, z: 0 } });
    lab.view = { around: 1.8, away: 0 };
    await lab.holdUntil("tracked");
    await lab.tracker.disableConstraintsAsync();
    return lab.states;
  });
  expect(states.at(-1)).toBe("tracked");

  const refusal = (cameraProfile) =>
    page.evaluate((given) => TrackingXR.createAsync(lab.tracking, given).catch(String), { cameraProfile });
  const misspelt = await page.evaluate(() => TrackingXR.createAsync(lab.tracking, { profile: {} }).catch(String));
  expect(misspelt).toContain('has no option "profile"');
  expect(await refusal({ eye: "middle" })).toContain("cameraProfile.eye");
  expect(await refusal({ offset: { t: [0, 0] } })).toContain("cameraProfile.offset");
  expect(await refusal({ lag: 3 })).toContain('cameraProfile has no option "lag"');
});
