import { mkdir, readdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { openTracker } from "../../src/node/index.js";
import { orbit, writeFootage } from "../support/footage.js";
import { useTempFolders } from "../support/temp-folder.js";
import { workSpacesOf } from "../support/workspaces.js";

const WORKSPACES = workSpacesOf({ type: "Simple", origin: { parameters: { sphereSamples: 4 } } });

const tempFolder = useTempFolders();
afterEach(() => vi.unstubAllEnvs());

test.each([
  "project-dir:../outside/",
  "project-dir:%2e%2e/outside/",
  "project-dir:..%2Foutside/",
  "local-storage-dir:/../outside/",
  "local-storage-dir:/%2e%2e/outside/",
  "local-storage-dir:..\\outside/",
  "capture-dir:/../../outside/",
  "ROOT/outside/",
  "project-dir:link/",
  "project-dir:link/new/folder/",
])("a configuration cannot write to %s", async (target) => {
  const root = tempFolder();
  await mkdir(join(root, "outside"));
  vi.stubEnv("MODEL_TRACKER_STORAGE", join(root, "storage"));
  const { path } = await writeFootage(join(root, "project"), { poses: orbit(1) });
  await symlink(join(root, "outside"), join(root, "project", "link"), "junction");
  const uri = encodeURIComponent(target.replace("ROOT", pathToFileURL(root).href));
  const key = "tracker.parameters.autoInit";
  const learn = async () => {
    const tracker = await openTracker(
      `${path}?${key}.cacheDir=${uri}&${key}.writeDebugPath=${uri}&${key}.writeDebug=true`,
    );
    await tracker.command({ name: "setWorkSpaces", param: WORKSPACES });
    await tracker.close();
    return tracker.warnings.map(({ message }) => message).join();
  };
  expect(await learn().catch(({ message }) => message)).toMatch(/leads out of|is outside/);
  expect(await readdir(join(root, "outside"))).toEqual([]);
  expect((await readdir(root)).filter((name) => !["project", "storage", "outside"].includes(name))).toEqual([]);
});
