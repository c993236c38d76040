import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { unzipSync, zipSync } from "fflate";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { meshXml, modelXml, pack3mf } from "../models/3mf-files.js";
import { toCollada, toStep } from "../models/encoded-files.js";
import { toIfc } from "../models/ifc-files.js";
import { toBinaryStl, toGltfParts, toObj } from "../support/model-files.js";
import { boxShape, bracketShape, mergeShapes, scaleShape } from "../support/shapes.js";
import { useTempFolders } from "../support/temp-folder.js";
import { useBrowser } from "./support/browser.js";
import { BLOCKS } from "./support/object.js";

const CLI = "dist/node/cli.js";
/** The filmed object at 400 × 720 pixels, with a yellow band at the top and a magenta one at the bottom. */
const PORTRAIT_VIDEO = "test/browser/support/portrait.webm";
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

function writeFolder(files) {
  const folder = newFolder();
  for (const [path, content] of Object.entries<string | Uint8Array>(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** As from the file manager, which is the only way to drop a folder. */
async function dropPath(page, path) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 50, y: 50, data });
  }
}

const drop = (page, name, bytes) => dropPath(page, join(writeFolder({ [name]: bytes }), name));

async function exportFrom(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download zip")]);
  return writeFolder(unzipSync(readFileSync(await download.path())));
}

/** Does what `npm install` would, with this checkout's packages in place of downloads, and gives the address of `npm start`. */
async function startExport(folder) {
  const { dependencies, devDependencies, scripts } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const { "babylon-model-tracker": archive, ...others } = { ...dependencies, ...devDependencies };
  const modules = join(folder, "node_modules");
  mkdirSync(modules);
  expect(spawnSync("tar", ["-xzf", archive.replace("file:", "")], { cwd: folder }).status).toBe(0);
  const manifest = JSON.parse(readFileSync(join(folder, "package/package.json"), "utf8"));
  renameSync(join(folder, "package"), join(modules, manifest.name));
  for (const name of Object.keys({ ...others, ...manifest.dependencies })) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(modules, name), "junction");
  }
  expect(scripts.start).toBe("vite");
  const flags = ["--host", "127.0.0.1", "--port", "0"];
  const env = { ...process.env, NO_COLOR: "1" };
  const app = spawn(process.execPath, [join(modules, "vite/bin/vite.js"), ...flags], { cwd: folder, env });
  onTestFinished(() => void app.kill());
  let printed = "";
  app.stdout.on("data", (text) => (printed += text));
  await expect.poll(() => printed).toMatch(/http:\S+\s/);
  return /http:\S+/.exec(printed)[0];
}

/** How many pixels of the view have a colour that passes the test. */
async function countPixels(page, passes) {
  const picture = sharp(await page.locator("#view").screenshot());
  const data = await picture.removeAlpha().raw().toBuffer();
  return data.filter((red, i) => i % 3 === 0 && passes(red, data[i + 1], data[i + 2])).length;
}

/** The lowest green handle of the gizmo, which ends the polar angle. */
async function findHandle(page) {
  const { data, info } = await sharp(await page.screenshot())
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const pixel = data.lastIndexOf(Buffer.from("3df06a", "hex")) / 3;
  return pixel < 0 ? undefined : [pixel % info.width, Math.floor(pixel / info.width) - 4];
}

test("the server gives the page alone, and names a port that is taken or wrong", async () => {
  expect((await fetch(`${address}package.json`)).status).toBe(404);
  expect(runCli("studio", "--port", new URL(address).port).stderr).toContain("is in use");
  expect(runCli("studio", "--port", "many").status).toBe(2);
});

