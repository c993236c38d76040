import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadConfiguration } from "../../src/config/configuration.js";
import { CommandError } from "../../src/files/command-error.js";
import { configurationOf } from "../support/configurations.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";

const POSE = { t: [1, 2, 3], q: [0, 0, 0, 1] };
const CALIBRATION = { width: 800, height: 600, fx: 0.9, fy: 1.2, cx: 0.5, cy: 0.5 };
const withParameters = (parameters, sequence) =>
  configurationOf({ modelURI: "project-dir:pump.obj", initPose: POSE, ...parameters }, sequence);

function load(content, { query = "", files = {}, additions } = {}) {
  const isSaved = typeof content === "string" || content instanceof Uint8Array;
  const saved = isSaved ? content : JSON.stringify(content, undefined, 2);
  return loadConfiguration({ uri: `${PROJECT}a.vl${query}` }, memoryFiles({ "a.vl": saved, ...files }), additions);
}

const failure = (errorCode, text) => ({ errorCode, message: expect.stringContaining(text) });

const TYPED = `{
  // A pump, as somebody would type it.
  "type": "VisionLibTrackerConfig", "version": 1, "meta": { "author": "é" },
  "tracker": {
    "type": "modelTracker", "version": 1,
    "parameters": {
      "modelURI": "project_dir:Gehäuse.obj", /* millimetres */
      "metric": "mm",
      "initPose": { "type": "visionlib", "t": [0, 0, 250], "r": [0, 0, 0, 2] },
      "minInitQuality": 0.7,
    }
  }
}`;

