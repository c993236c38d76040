import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { type Footage, orbit, pixelError, writeFootage } from "../support/footage.js";
import { useTempFolders } from "../support/temp-folder.js";
import { SMALL_WORKSPACE, workSpacesOf } from "../support/workspaces.js";

const manifest = JSON.parse(await readFile("package.json", "utf8"));
const newFolder = useTempFolders();
let footage: Footage;

beforeAll(async () => {
  footage = await writeFootage(newFolder(), { poses: [...orbit(3), undefined, undefined], metric: "mm", clutter: 0 });
});

const start = (args) =>
  spawn(process.execPath, [resolve(manifest.bin["model-tracker"]), ...args], {
    cwd: footage.folder,
    env: { ...process.env, MODEL_TRACKER_STORAGE: "storage" },
  });

async function run(...args) {
  const child = start(args);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { stdout, stderr, status };
}

const linesOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const withoutTimes = (output) => linesOf(output).map(({ ms, ...line }) => line);

test("track prints one JSON line a frame, the same on every run", async () => {
  const output = await run("track", "track.vl");
  expect(output).toMatchObject({ status: 0, stderr: "" });
  const lines = linesOf(output);
  expect(lines.map(({ frame }) => frame)).toEqual([0, 1, 2, 3, 4]);
  expect(Object.keys(lines[2])).toEqual(["frame", "name", "state", "quality", "t", "q", "models", "ms"]);
  expect(pixelError(footage.mesh, lines[2], footage.poses[2])).toBeLessThan(1);
  expect(lines[4].state).not.toBe("tracked");
  expect(withoutTimes(await run("track", "track.vl"))).toEqual(withoutTimes(output));
});

test("--reset-every makes a frame start afresh", async () => {
  const lines = withoutTimes(await run("track", "track.vl", "--reset-every", "2"));
  const [alone] = withoutTimes(await run("track", "track.vl?input.imageSources[0].data.uri=frames/2.png"));
  expect(lines[2]).toEqual({ ...alone, frame: 2 });
});

test("--overlay draws the line model in the state's colour", async () => {
  const folder = join(newFolder(), "new", "overlays");
  await run("track", "track.vl", "--overlay", folder, "--reset-every", "4");
  expect(await readdir(folder)).toEqual(["00000.png", "00001.png", "00002.png", "00003.png", "00004.png"]);
  const count = async (name, colour) => {
    const pixels = await sharp(join(folder, name)).raw().toBuffer();
    return pixels.filter((_, i) => i % 3 === 0 && colour.every((value, c) => Math.abs(pixels[i + c] - value) < 25))
      .length;
  };
  expect(await count("00000.png", [0, 255, 0])).toBeGreaterThan(100);
  expect(await count("00004.png", [0, 255, 0])).toBe(0);
  expect(await count("00004.png", [255, 0, 0])).toBeGreaterThan(100);
});

test("warnings go to standard error", async () => {
  const output = await run("track", "track.vl?tracker.parameters.sparkle=1");
  expect(output.stderr).toMatch(/^model-tracker: warning: .*sparkle has no effect.*\n$/);
  expect(linesOf(output)).toHaveLength(5);
});

