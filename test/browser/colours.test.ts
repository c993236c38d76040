import { build } from "esbuild";
import { beforeAll, expect, inject, test } from "vitest";
import {
  BLUE,
  colourAt,
  GREEN,
  GREY,
  PNG,
  QUARTERS,
  quarteredImage,
  quartersOf,
  RED,
  SQUARE_UVS,
  texturedGltf,
} from "../support/colours.js";
import { toGlb } from "../support/model-files.js";
import { useBrowser } from "./support/browser.js";

const { openPage } = useBrowser();
const dataUrl = (bytes, type = "application/octet-stream") => `data:${type};base64,${bytes.toString("base64")}`;
const glbUrl = (changes) => dataUrl(toGlb(texturedGltf(changes)));
const IMAGE = dataUrl(PNG, "image/png");
let script: string;

beforeAll(async () => {
  const settings = { bundle: true, format: "esm", minifyWhitespace: true, write: false } as const;
  script = (await build({ ...settings, entryPoints: ["test/browser/support/colour-lab.ts"] })).outputFiles[0].text;
});

async function openColourLab() {
  const page = await openPage("about:blank");
  await page.route("**/lab.js", (route) => route.fulfill({ contentType: "text/javascript", body: script }));
  await page.goto(inject("origin"));
  return page;
}

test("a GLB has the same colours from Babylon's loader as from the worker's", async () => {
  const page = await openColourLab();
  const transform = { offset: [0.3, -0.4], rotation: 0.7, scale: [2.5, 1.5] };
  const moved = {
    extensionsUsed: ["KHR_texture_transform"],
    info: { extensions: { KHR_texture_transform: transform } },
  };
  const tint = [0.5, 0.2, 0.9, 1];
  const glossy = "KHR_materials_pbrSpecularGlossiness";
  const COLOR_0 = Float32Array.of(1, 0, 0, 0, 0.5, 0, 0, 0, 0.2, 0.3, 0.3, 0.3);
  const cases = [
    [{}],
    [{}, { useSRGBBuffers: false }],
    [{ image: await quarteredImage().jpeg({ quality: 100, chromaSubsampling: "4:4:4" }).toBuffer() }],
    [{ image: await quarteredImage(16, 0).png().toBuffer() }],
    [moved],
    [{ ...moved, samplers: [{ wrapS: 33071, wrapT: 33648 }] }],
    [{ nodes: [{ mesh: 0, scale: [-1, 1, 1], translation: [1, 0, 0] }] }],
    [{ attributes: { TEXCOORD_0: new Float32Array(8), TEXCOORD_1: SQUARE_UVS, COLOR_0 }, info: { texCoord: 1 } }],
    [
      { materials: [{ pbrMetallicRoughness: { baseColorFactor: tint, baseColorTexture: { index: 0 } } }] },
      { useOpenPBR: true },
    ],
    [{ materials: [{ pbrMetallicRoughness: { baseColorFactor: tint } }] }],
    [
      {
        extensionsUsed: [glossy],
        materials: [{ extensions: { [glossy]: { diffuseFactor: tint, diffuseTexture: { index: 0 } } } }],
      },
    ],
  ];
  const grid = Array.from({ length: 36 }, (_, i) => [(0.3 + (i % 6)) / 6, (0.6 + Math.floor(i / 6)) / 6]);
  const samplesOf = (mesh) => grid.flatMap(([x, y]) => colourAt(mesh, x, y));
  for (const [i, [changes, options]] of cases.entries()) {
    const [[fromScene], { mesh: fromFile }] = await page.evaluate(
      async ([url, gltf]) => [await colourLab.start(await colourLab.import(url, gltf)), await colourLab.read(url)],
      [glbUrl(changes), options],
    );
    expect
      .soft(samplesOf(fromScene), `case ${i}`)
      .toEqual(samplesOf(fromFile).map((value) => expect.closeTo(value, -0.6)));
    if (i === 0) expect(quartersOf(fromFile)).toEqual(QUARTERS);
  }
  expect(await page.evaluate(() => colourLab.issues)).toEqual([]);
});

test("the worker decodes WebP, shrinks large images, and warns of absurd and damaged ones", async () => {
  const page = await openColourLab();
  const read = (image) => page.evaluate((url) => colourLab.read(url), glbUrl({ image }));
  const { mesh } = await read(await quarteredImage(1500).webp({ lossless: true }).toBuffer());
  expect([quartersOf(mesh), mesh.colors.materials[0].texture.width]).toEqual([QUARTERS, 1024]);
  for (const [image, text] of [
    [Buffer.from(PNG).fill(1, 16, 24), "is too large"],
    [PNG.subarray(0, 40), "is not a readable image"],
  ]) {
    expect((await read(image)).warnings).toMatchObject([{ message: expect.stringContaining(text) }]);
  }
});