describe("with a camera", () => {
  const { openPage } = useBrowser();

  test("a dropped model's texture shows on the simulated object, which is tracked", async () => {
    const page = await openPage(address, { viewport: { width: 900, height: 700 } });
    const faces = toObj(bracketShape()).replace(/^f .*/gm, (face) => face.replace(/\d+/g, "$&/1"));
    const magenta = sharp({ create: { width: 4, height: 4, channels: 3, background: "#ff00ff" } });
    const files = {
      "a.obj": `mtllib a.mtl\nusemtl paint\nvt 0.5 0.5\n${faces}`,
      "a.mtl": "newmtl paint\nmap_Kd maps/a.png",
      "maps/a.png": await magenta.png().toBuffer(),
    };
    await dropPath(page, writeFolder(files));
    // A WebGL canvas can be read only in the frame that drew it, so every frame is looked at.
    const showsMagenta = page.waitForFunction(() => {
      const pen = new OffscreenCanvas(200, 200).getContext("2d");
      pen.drawImage(document.querySelector("canvas"), 0, 0, 200, 200);
      const { data } = pen.getImageData(0, 0, 200, 200);
      return data.filter((red, i) => i % 4 === 0 && Math.min(red, data[i + 2]) > 2 * data[i + 1] + 40).length > 200;
    });
    await expect(showsMagenta).resolves.toBeDefined();
    await whenTracked(page);
  });

  test("a dropped STL and a recording become a project that the command line tracks", async () => {
    const page = await openPage(address, { viewport: { width: 900, height: 700 } });
    await drop(page, "Träger #1.STL", toBinaryStl(scaleShape(bracketShape(), 1000)));
    await page.getByText("12 × 7 × 8 cm").waitFor();
    await page.getByLabel("Up axis").selectOption("+z");
    await whenTracked(page);
    await page.getByLabel("Quality to stay", { exact: true }).fill("0.4");
    await page.getByLabel("WorkSpaces", { exact: true }).check();
    await page.getByLabel("Polar length").fill("70");
    await press(page, "Record");
    await page.getByRole("button", { name: /^Stop \(\d\d+ frames/ }).click();
    await expect.poll(() => page.getByLabel("Image source").inputValue()).toBe("recording-1");
    await whenTracked(page);
    await page.getByLabel("Position in the footage").fill("6");
    await page.getByText(/^7 \/ \d+$/).waitFor();
    await press(page, "Play");
    await expect.poll(() => page.locator("#place").textContent()).not.toMatch(/^7 /);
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
  });

  test("a STEP file and a portrait video become an export that starts and tracks", async () => {
    const page = await openPage(address, { viewport: { width: 900, height: 700 } });
    await drop(page, "object.STEP", toStep(mergeShapes(...BLOCKS.map(({ size, centre }) => boxShape(size, centre)))));
    await dropPath(page, resolve(PORTRAIT_VIDEO));
    await page.getByRole("button", { name: "Pause" }).waitFor();
    await page.getByText("12 × 9 × 9 cm").waitFor();
    await whenTracked(page);
    expect(await countPixels(page, (red, green, blue) => Math.min(red, green) > 220 && blue < 60)).toBeGreaterThan(500);
    expect(await countPixels(page, (red, green, blue) => Math.min(red, blue) > 220 && green < 60)).toBeGreaterThan(500);
    expect(await page.locator("#warnings").innerText()).toMatch(/^The camera's lens has not been measured/);
    await expect.poll(() => page.locator("#rating").innerText()).toMatch(/top \(\+y\)/);
    expect(await page.locator("#sides li").count()).toBe(6);

    const countHatched = () => countPixels(page, (red, green, blue) => blue > 1.3 * red && red > 2 * green && red > 60);
    const whileTracked = await countHatched();
    await page.getByLabel("Quality to start", { exact: true }).fill("1");
    await press(page, "Restart");
    await page.getByLabel("Position in the footage").fill("2");
    await page.getByText("Best guess, not tracked").waitFor();
    await page.locator("#reason").getByText("minimum").waitFor();
    expect(await countHatched()).toBeGreaterThan(whileTracked + 500);
    expect(await page.locator("#place").textContent()).toBe("2.0 / 3.2 s");
    await press(page, "Make Quality to start automatic");
    await whenTracked(page);
    expect(await page.locator("#guess").isVisible()).toBe(false);

    await press(page, "Remove footage");
    const folder = await exportFrom(page);
    const names = ["object.STEP", "studio-learned.binz", "studio-workspaces.json", "target.vl"];
    expect(readdirSync(join(folder, "public")).sort()).toEqual(names);
    await page.goto("about:blank");
    await page.goto(await startExport(folder));
    await page.locator("output").getByText("tracked").waitFor();
  });
});

describe("without a camera", () => {
  const { openPage } = useBrowser("absent");

  test("a project folder is edited by keyboard at phone width, and keeps its comments", async () => {
    const text = `\ufeff{ // Line 3\r\n"type": "VisionLibTrackerConfig", "version": 1, "tracker": { "type": "modelTracker",
      "version": 1, "parameters": { "modelURI": "project-dir:cad/Bracket.obj", "metric": "m", "minQualty": 1 } } }`;
    const project = writeFolder({ "cad/bracket.obj": toObj(bracketShape()), "Job.VL": Buffer.from(text, "utf16le") });
    const page = await openPage(address, { viewport: { width: 360, height: 740 } });
    await page.getByLabel("Open folder").setInputFiles(project);
    await page.locator("#parts").getByText("%").waitFor();
    expect(await page.locator("#warnings").innerText()).toBe(
      "In Job.VL, the setting “min qualty” has no effect: it is unknown.",
    );
    const configurationIn = (folder) => readFileSync(join(folder, "public/Job.VL"), "utf8");
    const parametersIn = (folder) => JSON.parse(configurationIn(folder).replace("// Line 3", "")).tracker.parameters;
    const before = parametersIn(await exportFrom(page));

    await drop(page, "broken.stl", Buffer.from("no triangles"));
    await page.getByRole("alert").getByText("broken.stl").waitFor();
    await drop(page, "typo.vl", '{\n"type": "VisionLibTrackerConfig"\n"version": 1 }');
    await page.getByRole("alert").getByText("typo.vl is damaged, or has a typing mistake. Ask").waitFor();
    await drop(page, "broken.zip", "no archive");
    await page.getByRole("alert").getByText("broken.zip cannot be unpacked").waitFor();
    await press(page, "Close");
    expect(await page.getByRole("alert").count()).toBe(0);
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

  test("a format that settles its unit is not guessed at, and a missing importer is explained", async () => {
    const page = await openPage(address, { viewport: { width: 360, height: 480 } });
    const sizeOf = async (files, size) => {
      await dropPath(page, writeFolder(files));
      await page.locator("#size").getByText(size, { exact: true }).waitFor();
    };
    const cube = readFileSync("node_modules/occt-import-js/test/testfiles/cube-10x10mm/Cube 10x10.igs");
    await sizeOf({ "screw.stp": toStep(boxShape([5, 4, 3])) }, "0.5 × 0.4 × 0.3 cm");
    await sizeOf({ "cube.IGS": cube, "wall.ifc": toIfc([{ mesh: boxShape([12000, 300, 2500]) }]) }, "12 × 0.3 × 2.5 m");
    const model = modelXml(`<object id="1">${meshXml(boxShape([2, 1, 1]))}</object>`, '<item objectid="1"/>');
    await sizeOf({ "inches.3mf": pack3mf(model) }, "5.08 × 2.54 × 2.54 cm");
    expect(await page.getByText("The unit is a guess").isVisible()).toBe(false);
    await sizeOf({ "bracket.dae": toCollada(bracketShape()), "notes.xml": "<notes/>" }, "12 × 7 × 8 cm");
    expect(await page.getByText("The unit is a guess").isVisible()).toBe(true);

    await page.route("**/occt-import-js.js", (route) => route.fulfill({ status: 404 }));
    await page.reload();
    await drop(page, "cube.igs", cube);
    await page.getByRole("alert").getByText("cube.igs needs a free add-on").waitFor();
    expect(await page.getByRole("alert").innerText()).not.toMatch(/npm|Importer|TrackingManager/);
  });

  test("a folder from Unity opens as the tracker reads it, takes footage, and comes back from its export", async () => {
    const { json, binary } = toGltfParts(bracketShape());
    const models = [
      { name: "bracket", uri: "cad:bracket.gltf" },
      { name: "absent", uri: "absent.obj", enabled: false },
      { name: "seam", uri: "seam.obj", useLines: true },
    ];
    // With z up, and far from where the simulated camera usually starts.
    const initPose = { t: [0.03, 0.02, 0.4], r: [0.8, 0.33, -0.19, 0.46] };
    const workSpaces = {
      type: "VisionLibWorkSpacesConfig",
      version: 1,
      workSpaces: [{ type: "Simple", rollAngleRange: 35 }],
    };
    const project = writeFolder({
      "VisionLib/job.vl": JSON.stringify({
        type: "VisionLibTrackerConfig",
        version: 1,
        schemes: { cad: "streaming-assets-dir:VisionLib/new" },
        tracker: { type: "modelTracker", version: 1, parameters: { models, initPose, initDataURI: "old.binz" } },
      }),
      "VisionLib/old.binz": "damaged learned data",
      "VisionLib/bracket.gltf": "an older file of the same name",
      "VisionLib/new/bracket.gltf": JSON.stringify({ ...json, buffers: [{ ...json.buffers[0], uri: "100%25.bin" }] }),
      "VisionLib/new/100%.bin": binary,
      "VisionLib/Studio-WorkSpaces.JSON": `// Edited\n${JSON.stringify(workSpaces)}`,
      "VisionLib/seam.obj": "v 0 0 0\nv 0.002 0 0\nl 1 2\n",
    });
    const page = await openPage(address, { viewport: { width: 480, height: 640 } });
    const sourceBecomes = (name) => expect.poll(() => page.getByLabel("Image source").inputValue()).toBe(name);
    await dropPath(page, join(project, "VisionLib"));
    await page.getByText("12 × 7 × 8 cm").waitFor();
    expect(await page.getByLabel("Up axis").inputValue()).toBe("+z");
    await whenTracked(page);
    await page.getByText("Learned.").waitFor();

    await dropPath(page, writeFolder({ "1.PNG": await page.screenshot() }));
    await drop(page, "damaged.mp4", "no video");
    await page.getByRole("alert").getByText("damaged.mp4").waitFor();
    await sourceBecomes("images-1");
    await page.getByLabel("Image source").selectOption("camera-1");

    await page.getByLabel("WorkSpaces", { exact: true }).check();
    await expect.poll(() => findHandle(page)).toBeDefined();
    const [x, y] = await findHandle(page);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y - 40, { steps: 2 });
    await page.mouse.up();
    const polarLength = await page.getByLabel("Polar length").inputValue();
    expect(Number(polarLength)).toBeLessThan(85);

    const contentOf = (folder) => {
      const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => /\.\w+$/.test(path));
      return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path))]));
    };
    const folder = await exportFrom(page);
    const exported = contentOf(folder);
    expect(Object.keys(exported).join()).not.toContain("damaged");
    // The command line plays the footage, although the camera was chosen last.
    expect(runCli("track", join(folder, "public/StreamingAssets/VisionLib/job.vl")).stdout).toContain('"frame":0');

    for (const path of [folder, join(writeFolder({ "job.zip": zipSync(exported) }), "job.zip")]) {
      await page.getByLabel("Image source").selectOption("camera-1");
      await dropPath(page, path);
      await sourceBecomes("images-1");
      const again = contentOf(await exportFrom(page));
      expect(Object.keys(again)).toEqual(Object.keys(exported));
      expect(Object.keys(again).filter((name) => !again[name].equals(exported[name]))).toEqual([]);
    }
    await page.getByLabel("WorkSpaces", { exact: true }).check();
    expect(await page.getByLabel("Polar length").inputValue()).toBe(polarLength);
    expect(await page.getByLabel("Roll range").inputValue()).toBe("35");
  });
});
