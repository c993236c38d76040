import { cp, mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { bundleLab } from "../browser/support/lab-server.js";
import { ENTRY_POINTS } from "../package/support/entry-points.js";
import { install, pack, run } from "../package/support/install.js";
import { openRemoteLab } from "./support/remote-page.js";
import { expectToComposite, expectToFindAndFollow } from "./support/scenarios.js";

let folder: string;
let tarball: string;

beforeAll(async () => {
  folder = await realpath(await mkdtemp(join(tmpdir(), "model-tracker-versions-")));
  tarball = await pack(folder);
});
afterAll(() => rm(folder, { recursive: true }));

/** In the page: the parts of the other entry points that lean on Babylon most. */
async function useEveryEntryPoint() {
  const { tracking, tracker, classes, scene } = lab;
  const workSpaces = new classes.WorkSpaceManager(tracker, { workSpaces: [new classes.SimpleWorkSpace()] });
  new classes.WorkSpaceGizmo(workSpaces);
  const measuring = new classes.MeasurementManager(tracker, new classes.Measurements({ measurements: [] }));
  const xr = await classes.TrackingXR.createAsync(tracking, { polyfill: false });
  await lab.snapshot();
  // Babylon 7's GUI still has a task waiting for a texture that it has just made.
  await tracking.runTrackingOnceAsync();
  measuring.dispose();
  tracker.dispose();
  tracking.stopTracking();

  const modelTargets = new classes.ModelTargetManager(tracking);
  new classes.GuideViewDisplay(modelTargets, { mode: "3d" });
  const targets = [{ name: "blocks", model: lab.build() }];
  await modelTargets.activateAsync(await modelTargets.createDatabaseAsync({ metric: "mm", targets }));
  await lab.start({ source: lab.emptyWall() });
  while (!scene.getTransformNodeByName("guide view")) await lab.snapshot().then(() => tracking.runTrackingOnceAsync());
  await lab.snapshot();
  const [guide] = scene.getTransformNodeByName("guide view").getChildMeshes();
  return { entersXR: await xr.enterAsync(), hasEdges: guide.edgesRenderer.isEnabled };
}

describe.each(["7.54.3", "8.56.2", "9.0.0"])("an app that is installed beside Babylon %s", (version) => {
  let root: string;
  let script: Uint8Array;
  beforeAll(async () => {
    root = join(folder, version);
    await install(
      root,
      tarball,
      ["core", "gui", "loaders"].map((name) => `@babylonjs/${name}@${version}`),
    );
    for (const name of ["lab.ts", "object.ts"]) await cp(`test/browser/support/${name}`, join(root, name));
    script = await bundleLab(join(root, "lab.ts"));
  }, 600_000);

  test("finds and draws the object with WebGL, and has every entry point", async () => {
    const page = await openRemoteLab("Chromium", script);
    await expectToFindAndFollow(page, "upright.mp4");
    await expectToFindAndFollow(page, "canvas");
    await expectToComposite(page);
    expect(await page.evaluate(useEveryEntryPoint)).toEqual({ entersXR: false, hasEdges: true });
    expect(await page.evaluate(() => lab.engine.constructor.Version)).toBe(version);
  });

  test("finds and draws the object with WebGPU", async () => {
    const page = await openRemoteLab("Chromium with WebGPU", script);
    await expectToFindAndFollow(page, "canvas");
    await expectToComposite(page);
  });

  test("has types for every entry point", async () => {
    const imports = ENTRY_POINTS.map(({ specifier }) => `import "${specifier}";`);
    await writeFile(join(root, "types.ts"), imports.join("\n"));
    const flags = "--noEmit --strict --target es2022 --module preserve --types node --typeRoots".split(" ");
    const tsc = [resolve("node_modules/typescript/bin/tsc"), ...flags, resolve("node_modules/@types"), "types.ts"];
    const output = await run(root, process.execPath, ...tsc).catch(({ stdout }) => stdout);
    // Older Babylons' own declarations clash with today's DOM types.
    expect(
      output.split("\n").filter((line) => /^(types\.ts|error|node_modules\/babylon-model-tracker)/.test(line)),
    ).toEqual([]);
  });
});
