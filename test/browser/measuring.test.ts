import sharp from "sharp";
import { expect, test } from "vitest";
import { transformPoint } from "../../src/geometry/pose.js";
import { drag, useBrowser } from "./support/browser.js";
import { CALIBRATION, poseAt } from "./support/object.js";

const { openLab } = useBrowser("absent");
/** Narrower than the image, which is therefore cropped. */
const SIZE = [400, 360];
/** The ends of the large block's lower front edge, 120 mm apart, and the place a quarter along it. */
const [LEFT, RIGHT, QUARTER] = [-60, 60, -30].map((x) => [x, -35, 35]);
const AXIS = ["A_x", "A_y", "B_x", "B_y"];
const FILES = {
  measurements: [{ target: "AB", function: "length", parameters: AXIS }],
  references: [{ target: "Quarter", function: "interval_reference_markers", parameters: [...AXIS, 25, 25, 1] }],
  cues: [{ cue: "Quarter", measurements: ["AB"] }],
};

/** Where the canvas truly shows a point of the object in a frame. */
function onCanvas(point, frame) {
  const { width, height, fx, fy, cx, cy } = CALIBRATION;
  const [x, y, z] = transformPoint(poseAt(frame), point);
  const zoom = SIZE[1] / height;
  return [((fx * x) / z + cx - 0.5) * width * zoom + SIZE[0] / 2, ((fy * y) / z + cy) * height * zoom];
}

const gap = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);

test("two corners picked on a tracked box give its length, and the cues follow it", async () => {
  const page = await openLab({ size: SIZE });
  const show = (frame) =>
    page.evaluate(async (frame) => {
      await lab.show(await createImageBitmap(await lab.download(`/pictures/frame_${frame}.png`)));
    }, frame);
  const shown = () => page.evaluate(() => lab.manager.format("AB"));
  const tick = () =>
    page.evaluate(async () => {
      await lab.snapshot();
      const line = lab.manager.texture.getControlByName("line Quarter/25%/0");
      const middle = (from, to) => (Number.parseFloat(from) + Number.parseFloat(to)) / 2;
      return line && [middle(line.x1, line.x2), middle(line.y1, line.y2)];
    });
  const colourAt = async ([left, top]) => {
    const png = Buffer.from((await page.evaluate(() => lab.snapshot())).split(",")[1], "base64");
    const pixel = { left: Math.floor(left), top: Math.floor(top), width: 1, height: 1 };
    return (await sharp(png).extract(pixel).removeAlpha().raw().toBuffer()).toString("hex");
  };

  await page.evaluate(async (files) => {
    document.body.style.margin = "0";
    lab.follow(lab.build());
    lab.measurements = new lab.classes.Measurements(files);
    lab.manager = new lab.classes.MeasurementManager(lab.tracker, lab.measurements);
    lab.placed = [];
    lab.manager.onPointPlacedObservable.add((name) => lab.placed.push(name));
    lab.manager.select("AB");
    await lab.start({ source: "inject" });
  }, FILES);
  await show(0);
  await tick();

  // Both clicks miss their corner, the first one off the object.
  const [left, right] = [onCanvas(LEFT, 0), onCanvas(RIGHT, 0)];
  await page.mouse.click(left[0] - 5, left[1] + 4);
  await page.mouse.click(right[0] - 4, right[1] - 6);
  expect(await page.evaluate(() => lab.placed)).toEqual(["A", "B"]);
  expect(await shown()).toBe("120.0 mm");

  const setUnit = (unit) => page.evaluate((unit) => Promise.try(() => (lab.manager.unit = unit)).catch(String), unit);
  await setUnit("cm");
  expect(await setUnit("metres")).toMatch(/unit must be one of mm, /);
  expect(await shown()).toBe("12.00 cm");
  await setUnit("mm");

  // Without snapping, the length rests on the pose.
  await page.evaluate(() => Object.assign(lab.manager, { snapToCorners: false }) && undefined);
  await drag(page, right, onCanvas([40, -25, 35], 0));
  const trueLength = Math.hypot(0.1, 0.01);
  expect(Math.abs((await page.evaluate(() => lab.measurements.get("AB"))) / trueLength - 1)).toBeLessThan(0.01);
  await page.evaluate(() => Object.assign(lab.manager, { snapToCorners: true }) && undefined);
  await drag(page, onCanvas([40, -25, 35], 0), right);

  expect(gap(onCanvas(QUARTER, 0), onCanvas(QUARTER, 10))).toBeGreaterThan(10);
  for (const frame of [0, 2, 4, 7, 10]) {
    await show(frame);
    expect(gap(await tick(), onCanvas(QUARTER, frame))).toBeLessThan(2);
  }
  expect(await colourAt(onCanvas(RIGHT, 10))).toBe("3df0a8");
  expect(await shown()).toBe("120.0 mm");

  await page.evaluate(() => Object.assign(lab.manager, { showCues: false }) && undefined);
  expect(await tick()).toBeNull();

  // On a paused frame, points beside the object are pixels of the image.
  const csv = await page.evaluate(async () => {
    const csv = lab.measurements.toCsv();
    await lab.tracking.pauseTrackingAsync();
    lab.manager.placePoints();
    return csv;
  });
  await page.mouse.click(20, 20);
  await page.mouse.click(50, 20);
  await drag(page, [50, 20], [95, 20]);
  expect(await shown()).toBe("100.0 px");

  await page.evaluate((csv) => lab.measurements.importCsv(csv), csv);
  expect(await shown()).toBe("120.0 mm");
  expect(await colourAt(onCanvas(RIGHT, 10))).toBe("3df0a8");
  await page.evaluate(() => lab.manager.dispose());
  expect(await colourAt(onCanvas(RIGHT, 10))).not.toBe("3df0a8");

  // A photograph needs no tracking. This one is shown at a tenth of its size.
  await page.evaluate(async () => {
    lab.tracking.stopTracking();
    lab.node.dispose();
    const photo = new OffscreenCanvas(4000, 3600);
    Object.assign(photo.getContext("2d"), { fillStyle: "#102030" }).fillRect(0, 0, 2000, 1800);
    lab.manager = new lab.classes.MeasurementManager(lab.scene, lab.measurements);
    lab.manager.showStill(await createImageBitmap(photo));
    lab.manager.select("AB");
    lab.manager.placePoints();
  });
  await page.mouse.click(20, 20);
  await page.mouse.click(50, 60);
  expect(await shown()).toBe("500.0 px");
  expect(await colourAt([190, 170])).toBe("102030");
});