test("a start waits for textures, and follows invertY, offsets and mipmaps", async () => {
  const page = await openColourLab();
  const large = await quarteredImage(4096).png().toBuffer();
  await page.route("**/slow.png", (route) => setTimeout(() => route.fulfill({ body: large }), 1500));
  const start = async (url, invertY, uOffset) => {
    const [mesh] = await page.evaluate(
      ([url, invertY, uOffset]) => {
        const square = colourLab.square();
        const texture = new colourLab.classes.Texture(url, colourLab.scene, { invertY });
        square.material.diffuseTexture = Object.assign(texture, { uOffset });
        return colourLab.start(square);
      },
      [url, invertY, uOffset],
    );
    return quartersOf(mesh);
  };
  expect(await start("/slow.png", true, 0)).toEqual(QUARTERS);
  expect(await start(IMAGE, false, 0)).toEqual([BLUE, GREY, RED, GREEN]);
  expect(await start(IMAGE, true, 0.5)).toEqual([GREEN, RED, GREY, BLUE]);
});

test("a texture that fails gives one warning, unless colours are ignored; a stop ends the wait", async () => {
  const page = await openColourLab();
  const { meshes, issues, stopped } = await page.evaluate(async () => {
    const { classes, scene, tracking } = colourLab;
    const textured = (url) => {
      const square = colourLab.square();
      square.material.diffuseTexture = new classes.Texture(url, scene);
      return square;
    };
    await colourLab.start(textured("/never-answered/1.png"), { appearance: "shape" });
    const meshes = await colourLab.start(textured("/gone.png"));
    await colourLab.tracker.setAttributeAsync("appearance", "shape");
    await colourLab.tracker.addMeshAsync(textured("/lost.png"), { name: "lid" });
    setTimeout(() => tracking.stopTracking(), 1000);
    const stopped = await colourLab.start(textured("/never-answered/2.png")).catch(({ errorCode }) => errorCode);
    return { meshes, stopped, issues: colourLab.issues };
  });
  expect(meshes[0].colors).toBeUndefined();
  expect(issues).toEqual(['The texture "/gone.png" is not used: it could not be loaded.']);
  expect(stopped).toBe(700);
});

test("submeshes, instances, drawn textures and added nodes keep their colours", async () => {
  const page = await openColourLab();
  const [[halves, instance], [added]] = await page.evaluate(async () => {
    const { scene, classes } = colourLab;
    const [square, tiles] = [colourLab.square(), colourLab.square()];
    const drawn = new classes.DynamicTexture("drawn", 8, scene);
    drawn.drawText("", 0, 0, "1px serif", "black", "#0000ff");
    const [flat, textured] = [square.material, new classes.StandardMaterial("textured", scene)];
    flat.diffuseColor = classes.Color3.Red();
    textured.diffuseTexture = drawn;
    square.material = Object.assign(new classes.MultiMaterial("both", scene), { subMaterials: [flat, textured] });
    square.subMeshes = [];
    for (const half of [0, 1]) new classes.SubMesh(1 - half, 0, 4, 3 * half, 3, square);
    square.createInstance("copy").parent = square;
    tiles.thinInstanceAdd([classes.Matrix.Identity(), classes.Matrix.Translation(-2, 0, 0)]);
    tiles.thinInstanceSetBuffer("color", Float32Array.of(0, 1, 0, 1, 1, 0, 0, 1), 4);
    const started = await colourLab.start(square);
    await colourLab.tracker.addMeshAsync(tiles, { name: "tiles" });
    return [started, colourLab.sent()];
  });
  for (const mesh of [halves, instance]) expect(quartersOf(mesh)).toEqual([RED, BLUE, RED, BLUE]);
  expect([colourAt(added, 0.2, 0.5), colourAt(added, 2.2, 0.5)]).toEqual([GREEN, RED]);
});

test("model targets keep the colours of files and of nodes", async () => {
  const page = await openColourLab();
  const meshes = await page.evaluate(async (url) => {
    const manager = new colourLab.classes.ModelTargetManager(colourLab.tracking);
    const parts = [
      { name: "file", model: url },
      { name: "node", model: await colourLab.import(url) },
    ];
    await manager.activateAsync(await manager.createDatabaseAsync({ targets: [{ name: "sign", parts }] }));
    await colourLab.tracking.startTrackingAsync({ source: "inject" });
    return colourLab.sent();
  }, glbUrl());
  expect(meshes.map(quartersOf)).toEqual([QUARTERS, QUARTERS]);
});
