import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadConfiguration } from "../../src/config/configuration.js";
import { CommandError } from "../../src/errors/command-error.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { CALIBRATION, failure, load, messagesOf, POSE, withParameters } from "./load.js";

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
      parameters: { minInitQuality: 0.7 },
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
    ['"modelTracker"', '"posterTracker"', 99, "tracker.parameters.imageURI is missing: a poster needs its picture"],
    [
      '"modelTracker"',
      '"modelTraker"',
      99,
      'a.vl:5: tracker.type must be "modelTracker" | "multiModelTracker" | "posterTracker" |',
    ],
    ['"tracker"', '"traker"', 99, 'tracker is missing; is "traker" a misspelling of it?'],
    ["project_dir:", "projekt-dir:", 116, 'did you mean "project-dir:"?'],
    ['"version": 1', '"version": 2', 99, "a.vl:3: version must be 1, not 2"],
    ["project_dir:", "ftp:", 116, 'a.vl:7: tracker.parameters.modelURI has the unknown scheme "ftp:"'],
    [TYPED, " \n", 95, "a.vl: is empty"],
    [TYPED, "[]", 99, "must hold a JSON object"],
    [TYPED, "solid pump", 95, "a.vl: is another kind of file"],
    [TYPED, "<html>", 95, "holds HTML"],
    [TYPED, "[".repeat(100_000), 95, "nested too deeply"],
    [TYPED, " ".repeat(17 * 2 ** 20), 95, "too large"],
  ])("a mistake is explained (%#)", async (from, to, code, text) => {
    await expect(load(TYPED.replace(from, to))).rejects.toMatchObject(failure(code, text));
  });

  test("any value at any key loads or gives a CommandError", async () => {
    const keys = [
      "tracker",
      "input",
      "input.imageSources",
      "input.imageSources[0]",
      "input.imageSources[0].data",
      "inputs",
      "inputs[0]",
      "schemes",
      "schemes.ab",
    ];
    const parameters = [
      "models",
      "models[0]",
      "models[0].uri",
      "modelURI",
      "metric",
      "initPose",
      "initPose.q",
      "showLineModel",
      "showLineModel.color",
      "autoInit",
    ];
    const key = fc.constantFrom(
      ...keys,
      "tracker.parameters",
      ...parameters.map((name) => `tracker.parameters.${name}`),
    );
    const property = fc.asyncProperty(key, fc.json(), async (path, json) => {
      const result = await load(TYPED, { query: `?${path}=${encodeURIComponent(json)}` }).catch((error) => error);
      expect(result instanceof CommandError || Array.isArray(result.models)).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test("each key without effect gets a warning with its line", async () => {
    const text = TYPED.replace('"metric"', '"metric": "m", "sparkle": true,\n"__proto__": { "a": 1 }, "metric"');
    const { warnings, metresPerUnit } = await load(text);
    expect(metresPerUnit).toBe(0.001);
    expect(warnings.map(({ message }) => message)).toEqual([
      "/project/a.vl:8: tracker.parameters.metric has no effect: it is given again below",
      "/project/a.vl:8: tracker.parameters.sparkle has no effect: the key is unknown",
      "/project/a.vl:9: tracker.parameters.__proto__ has no effect: the key is unknown",
    ]);
  });

  test.each([
    ["tracker.parameters.laplaceTreshold=1", "laplaceThreshold"],
    ["tracker.parameters.autoInit.writedebug=1", "writeDebug"],
    ["tracker.parameters.models[0].ocluder=1", "occluder"],
    ["tracker.parameters.showLineModel.colour=[1,2,3]", "color"],
    ["input.imageSources[0].data.resolutoin=low", "resolution"],
    ["inptu.useImageSource=a", "input"],
  ])("%s suggests %s", async (pair, key) => {
    expect(messagesOf(await load(TYPED, { query: `?${pair}` }))).toEqual([
      expect.stringContaining(`did you mean "${key}"?`),
    ]);
  });

  test.each([
    ["metric=mm", "tracker.parameters"],
    ["tracker.autoInit=true", "tracker.parameters"],
    ["useImageSource=camera", "input"],
  ])("%s is told that it belongs in %s", async (pair, home) => {
    const [message] = messagesOf(await load(TYPED, { query: `?${pair}` }));
    expect(message.split("; ")[1]).toBe(`it belongs in ${home}`);
  });

  test("a multiModelTracker without anchors is warned, unless code supplies them", async () => {
    const text = TYPED.replace("modelTracker", "multiModelTracker");
    expect(messagesOf(await load(text))).toEqual([expect.stringContaining("has no anchor")]);
    expect((await load(text, { additions: { anchors: [] } })).warnings).toEqual([]);
  });

  test("a file may leave its models to commands, and is warned", async () => {
    expect(messagesOf(await load(TYPED.replace("modelURI", "modelUri")))).toEqual([
      expect.stringContaining(
        'a.vl:7: tracker.parameters.modelUri has no effect: the key is unknown; did you mean "modelURI"?',
      ),
      expect.stringContaining("a.vl:6: tracker.parameters has nothing to track"),
    ]);
  });

  test("the HoloLens tracker is the model tracker", async () => {
    expect((await load(TYPED.replace("modelTracker", "holoLensModelTracker"))).warnings).toEqual([]);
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

  test("models without a name are numbered around the names in use", async () => {
    const given = [{ uri: "a.obj", useLines: true }, { name: "Model_0" }];
    const { models, lineModelUrl } = await load(
      withParameters({ models: given, occlusionModelURI: "vice.obj", lineModelURI: "wire.obj" }),
    );
    expect(lineModelUrl).toBe(`${PROJECT}wire.obj`);
    expect(models).toMatchObject([
      { name: "Model_1", useLines: true },
      { name: "Model_0", url: "", useLines: false },
      { name: "Model_2", occluder: false },
      { name: "Model_3", url: `${PROJECT}vice.obj`, occluder: true },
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

  test("a folder needs no final slash, and an image no extension", async () => {
    const framesOf = async (uri) => (await load(sequence({ uri }), { files })).imageSource.frames;
    expect(await framesOf("take 1")).toEqual(await framesOf("take 1/"));
    expect(await framesOf("snapshot")).toEqual([`${PROJECT}snapshot`]);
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
      { name: "film", type: "uEye" },
      { name: "live", type: "camera", data: { calibration: CALIBRATION, zoom: 2 } },
    ];
    const using = (useImageSource) => load({ ...withParameters(), input: { useImageSource, imageSources } });
    expect(await using("live")).toMatchObject({
      imageSource: { type: "camera", calibration: CALIBRATION },
      warnings: [{ info: "input.imageSources[1].data.zoom" }],
    });
    await expect(using("film")).rejects.toMatchObject(failure(200, "a browser cannot reach uEye cameras"));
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
      parameters: { usePoseFiltering: true },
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
      parameters: { minInitQuality: 0.7, usePoseFiltering: true },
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
