import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openTracker } from "../../src/node/index.js";
import { BOARD_CAMERA, renderBoards } from "../support/chessboard.js";
import { writeConfiguration } from "../support/footage.js";
import { useTempFolders } from "../support/temp-folder.js";

const tempFolder = useTempFolders();
const BOARDS = renderBoards();

async function open(parameters = {}) {
  const folder = tempFolder();
  const source = { type: "inject", data: { deviceID: "Kamera ß" } };
  const tracker = await openTracker(await writeConfiguration(folder, "cameraCalibration", parameters, source));
  onTestFinished(() => tracker.close());
  return { folder, tracker, send: (name, param) => tracker.command({ name, param }) };
}

test("run, optimize, getResults and write give the camera", async () => {
  const { folder, tracker, send } = await open();
  await tracker.nextFrame(BOARDS[0]);
  expect(await send("getProgress")).toMatchObject({ isCollecting: false, seesBoard: true, views: 0 });
  await expect(send("optimize")).rejects.toThrow("send run");
  await send("run");
  for (const board of BOARDS) expect(await tracker.nextFrame(board)).toEqual([]);
  expect(await send("getProgress")).toMatchObject({ progress: 1 });
  await send("optimize");
  const result = await send("getResults");
  expect(result.deviceID).toBe("Kamera ß");
  expect((result.intrinsicsDist.fx * BOARD_CAMERA.width) / BOARD_CAMERA.fx).toBeCloseTo(1, 2);
  await send("write", { uri: "project-dir:camera.json" });
  expect([JSON.parse(await readFile(join(folder, "camera.json"), "utf8"))].flat()).toEqual([result]);
  expect(tracker.warnings).toEqual([]);

  await send("cancel");
  await expect(send("getResults")).rejects.toMatchObject({ errorCode: 706 });
  expect(await send("optimize")).toEqual(result);
  await send("reset");
  expect(await send("getProgress")).toMatchObject({ views: 0, progress: 0 });
});

test("too few views get advice and no file, and none are kept in a pause", async () => {
  const { folder, tracker, send } = await open();
  await send("run");
  await tracker.nextFrame(BOARDS[1]);
  await send("pause");
  await tracker.nextFrame(BOARDS[2]);
  expect(await send("getProgress")).toMatchObject({ views: 1 });
  await expect(send("optimize")).rejects.toMatchObject({ errorCode: 706, message: expect.stringMatching(/views?/) });
  await expect(send("write", "camera.json")).rejects.toThrow("send optimize first");
  await expect(readFile(join(folder, "camera.json"))).rejects.toThrow("ENOENT");
});

test("a tracker's keys and commands are turned down", async () => {
  const { tracker, send } = await open({ modelURI: "pump.obj", recordOnStartup: true });
  expect(tracker.warnings.map(({ info }) => info.split(".").at(-1))).toEqual(["modelURI", "recordOnStartup"]);
  for (const name of ["resetHard", "start"]) await expect(send(name)).rejects.toThrow("which has run, pause");
});
