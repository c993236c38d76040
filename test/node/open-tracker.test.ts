import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { CommandError, openTracker } from "../../src/node/index.js";
import { orbit, pixelError, writeFootage } from "../support/footage.js";
import { useTempFolders } from "../support/temp-folder.js";

const newFolder = useTempFolders();

async function open(location) {
  const tracker = await openTracker(location);
  onTestFinished(() => tracker.close());
  return tracker;
}

test.each([
  ["colour PNG in metres", {}],
  ["grey JPEG in millimetres", { grey: true, format: "jpg", metric: "mm" }],
])("follows the object through %s", async (_, options) => {
  const { path, mesh, poses } = await writeFootage(newFolder("é #1 100% "), options);
  const tracker = await open(path);
  expect(tracker).toMatchObject({ warnings: [], frameCount: poses.length });
  for (const truth of poses) {
    const [object] = await tracker.nextFrame();
    expect(object.state).toBe("tracked");
    expect(pixelError(mesh, object, truth)).toBeLessThan(1);
  }
  expect(await tracker.nextFrame()).toBeUndefined();
});

test("a command does not overtake a frame that is being decoded", async () => {
  const { path } = await writeFootage(newFolder(), { poses: orbit(2) });
  const tracker = await open(pathToFileURL(path));
  const commands = () => ["setInitPose", "resetHard"].map((name) => tracker.command({ name }));
  const [first, , , second] = await Promise.all([tracker.nextFrame(), ...commands(), tracker.nextFrame()]);
  expect([first[0].state, second[0].state]).toEqual(["tracked", "lost"]);
  await tracker.close();
  await expect(tracker.nextFrame()).rejects.toMatchObject({ errorCode: 700 });
});

test("an unreadable image is named, and tracking goes on after it", async () => {
  const { folder, path } = await writeFootage(newFolder(), { poses: orbit(2), format: "jpg" });
  const image = join(folder, "frames", "0.jpg");
  await writeFile(image, (await readFile(image)).subarray(0, 3000));
  const tracker = await open(path);
  await expect(tracker.nextFrame()).rejects.toThrow("0.jpg: is not a readable image");
  expect((await tracker.nextFrame())[0].state).toBe("tracked");
});

test("files load over HTTP", async () => {
  const { folder } = await writeFootage(newFolder(), { poses: orbit(1) });
  const server = createServer(async ({ url }, response) => {
    const content = await readFile(join(folder, url)).catch(() => undefined);
    response.writeHead(content ? 200 : 404, { connection: "close" }).end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const site = `http://127.0.0.1:${server.address().port}`;
  const tracker = await open(`${site}/track.vl?input.imageSources[0].data.uri=frames/0.png`);
  expect((await tracker.nextFrame())[0].state).toBe("tracked");
  await expect(open(`${site}/other.vl`)).rejects.toThrow("other.vl: cannot be read: HTTP 404");
});

test("a missing file rejects with a CommandError", async () => {
  const error = await open(join(newFolder(), "none.vl")).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CommandError);
  expect(error).toMatchObject({ errorCode: 98, command: "createTracker" });
});
