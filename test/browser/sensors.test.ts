import { expect, test } from "vitest";
import { conjugate, rotate } from "../../src/geometry/quaternion.js";
import { closeTo, useBrowser, whenState, workersOf } from "./support/browser.js";

const { openLab } = useBrowser();

/** Starts the camera, with a record of what the tracking worker is told of each frame. */
async function startListening(options = {}) {
  const page = await openLab(options);
  await page.evaluate(async () => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.path?.[0] === "track") lab.facts = message.argumentList[1].value;
      postMessage.call(this, message, ...rest);
    };
    lab.follow(lab.build());
    await lab.start();
  });
  const devTools = await page.context().newCDPSession(page);
  const hold = (alpha, beta, gamma) =>
    devTools.send("DeviceOrientation.setDeviceOrientationOverride", { alpha, beta, gamma });
  const up = async () => {
    const attitude = await page.evaluate(() => lab.facts.attitude);
    return attitude && rotate(conjugate(attitude), [0, 1, 0]);
  };
  return { page, devTools, hold, up };
}

test("the orientation of the phone and of its screen give the camera's up", async () => {
  const { page, devTools, hold, up } = await startListening();
  await hold(30, 90, 0);
  await expect.poll(up).toEqual(closeTo([0, -1, 0], 2));
  // Flat on a table, the rear camera looks down.
  await hold(30, 0, 0);
  await expect.poll(up).toEqual(closeTo([0, 0, -1], 2));
  // With its top to the left, and then with the screen turned to suit.
  await hold(30, 0, -89.9);
  await expect.poll(up).toEqual(closeTo([1, 0, 0], 2));
  const screenOrientation = { type: "landscapePrimary", angle: 90 };
  await devTools.send("Emulation.setDeviceMetricsOverride", {
    width: 640,
    height: 480,
    deviceScaleFactor: 1,
    mobile: true,
    screenOrientation,
  });
  await hold(31, 0, -89.9);
  await expect.poll(up).toEqual(closeTo([0, -1, 0], 2));
  // None of that is true of the footage.
  await whenState(page, "tracked");

  await page.evaluate(() => void Object.assign(lab.tracking, { usesMotionSensors: false }));
  await expect.poll(up).toBeUndefined();
});

test("sensors that need a tap are never asked for unbidden, and a refusal is an answer", async () => {
  const { page, up } = await startListening();
  const answers = await page.evaluate(async () => {
    const given = [
      () => Promise.reject(new DOMException("", "NotAllowedError")),
      async () => "denied",
      async () => "granted",
    ];
    DeviceOrientationEvent.requestPermission = () => given.shift()();
    await lab.start();
    dispatchEvent(new DeviceOrientationEvent("deviceorientation"));
    const ask = () => lab.tracking.requestMotionSensorsAsync();
    return [given.length, await ask(), await ask(), await ask()];
  });
  expect(answers).toEqual([3, false, false, true]);
  await whenState(page, "tracked");
  expect(await up()).toBeUndefined();
});

test("with cores to spare, AutoInit's search is split among three workers", async () => {
  const page = await openLab();
  await page.evaluate(() => {
    lab.find(lab.build(), { autoInit: true });
    return lab.tracking.createTrackerAsync({ calibration: lab.calibration });
  });
  const [tracking] = await workersOf(page, "tracking");
  await tracking.evaluate(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 8 }) && undefined);
  await page.evaluate(() => lab.tracking.resumeTrackingAsync());
  await whenState(page, "tracked");
  expect(await workersOf(page, "detection")).toHaveLength(3);
  expect(await page.evaluate(() => lab.issues)).toEqual([]);
});