test("--help and --version", async () => {
  expect(await run("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--overlay DIR") });
  expect(await run("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
});

test("a reader that leaves early is no failure", async () => {
  const child = start(["track", "track.vl"]);
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
});

test.each([
  ["", 2, "No command"],
  ["track", 2, "needs a .vl file"],
  ["track track.vl --fast", 2, "Unknown option '--fast'"],
  ["track track.vl --reset-every 0", 2, 'a whole number from 1, not "0"'],
  ["track none.vl", 1, "none.vl: cannot be read: no such file"],
  ["track frames", 1, "frames: cannot be read: it is a folder"],
  ["track frames/0.png", 1, "0.png: is another kind of file"],
  ["track track.vl?tracker.parameters.modelURI=none.stl", 1, "none.stl: cannot be read"],
  ["track track.vl?input={}", 1, "needs a camera"],
  ["track track.vl --overlay frames", 1, "holds the footage"],
  ["track track.vl --overlay model.obj", 1, "the overlay folder cannot be created"],
])('"%s" fails with one clear line', async (command, status, cause) => {
  const output = await run(...command.split(" ").filter(Boolean));
  expect(output).toEqual({ status, stdout: "", stderr: expect.stringMatching(/^model-tracker: .*\n$/) });
  expect(output.stderr).toContain(cause);
});

test("--workspaces finds the object without an init pose, and learn prepares a file that does the same", async () => {
  const configuration = JSON.parse(await readFile(footage.path, "utf8"));
  delete configuration.tracker.parameters.initPose;
  await writeFile(join(footage.folder, "find.vl"), JSON.stringify(configuration));
  await writeFile(join(footage.folder, "dôme #1.json"), JSON.stringify(workSpacesOf(SMALL_WORKSPACE)));

  const learned = await run("track", "find.vl", "--workspaces", "dôme #1.json", "--reset-every", "1");
  expect(learned).toMatchObject({ status: 0, stderr: "" });
  expect(withoutTimes(learned).map(({ state }) => state)).toEqual(["tracked", "tracked", "tracked", "lost", "lost"]);
  expect(await readdir(join(footage.folder, "storage/VisionLib/AutoInit"))).toHaveLength(1);

  const shipping = "find.vl?tracker.parameters.initDataURI=app/model.binz";
  const withoutFootage = `${shipping}&input.imageSources[0].data.uri=gone/*.png`;
  const written = await run("learn", withoutFootage, "--workspaces", "dôme #1.json", "--output", "app/model.binz");
  expect(written).toEqual({ status: 0, stdout: "", stderr: expect.stringMatching(/^model-tracker: wrote app.*\n$/) });
  expect(withoutTimes(await run("track", shipping, "--reset-every", "1"))).toEqual(withoutTimes(learned));

  expect(await run("learn", "find.vl")).toMatchObject({ status: 2, stderr: expect.stringMatching(/--output/) });
  const blocked = await run("learn", "find.vl", "--workspaces", "dôme #1.json", "--output", "find.vl/a.binz");
  expect(blocked).toMatchObject({ status: 1, stderr: expect.stringMatching(/a.binz: cannot be written/) });
});

test("--overlay follows showLineModel's style, and saves debug images", async () => {
  const folder = newFolder();
  const style = 'tracker.parameters.showLineModel={"color":[0,0,255],"lineWidth":4}';
  await run("track", `track.vl?${style}&tracker.parameters.debugLevel=1`, "--overlay", folder);
  const pixels = await sharp(join(folder, "00001.png")).raw().toBuffer();
  const blue = pixels.filter((red, i) => i % 3 === 0 && red + pixels[i + 1] === 0 && pixels[i + 2] === 255);
  expect(blue.length).toBeGreaterThan(500);
  expect(await readdir(folder)).toContain("00001-debug.png");
});

test("each anchor has its own lines and its own learned file", async () => {
  const single = JSON.parse(await readFile(footage.path, "utf8"));
  const anchors = [{ name: "a" }, { name: "b/c" }];
  const parameters = { ...single.tracker.parameters, anchors, recognition: true };
  const tracker = { type: "multiModelTracker", parameters };
  await writeFile(join(footage.folder, "two.vl"), JSON.stringify({ ...single, tracker }));
  await writeFile(join(footage.folder, "two.json"), JSON.stringify(workSpacesOf(SMALL_WORKSPACE)));
  expect(linesOf(await run("track", "two.vl")).slice(0, 2)).toMatchObject([
    { frame: 0, name: "a", state: "tracked" },
    { frame: 0, name: "b/c", state: "lost" },
  ]);
  await run("learn", "two.vl", "--workspaces", "two.json", "--output", "two.binz");
  expect(await readdir(footage.folder)).toEqual(expect.arrayContaining(["two-a.binz", "two-b%2Fc.binz"]));
});
