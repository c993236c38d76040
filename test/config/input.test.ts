import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { toFrameOptions } from "../../src/config/tracker-settings.js";
import { listWebFolder } from "../../src/files/web-folder.js";
import { PROJECT } from "../support/memory-files.js";
import { CALIBRATION, failure, load, messagesOf, withParameters } from "./load.js";

const loadSource = (type, data, options) =>
  load({ ...withParameters(), input: { imageSources: [{ name: "eye", type, data }] } }, options);
const LENS = { ...CALIBRATION, k1: 0.1, k2: -0.2, k3: 0.003, k4: 0.004, k5: 0.05 };

describe("sources", () => {
  test.each([
    [
      { deviceID: "Desk", position: "front", unit: 2 },
      { deviceID: "Desk", position: "front", unit: 2 },
    ],
    [{ device: "Old" }, { deviceID: "Old" }],
    [{ resolution: "default" }, {}],
    [{ resolution: "auto" }, {}],
    [{ resolution: "low" }, { resolution: { width: 640, height: 480 } }],
    [{ resolution: "medium" }, { resolution: { width: 1280, height: 720 } }],
    [{ resolution: "high" }, { resolution: { width: 1920, height: 1080 } }],
    [
      { resolution: "800x600", framerate: 60 },
      { resolution: { width: 800, height: 600 }, frameRate: 60 },
    ],
  ])("a camera with %j", async (data, expected) => {
    const { imageSource, warnings } = await loadSource("camera", data);
    expect({ imageSource, warnings }).toEqual({ imageSource: { type: "camera", ...expected }, warnings: [] });
  });

  test.each([
    "input.imageSources[0].data.useDeviceID=Desk&input.useImageSource=camera",
    'input.useDeviceID="Desk"',
    "inputs[0].type=camera&inputs[0].data.deviceID=Desk",
  ])("?%s picks a camera", async (query) => {
    expect(await load(withParameters(), { query: `?${query}` })).toMatchObject({
      imageSource: { type: "camera", deviceID: "Desk" },
      warnings: [],
    });
  });

  test("videos and injected frames", async () => {
    const video = await loadSource("video", { uri: "project_dir:a.avi", calibration: LENS });
    expect(video).toMatchObject({ imageSource: { type: "video", uri: `${PROJECT}a.avi` }, warnings: [] });
    expect(await loadSource("inject")).toMatchObject({ imageSource: { type: "inject" }, warnings: [] });
  });

  test.each([[["take/b.png", "take/a.png"]], ["take/list.txt"], ["take/list.JSON"]])(
    "the list %j keeps its order",
    async (uri) => {
      const files = {
        "take/list.txt": "\ufeff# first take\r\nb.png \r\n\r\na.png\r\n",
        "take/list.JSON": '["b.png", "a.png"]',
      };
      const { imageSource } = await loadSource(
        "imageSequence",
        { uri, ignoreImageSequenceIntrinsics: true },
        { files },
      );
      expect(imageSource.frames).toEqual([`${PROJECT}take/b.png`, `${PROJECT}take/a.png`]);
    },
  );

  test("a web folder is listed from its index page", async () => {
    const page = `<a href="?C=N">Name</a><a href="../up.png">up</a><a href="sub/">sub</a><A HREF='/take/a%20b.png'><a href="c&amp;d.png">`;
    const server = createServer((request, response) =>
      response.writeHead(request.url === "/take/" ? 200 : 403).end(page),
    );
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const origin = `http://127.0.0.1:${server.address().port}`;
    expect(await listWebFolder(`${origin}/take/`)).toEqual(["a b.png", "c&d.png"]);
    await expect(listWebFolder(`${origin}/other/`)).rejects.toThrow("HTTP 403; turn on the server's index pages");
  });
});

describe("the tracking image", () => {
  test.each([
    [{}, { maxSize: 640, distortion: undefined, refineFocalLength: true }],
    [{ trackingImageSize: 960 }, { maxSize: 960 }],
    [{ scale: 0.25 }, { maxSize: 400 }],
    [{ SmartDownsamplingDisabled: true }, { maxSize: 8192 }],
    [{ SmartDownsamplingDisabled: true, trackingImageSize: 800 }, { maxSize: 800 }],
    [{ SmartDownsamplingDisabled: true, simulateMobileRecording: true }, { maxSize: 640 }],
    [{ calibration: LENS }, { distortion: undefined, refineFocalLength: false }],
    [{ calibration: LENS, undistort: true }, { distortion: [0.1, -0.2, 0.003, 0.004, 0.05] }],
  ])("follows %j", async (data, expected) => {
    const { imageSource, parameters } = await loadSource("video", { uri: "a.mp4", ...data });
    expect(toFrameOptions(imageSource, parameters, { width: 1600, height: 900 })).toMatchObject(expected);
  });

  test("is grey without useColor", () => {
    expect([true, false].map((useColor) => toFrameOptions({}, { useColor }, CALIBRATION).grey)).toEqual([false, true]);
  });
});

describe("calibration files", () => {
  const tablet = {
    deviceID: "Tablet",
    alternativeDeviceIDs: ["Slate"],
    intrinsics: { ...CALIBRATION, fx: 0.7 },
    intrinsicsDist: LENS,
  };
  const phone = {
    deviceID: "Phone",
    alternativeDeviceIDs: null,
    intrinsics: { ...CALIBRATION, fx: 0.6, quality: "good" },
  };
  const contents = {
    "plain.json": CALIBRATION,
    "one.json": [phone],
    "all.json": [tablet, phone],
    "bad.json": { ...CALIBRATION, fx: 700 },
  };
  const files = Object.fromEntries(Object.entries(contents).map(([name, content]) => [name, JSON.stringify(content)]));

  test.each([
    [{ calibrationURI: "plain.json" }, 0.9],
    [{ calibrationURI: "one.json" }, 0.6],
    [{ calibrationURI: "all.json", deviceID: "Slate" }, 0.7],
    [{ calibrationURI: "all.json", deviceID: "Tablet", undistort: true }, 0.9],
    [{ device: "Phone" }, 0.6],
  ])("%j", async (data, fx) => {
    const additions = { calibrationDatabases: [`${PROJECT}all.json`] };
    expect(await loadSource("camera", data, { files, additions })).toMatchObject({
      imageSource: { calibration: { fx } },
      warnings: [],
    });
  });

  test("an unknown device and a missing database are warnings", async () => {
    const additions = { calibrationDatabases: [`${PROJECT}gone.json`] };
    expect(messagesOf(await loadSource("video", { uri: "a.mp4", deviceID: "Drone" }, { additions }))).toEqual([
      expect.stringContaining("gone.json: cannot be read"),
      expect.stringContaining('has no calibration for "Drone"'),
    ]);
  });

  test("a mistake is placed in its own file", async () => {
    await expect(loadSource("camera", { calibrationURI: "bad.json" }, { files })).rejects.toMatchObject(
      failure(99, "bad.json:1: calibration.fx must be"),
    );
  });
});
