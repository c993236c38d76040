import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { toBinaryStl, toObj } from "../support/model-files.js";
import { bracketShape, scaleShape } from "../support/shapes.js";
import { useTempFolders } from "../support/temp-folder.js";
import { useBrowser } from "./support/browser.js";

const CLI = "dist/node/cli.js";
const newFolder = useTempFolders();
let server: ChildProcess;
let address: string;

beforeAll(async () => {
  server = spawn(process.execPath, [CLI, "studio", "--port", "0"]);
  [address] = /http:\S+/.exec(String(await once(server.stdout, "data")));
});
afterAll(() => server?.kill());

const runCli = (...args) => spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8" });
const whenTracked = (page) => page.locator('#state[data-state="tracked"]').waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

async function exportFrom(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download zip")]);
  const folder = newFolder();
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync(await download.path())))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

test("the server gives the page alone, and names a port that is taken or wrong", async () => {
  expect((await fetch(`${address}package.json`)).status).toBe(404);
  expect(runCli("studio", "--port", new URL(address).port).stderr).toContain("is in use");
  expect(runCli("studio", "--port", "many").status).toBe(2);
});

describe("with a camera", () => {
  const { openPage } = useBrowser();

  test("a dropped STL becomes a project that the command line tracks and whose code runs", async () => {
    const page = await openPage(address, { viewport: { width: 900, height: 700 } });
    await drop(page, "Träger #1.STL", toBinaryStl(scaleShape(bracketShape(), 1000)));
    await page.getByText("12 × 7 × 8 cm").waitFor();
    await page.getByLabel("Up axis").selectOption("+z");
    await whenTracked(page);
    await page.getByLabel("Quality to stay", { exact: true }).fill("0.4");
    await page.getByLabel("WorkSpaces", { exact: true }).check();
    await page.getByLabel("Polar length").fill("70");
    await press(page, "Learn");
    await page.getByText(/\d+ poses learned/).waitFor();
    await press(page, "Record");
    await page.getByRole("button", { name: /^Stop \(\d\d+ frames/ }).click();
    await expect.poll(() => page.getByLabel("Image source").inputValue()).toBe("recording-1");
    await whenTracked(page);
    const folder = await exportFrom(page);

    const read = (path) => JSON.parse(readFileSync(join(folder, "public", path), "utf8"));
    expect(read("target.vl").tracker.parameters).toMatchObject({ metric: "mm", minTrackingQuality: 0.4 });
    const [{ upVector, origin }] = read("studio-workspaces.json").workSpaces;
    expect([upVector, origin.parameters.sphereThetaLength]).toEqual([[0, 0, 1], 70]);
    // With the init pose turned away, only the learned data can find the object.
    for (const overrides of ["", "?tracker.parameters.initPose.q=[0,1,0,0]"]) {
      const { stdout, stderr } = runCli("track", join(folder, "public/target.vl") + overrides);
      const frames = stdout.trim().split("\n");
      expect(stderr).toBe("");
      expect(frames.length).toBeGreaterThanOrEqual(10);
      expect(JSON.parse(frames.at(-1)).state).toBe("tracked");
    }

    const { outputFiles } = await build({
      stdin: { contents: readFileSync(join(folder, "main.js"), "utf8"), resolveDir: resolve(".") },
      external: ["@babylonjs/gui/*"],
      bundle: true,
      format: "esm",
      write: false,
    });
    await page.route(`${address}app/**`, (route) => {
      const path = decodeURIComponent(new URL(route.request().url()).pathname.slice("/app/".length));
      if (path === "main.js") return route.fulfill({ contentType: "text/javascript", body: outputFiles[0].text });
      return route.fulfill({ path: join(folder, path ? `public/${path}` : "index.html") });
    });
    await page.goto(`${address}app/`);
    await expect.poll(() => page.locator("output").textContent()).toMatch(/^(lost|critical|tracked)$/);
  });
});

describe("without a camera", () => {
  const { openPage } = useBrowser("absent");

  test("a project folder is edited by keyboard at phone width, and keeps its comments", async () => {
    const project = newFolder();
    mkdirSync(join(project, "cad"));
    writeFileSync(join(project, "cad/bracket.obj"), toObj(bracketShape()));
    const text = `\ufeff{ // Line 3\r\n"type": "VisionLibTrackerConfig", "version": 1, "tracker": { "type": "modelTracker",
      "version": 1, "parameters": { "modelURI": "project-dir:cad/Bracket.obj", "metric": "m" } } }`;
    writeFileSync(join(project, "Job.VL"), Buffer.from(text, "utf16le"));
    const page = await openPage(address, { viewport: { width: 360, height: 740 } });
    await page.getByLabel("Open folder").setInputFiles(project);
    await page.locator("#parts").getByText("%").waitFor();
    const configurationIn = (folder) => readFileSync(join(folder, "public/Job.VL"), "utf8");
    const parametersIn = (folder) => JSON.parse(configurationIn(folder).replace("// Line 3", "")).tracker.parameters;
    const before = parametersIn(await exportFrom(page));

    await drop(page, "broken.stl", Buffer.from("no triangles"));
    await page.getByRole("alert").getByText("broken.stl").waitFor();
    await page.getByLabel("Image source").selectOption("camera-1");
    await page.getByRole("alert").getByText("Without a camera").waitFor();
    await page.getByLabel("Init pose", { exact: true }).check();
    await page.locator("#view").press("Shift+ArrowRight");
    await page.getByLabel("as an occluder").press("Space");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

    const folder = await exportFrom(page);
    const { initPose, models } = parametersIn(folder);
    expect(configurationIn(folder)).toContain("// Line 3");
    expect(initPose.t[0]).toBeGreaterThan(before.initPose.t[0]);
    expect(models).toMatchObject([{ uri: "project-dir:cad/Bracket.obj", occluder: true }]);
  });
});