describe("files", () => {
  test.each([
    ["UTF-8", TYPED],
    ["with a byte-order mark and CRLF", `\ufeff${TYPED.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${TYPED}`, "utf16le")],
    ["Windows-1252", Buffer.from(TYPED, "latin1")],
    ["with a stray final brace", `${TYPED}\n}\n`],
  ])("a typed file reads: %s", async (_, content) => {
    expect(await load(content)).toMatchObject({
      models: [{ url: `${PROJECT}Geh%C3%A4use.obj` }],
      metresPerUnit: 0.001,
      initPose: { t: [0, 0, 250], q: [0, 0, 0, 1] },
      settings: { minInitQuality: 0.7 },
      imageSource: { type: "camera" },
      warnings: [],
    });
  });

  test.each([
    ['"mm",', '"mm"', 95, "/project/a.vl:9: a comma is missing"],
    ['"mm"', "“mm”", 95, "a.vl:8: this is not JSON"],
    ["project_dir:", "C:\\cad\\", 95, "a.vl:7: a backslash"],
    ['"mm"', '"microns"', 99, "a.vl:8: tracker.parameters.metric must be one of mm, cm,"],
    ['"mm"', "-1", 99, "a.vl:8: tracker.parameters.metric must be one of"],
    ["0.7", "70", 99, "a.vl:10: tracker.parameters.minInitQuality must be a number from 0 to 1, not 70"],
    ["0, 0, 250", "0, 250", 99, "a.vl:9: tracker.parameters.initPose.t must be 3 numbers, [x, y, z], not a list of 2"],
    ["250", "1e999", 99, "initPose.t[2] must be a finite number"],
    ['"t":', '"T":', 99, "a.vl:9: tracker.parameters.initPose.t is missing"],
    ['"r":', '"rotation":', 99, "initPose needs a rotation"],
    ['"r":', '"q": [1, 0, 0, 0], "r":', 99, "two different rotations"],
    ["0, 2]", "0, 0]", 99, "initPose.r is not a rotation"],
    ['"modelTracker"', '"posterTracker"', 99, 'a.vl:5: tracker.type must be "modelTracker", not "posterTracker"'],
    ['"version": 1', '"version": 2', 99, "a.vl:3: version must be 1, not 2"],
    ['"modelURI"', '"modelUri"', 99, "a.vl:6: tracker.parameters has nothing to track"],
    ["project_dir:", "ftp:", 116, 'a.vl:7: tracker.parameters.modelURI has the unknown scheme "ftp:"'],
    [TYPED, " \n", 95, "a.vl: is empty"],
    [TYPED, "[]", 99, "must hold a JSON object"],
    [TYPED, "<html>", 95, "holds HTML"],
    [TYPED, "[".repeat(100_000), 95, "nested too deeply"],
    [TYPED, " ".repeat(17 * 2 ** 20), 95, "too large"],
  ])("a mistake is explained (%#)", async (from, to, code, text) => {
    await expect(load(TYPED.replace(from, to))).rejects.toMatchObject(failure(code, text));
  });

  test("any value at any key loads or gives a CommandError", async () => {
    const keys = ["tracker", "input", "input.imageSources", "input.imageSources[0]", "input.imageSources[0].data"];
    const parameters = ["models", "models[0]", "models[0].uri", "modelURI", "metric", "initPose", "initPose.q"];
    const key = fc.constantFrom(
      ...keys,
      "tracker.parameters",
      ...parameters.map((name) => `tracker.parameters.${name}`),
    );
    const property = fc.asyncProperty(key, fc.json(), async (path, json) => {
      const result = await load(TYPED, { query: `?${path}=${encodeURIComponent(json)}` }).catch((error) => error);
      expect(result instanceof CommandError || result.models.length > 0).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test("each key without effect gets a warning with its line", async () => {
    const text = TYPED.replace('"metric"', '"metric": "m", "sparkle": true,\n"__proto__": { "a": 1 }, "metric"');
    const { warnings, metresPerUnit } = await load(text);
    expect(metresPerUnit).toBe(0.001);
    expect(warnings.map(({ message }) => message)).toEqual([
      "/project/a.vl:8: tracker.parameters.metric has no effect: it is given again below",
      "/project/a.vl:8: tracker.parameters.sparkle has no effect: this version does not support it",
      "/project/a.vl:9: tracker.parameters.__proto__ has no effect: this version does not support it",
    ]);
  });

  test("a missing init pose is a warning", async () => {
    const { warnings } = await load(withParameters({ initPose: undefined }));
    expect(warnings).toMatchObject([{ level: 1, info: "tracker.parameters.initPose" }]);
  });
});

describe("models", () => {
  test.each([
    ["project-dir:/cad/a.obj", `${PROJECT}cad/a.obj`],
    ["project-dir:../a.obj", "file:///a.obj"],
    ["cad\\part #2 (100%).obj", `${PROJECT}cad/part%20%232%20(100%25).obj`],
    ["project-dir:a%20b.obj", `${PROJECT}a%20b.obj`],
    ["C:\\cad\\a.obj", "file:///C:/cad/a.obj"],
    ["https://example.com/a.glb?v=2", "https://example.com/a.glb?v=2"],
  ])("%s resolves", async (modelURI, url) => {
    expect((await load(withParameters({ modelURI }))).models[0].url).toBe(url);
  });

  test("models and modelURI add up", async () => {
    const lid = {
      name: "lid",
      uri: "lid.stl",
      enabled: "false",
      transform: { t: [1, 0, 0], r: [0, 3, 0, 0], s: [2, 2, 2] },
    };
    const { models, warnings } = await load(withParameters({ models: [lid, { uri: "hand.stl", occluder: true }] }));
    expect(warnings).toEqual([]);
    expect(models).toMatchObject([
      { enabled: false, occluder: false, scale: [2, 2, 2], partToModel: { t: [1, 0, 0], q: [0, 1, 0, 0] } },
      { enabled: true, occluder: true, scale: [1, 1, 1] },
      { url: `${PROJECT}pump.obj` },
    ]);
  });

  test("two models cannot share a name", async () => {
    const models = ["a.obj", "b.obj"].map((uri) => ({ name: "lid", uri }));
    await expect(load(withParameters({ models }))).rejects.toMatchObject(failure(303, 'models[1].name is "lid"'));
  });
});

describe("input", () => {
  const names = ["f10.png", "f2.PNG", "f1.png", "f#3.png", "._f1.png", "g1.jpg", "notes.txt"];
  const files = Object.fromEntries(names.map((name) => [`take 1/${name}`, ""]));
  const sequence = (data, parameters) => withParameters(parameters, { calibration: CALIBRATION, ...data });

  test.each([
    ["*.png", ["f%233.png", "f1.png", "f2.PNG", "f10.png"]],
    ["f*0*.png", ["f10.png"]],
    ["", ["f%233.png", "f1.png", "f2.PNG", "f10.png", "g1.jpg"]],
    ["g1.jpg", ["g1.jpg"]],
  ])('"%s" lists its images in natural order', async (pattern, expected) => {
    const { imageSource } = await load(sequence({ uri: `project-dir:take 1/${pattern}` }), { files });
    expect(imageSource.frames).toEqual(expected.map((name) => `${PROJECT}take%201/${name}`));
  });

  test.each([
    [{ uri: "take 1/*.bmp" }, 98, "data.uri matches no image (/project/take 1/*.bmp)"],
    [{ uri: "take 2/*.png" }, 98, "cannot be listed: no such folder"],
    [{ uri: undefined }, 99, "input.imageSources[0].data.uri is missing"],
    [{ uri: "a.png", calibration: { ...CALIBRATION, fx: 720 } }, 99, "divided by the image's width"],
  ])("%j is refused", async (data, code, text) => {
    await expect(load(sequence(data), { files })).rejects.toMatchObject(failure(code, text));
  });

  test("a source's init pose counts only if the tracker has none", async () => {
    const data = { uri: "a.png", initPose: { ...POSE, t: [7, 8, 9] } };
    expect((await load(sequence(data))).initPose.t).toEqual([1, 2, 3]);
    expect((await load(sequence(data, { initPose: undefined }))).initPose.t).toEqual([7, 8, 9]);
  });

  test("a sequence without calibration gets a warning", async () => {
    expect((await load(sequence({ uri: "a.png", calibration: undefined }))).warnings).toMatchObject([{ code: 2 }]);
  });

  test("only the source in use is checked", async () => {
    const imageSources = [
      { name: "film", type: "video", data: { uri: "a.avi" } },
      { name: "live", type: "camera", data: { calibration: CALIBRATION, undistort: true } },
    ];
    const using = (useImageSource) => load({ ...withParameters(), input: { useImageSource, imageSources } });
    expect(await using("live")).toMatchObject({
      imageSource: { type: "camera", calibration: CALIBRATION },
      warnings: [{ info: "input.imageSources[1].data.undistort" }],
    });
    await expect(using("film")).rejects.toThrow('type must be "camera" | "imageSequence", not "video"');
    await expect(using("other")).rejects.toThrow("the sources are: film, live");
  });
});

describe("overrides", () => {
  test("reach keys and list items, and create what is missing", async () => {
    const pairs = ['metric="cm"', "initPose.t[2]=1e+2", "usePoseFiltering=1", "models[0].uri=a%26b.obj"];
    const query = `?${pairs.map((pair) => `tracker.parameters.${pair}`).join("&")}`;
    expect(await load(TYPED, { query })).toMatchObject({
      metresPerUnit: 0.01,
      initPose: { t: [0, 0, 100] },
      settings: { usePoseFiltering: true },
      models: [{ url: `${PROJECT}a&b.obj` }, {}],
    });
  });

  test.each([
    ["__proto__.polluted=1", 90, "reserved name"],
    ["tracker.constructor.prototype.polluted=1", 90, "reserved name"],
    ["tracker.%5F_proto__.polluted=1", 90, "reserved name"],
    ["tracker.parameters.metric", 90, "must look like"],
    ["tracker.parameters.metric.x=1", 90, "tracker.parameters.metric is not an object"],
    ["tracker.parameters.initPose.t[999999999]=1", 90, "is a list of only 3"],
    ["tracker.parameters.initPose.t=5", 99, "a.vl (override in the URI): tracker.parameters.initPose.t must be"],
  ])("%s is refused", async (pair, code, text) => {
    await expect(load(TYPED, { query: `?${pair}` })).rejects.toMatchObject(failure(code, text));
    expect({}.polluted).toBeUndefined();
  });

  test("inherited members stay untouched", async () => {
    const { warnings } = await load(TYPED, { query: "?tracker.toString.polluted=1" });
    expect(warnings).toMatchObject([{ info: "tracker.toString" }]);
    expect({}.toString.polluted).toBeUndefined();
  });

  test("a web server keeps its own parameters", async () => {
    const files = memoryFiles({ "a.vl": TYPED });
    const uri = "https://example.com/project/a.vl?token=abc&tracker.parameters.metric=m";
    expect(await loadConfiguration({ uri }, files)).toMatchObject({ metresPerUnit: 1, warnings: [] });
    expect(files.reads).toEqual(["https://example.com/project/a.vl?token=abc"]);
  });
});

describe("parameters from code", () => {
  test("win over the file, which wins over defaults", async () => {
    const parameters = { metric: 0.5, initPose: undefined };
    const defaultParameters = { minInitQuality: 0.1, usePoseFiltering: true };
    expect(await load(TYPED, { additions: { parameters, defaultParameters } })).toMatchObject({
      metresPerUnit: 0.5,
      initPose: { t: [0, 0, 250] },
      settings: { minInitQuality: 0.7, usePoseFiltering: true },
    });
  });

  test("are blamed for their own mistakes", async () => {
    const additions = { parameters: { metric: "px" } };
    await expect(load(TYPED, { additions })).rejects.toThrow(/^tracker options: tracker.parameters.metric must be/);
  });

  test("leave the caller's configuration as it was", async () => {
    const config = withParameters();
    const additions = { parameters: { metric: "mm" } };
    const { models } = await loadConfiguration({ config, baseUrl: `${PROJECT}index.html` }, memoryFiles({}), additions);
    expect(models[0].url).toBe(`${PROJECT}pump.obj`);
    expect(config).toEqual(withParameters());
  });
});
