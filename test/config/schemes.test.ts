import { expect, test } from "vitest";
import { loadConfiguration } from "../../src/config/configuration.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { failure, load, messagesOf, withParameters } from "./load.js";

const SCHEMES = {
  shop_floor: "https://example.com/plant",
  pumps: "shop-floor:/cad/pumps/",
  spare: "project_dir:/spare",
};
const using = (modelURI, query, schemes = SCHEMES) => load({ ...withParameters({ modelURI }), schemes }, { query });

test.each([
  ["pumps:/a.obj", "", "https://example.com/plant/cad/pumps/a.obj"],
  ["spare:a.obj", "", `${PROJECT}spare/a.obj`],
  ["local_storage_dir:a.obj", "", "local-storage-dir:/a.obj"],
  ["capture_dir:/a.obj", "", "local-storage-dir:/records/a.obj"],
  ["streaming-assets-dir:a.obj", "", `${PROJECT}a.obj`],
  ["pumps:a.obj", "?schemes.pumps=project-dir:/old/", `${PROJECT}old/a.obj`],
  ["spare:a.obj", "?schemes.pumps=project-dir:/old/;spare=pumps:x", `${PROJECT}old/x/a.obj`],
  ["spare:a.obj", "?schemes.pumps=project-dir:/old/;spare.shop_floor:/y", "https://example.com/plant/y/a.obj"],
])("%s%s resolves", async (uri, query, url) => {
  expect(await using(uri, query)).toMatchObject({ models: [{ url }], warnings: [] });
});

test("streaming-assets-dir is the folder of that name above the file", async () => {
  const config = withParameters({ modelURI: "streaming-assets-dir:cad/a.obj" });
  const { models } = await loadConfiguration(
    { config, baseUrl: `${PROJECT}StreamingAssets/pump/a.vl` },
    memoryFiles({}),
  );
  expect(models[0].url).toBe(`${PROJECT}StreamingAssets/cad/a.obj`);
});

test("a cycle is named, even if nothing uses it", async () => {
  const schemes = { left: "right:/a", right: "left:/b" };
  await expect(using("a.obj", "", schemes)).rejects.toMatchObject(
    failure(99, "schemes.left leads into a cycle: left → right → left"),
  );
});

test("built-in schemes stay as they are", async () => {
  const loaded = await using("project-dir:a.obj", "", { project_dir: "https://example.com/" });
  expect(loaded.models[0].url).toBe(`${PROJECT}a.obj`);
  expect(messagesOf(loaded)).toEqual([expect.stringContaining("cannot be redefined")]);
});
