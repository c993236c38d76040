import { decode } from "fast-png";
import { expect, test } from "vitest";
import { memoryStore, mesh, openAutoInit } from "../support/auto-init-session.js";
import { boxShape, scaleShape } from "../support/shapes.js";
import { SMALL_WORKSPACE } from "../support/workspaces.js";

test("a second run loads what the first learned, also after resetInitData", async () => {
  const first = await openAutoInit();
  expect(await first.learn()).toMatchObject({ fromCache: false });
  expect([...first.store.files.keys()]).toEqual([
    expect.stringMatching(/^local-storage-dir:\/VisionLib\/AutoInit\/initData_\w+\.binz$/),
  ]);
  const second = await openAutoInit({ platform: { store: first.store } });
  expect(await second.learn()).toMatchObject({ fromCache: true });
  expect(await second.see()).toEqual(await first.see());
  await second.run("resetInitData");
  expect(await second.find()).toBe("lost");
  expect(await second.learn()).toMatchObject({ fromCache: true });
  expect(await second.find()).toBe("tracked");
  expect(second.states).toEqual(["PREPARING", "READY", "INACTIVE", "PREPARING", "READY"]);
});

test("whatever changes the result changes the key", async () => {
  const store = memoryStore();
  const withPart = (part) => ({ options: { meshes: [{ name: "a", mesh }, part] } });
  const inner = { name: "b", mesh: boxShape([0.01, 0.01, 0.01]) };
  const cases = [
    [{}],
    [{}, { ...SMALL_WORKSPACE, rollAngleRange: 30 }],
    [{}, { ...SMALL_WORKSPACE, transformation: { r: [0, 0.1, 0, 1] } }],
    [{ parameters: { metric: "dm" } }],
    [{ parameters: { autoInit: { laplaceThreshold: 3 } } }],
    [{ parameters: { autoInit: { normalThreshold: 1 } } }],
    [withPart(inner)],
    [withPart({ ...inner, occluder: true })],
    [withPart({ ...inner, mesh: scaleShape(inner.mesh, 1.1) })],
  ];
  for (const [setup, workSpace = SMALL_WORKSPACE] of cases) {
    await (await openAutoInit({ ...setup, platform: { store } })).learn(workSpace);
  }
  expect(store.files.size).toBe(cases.length);
});

test("a damaged cache is learned again and repaired", async () => {
  const { store, learn, run, issues } = await openAutoInit();
  await learn();
  for (const bytes of store.files.values()) bytes[100] ^= 1;
  for (const fromCache of [false, true]) {
    await run("resetInitData");
    expect(await learn()).toMatchObject({ fromCache });
  }
  expect(issues).toMatchObject([{ code: 98, level: 1, message: expect.stringMatching(/initData_.*damaged/) }]);
});

test("a store that is unavailable and full costs only warnings", async () => {
  const store = { read: () => Promise.reject(new Error("blocked")), write: () => Promise.reject(new Error("full")) };
  const { learn, find, issues } = await openAutoInit({ platform: { store } });
  await learn();
  expect(await find()).toBe("tracked");
  expect(issues.map(({ message }) => message)).toEqual([
    expect.stringMatching(/blocked/),
    expect.stringMatching(/full/),
  ]);
});

test.each([
  ["local_storage_dir:my cache", "local-storage-dir:/my%20cache/", []],
  ["project-dir:cache/", "file:///project/cache/", []],
  ["../elsewhere", "local-storage-dir:/VisionLib/AutoInit/", [97]],
  ["/project-two", "local-storage-dir:/VisionLib/AutoInit/", [97]],
])("cacheDir %s", async (cacheDir, folder, codes) => {
  const { session, learn, store } = await openAutoInit({ parameters: { autoInit: { cacheDir } } });
  await learn();
  expect([...store.files.keys()].map((url) => url.split("initData_")[0])).toEqual([folder]);
  expect(session.warnings.map(({ code }) => code)).toEqual(codes);
});

test("a path cannot climb out of local storage", async () => {
  const parameters = { autoInit: { writeDebugPath: "local-storage-dir:/a/%2e%2e/../b" } };
  await expect(openAutoInit({ parameters })).rejects.toThrow(/writeDebugPath leads out of local storage/);
});

test("debug images show each pose's edges, and the thresholds' effect", async () => {
  const whiteIn = async (autoInit, url) => {
    const { learn, store } = await openAutoInit({ parameters: { autoInit: { writeDebug: true, ...autoInit } } });
    const { poseCount } = await learn();
    expect(store.files.size).toBe(poseCount + 1);
    return decode(store.files.get(url)).data.filter((grey) => grey > 0).length;
  };
  const all = await whiteIn({}, "local-storage-dir:/VisionLib/AutoInit/DebugImages_0/EdgeImage_3.png");
  const path = { writeDebugPath: "debug/edge-", normalThreshold: 1000 };
  const steps = await whiteIn(path, "file:///project/debug/edge-0_3.png");
  const outline = await whiteIn({ ...path, laplaceThreshold: 1000 }, "file:///project/debug/edge-0_3.png");
  expect(all).toBeGreaterThan(steps);
  expect(steps).toBeGreaterThan(outline);
  expect(outline).toBeGreaterThan(0);
});
