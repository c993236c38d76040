import { crc32 } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { CommandError } from "../../src/errors/command-error.js";
import { decodeInNode } from "../../src/importers/node-decoders.js";
import { checkedColours } from "../../src/models/colours/check-colours.js";
import { loadModel } from "../../src/models/load-model.js";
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
  SQUARE,
  SQUARE_UVS,
  texturedGltf,
} from "../support/colours.js";
import { damaged } from "../support/damage.js";
import { memoryFiles, PROJECT } from "../support/memory-files.js";
import { bytesOf, toGlb, toGltf } from "../support/model-files.js";
import { trianglesOf } from "../support/shapes.js";
import { fbxNode, fbxScene, to3ds, toBinaryFbx, toDracoGlb, toMeshoptGlb, toTextFbx } from "./encoded-files.js";

const RUNS = { seed: 7, numRuns: 150 };
const NONE = [undefined, undefined, undefined, undefined];

/** The first file is the model. */
async function load(contents, decode = decodeInNode) {
  const files = memoryFiles({ ...contents, "map.png": contents["map.png"] ?? PNG });
  const issues = [];
  const onIssue = (issue) => issues.push(issue);
  const mesh = await loadModel(PROJECT + Object.keys(contents)[0], { ...files, decode }, { onIssue });
  // What a file gives must pass the checks on what an app gives.
  if (mesh.colors) checkedColours(mesh.colors, mesh);
  return { mesh, issues, reads: files.reads };
}

async function quarters(contents) {
  const { mesh, issues } = await load(contents);
  expect(issues).toEqual([]);
  return quartersOf(mesh);
}

const glb = (changes) => ({ "a.glb": toGlb(texturedGltf(changes)) });
const transformed = (transform) => ({ info: { extensions: { KHR_texture_transform: transform } } });

const VERTICES = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const OBJ = `mtllib a.mtl\n${VERTICES}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl façade 1\nf 1/1 2/2/1 3/-2 4/4\n`;
const MTL = "# paint\nnewmtl other\nKd 1 0 0\nnewmtl façade 1\nKd 0 0 0\nmap_Kd map.png\n";

const plyOf = (vertexProperties, vertexValues, faceProperties = [], faces = ["4 0 1 2 3"], comments = "") =>
  `ply\nformat ascii 1.0\n${comments}element vertex 4
${["float x", "float y", "float z", ...vertexProperties].map((text) => `property ${text}\n`).join("")}element face ${faces.length}
${["list uchar int vertex_indices", ...faceProperties].map((text) => `property ${text}\n`).join("")}end_header
${["0 0 0", "1 0 0", "1 1 0", "0 1 0"].map((point, i) => `${point} ${vertexValues[i] ?? ""}\n`).join("")}${faces.join("\n")}\n`;
const rgb = (type) => ["red", "green", "blue"].map((name) => `${type} ${name}`);
const TEXTURED_PLY = plyOf(
  [],
  [],
  ["list uchar float texcoord"],
  ["4 0 1 2 3 8 0 0 1 0 1 1 0 1"],
  "comment TextureFile map.png\n",
);

const layer = (name, mapping, reference, ...arrays) => [
  `LayerElement${name}`,
  [0],
  ["MappingInformationType", [mapping]],
  ["ReferenceInformationType", [reference]],
  ...arrays,
];
const UV_LAYER = layer(
  "UV",
  "ByPolygonVertex",
  "IndexToDirect",
  ["UV", [Float64Array.of(0, 1, 1, 1, 1, 0, 0, 0)]],
  ["UVIndex", [Int32Array.of(3, 2, 1, 0)]],
);
const fbxMaterial = (id, colour) => [
  "Material",
  [id, "Material::", ""],
  ["Properties70", [], ["P", ["DiffuseColor", "Color", "", "A", ...colour]]],
];
const TWO_TRIANGLES = [0, 1, ~2, 0, 2, ~3];

function fbxSquare(layers, objects = [], links = [], corners = [0, 1, 2, ~3]) {
  const lists = [
    ["Vertices", [Float64Array.from(SQUARE.positions)]],
    ["PolygonVertexIndex", [Int32Array.from(corners)]],
  ];
  const geometry = ["Geometry", [2n, "Geometry::", "Mesh"], ...lists, ...layers];
  return fbxScene([fbxNode(1n), geometry, ...objects], [[1n, 0n], [2n, 1n], ...links]);
}

function texturedFbx(path, content, uvLayer = UV_LAYER) {
  const texture = ["Texture", [4n, "Texture::", ""], ["RelativeFilename", [path]]];
  const video = ["Video", [5n, "Video::", "Clip"], ...(content ? [["Content", [content]]] : [])];
  return fbxSquare(
    [uvLayer],
    [fbxMaterial(3n, [0.5, 0, 0]), texture, video],
    [
      [3n, 1n],
      [4n, 3n, "DiffuseColor"],
      [5n, 4n],
    ],
  );
}

describe("glTF", () => {
  test("a texture may be embedded, a file, a data URI or WebP", async () => {
    const image = await quarteredImage().webp({ lossless: true }).toBuffer();
    for (const changes of [
      {},
      { images: [{ uri: "map.png" }] },
      { images: [{ uri: `data:image/png;base64,${PNG.toString("base64")}` }] },
      { image, textures: [{ extensions: { EXT_texture_webp: { source: 0 } } }] },
      { materials: [{ extensions: { KHR_materials_pbrSpecularGlossiness: { diffuseTexture: { index: 0 } } } }] },
      {
        attributes: { TEXCOORD_0: new Float32Array(8), TEXCOORD_1: Uint16Array.from(SQUARE_UVS, (v) => 65535 * v) },
        info: { texCoord: 1 },
      },
    ]) {
      expect(await quarters(glb(changes))).toEqual(QUARTERS);
    }
  });

  test("factors and vertex colours are linear, and multiply", async () => {
    const materials = [{ pbrMetallicRoughness: { baseColorFactor: [0.5, 1, 0, 1] } }];
    expect((await quarters(glb({ materials })))[0]).toEqual([188, 255, 0]);
    for (const COLOR_0 of [new Float32Array(12).fill(0.2), new Uint8Array(16).fill(51)]) {
      expect((await quarters(glb({ materials, attributes: { COLOR_0 } })))[0]).toEqual([91, 124, 0]);
    }
  });

  test.each([
    ["an offset", transformed({ offset: [0.5, 0] }), [GREEN, RED, GREY, BLUE]],
    ["a rotation", transformed({ rotation: Math.PI / 2 }), [BLUE, RED, GREY, GREEN]],
    [
      "clamping",
      { ...transformed({ offset: [0.5, -1] }), samplers: [{ wrapS: 33071, wrapT: 33071 }] },
      [GREEN, GREEN, GREEN, GREEN],
    ],
    ["mirroring", { ...transformed({ offset: [1, 1] }), samplers: [{ wrapS: 33648 }] }, [GREEN, RED, GREY, BLUE]],
    ["a mirrored node", { nodes: [{ mesh: 0, scale: [-1, 1, 1], translation: [1, 0, 0] }] }, [GREEN, RED, GREY, BLUE]],
  ])("%s moves the texture", async (_, changes, expected) => {
    expect(await quarters(glb(changes))).toEqual(expected);
  });

  test("strips, instances and plain primitives keep their own colours, and an image is decoded once", async () => {
    const parts = texturedGltf();
    const { json } = parts;
    const [primitive] = json.meshes[0].primitives;
    json.materials.push(json.materials[0]);
    json.meshes.push(
      { primitives: [{ ...primitive, material: undefined }] },
      { primitives: [{ ...primitive, material: 1, indices: undefined, mode: 6 }] },
    );
    json.nodes = [1, 0, 1, 2].map((mesh, i) => ({ mesh, translation: [2 * i, 0, 0] }));
    json.scenes = [];
    const decoded = [];
    const { mesh } = await load(
      { "a.glb": toGlb(parts) },
      (name, input) => decoded.push(name) && decodeInNode(name, input),
    );
    expect([0, 2, 4, 6].map((x) => colourAt(mesh, x + 0.2, 0.8))).toEqual([undefined, RED, undefined, RED]);
    expect(decoded).toEqual(["image"]);
  });

  test.each([
    ["Draco", toDracoGlb],
    ["meshopt", toMeshoptGlb],
  ])("%s keeps texture coordinates and vertex colours", async (_, write) => {
    const { materials, textures, samplers } = texturedGltf().json;
    const attributes = {
      TEXCOORD_0: SQUARE_UVS,
      COLOR_0: Float32Array.from({ length: 12 }, (_, i) => (i % 3 === 1 ? 0 : 1)),
    };
    const look = { attributes, materials, textures, samplers, images: [{ uri: "map.png" }] };
    expect(await quarters({ "a.glb": write({ ...SQUARE, look }) })).toEqual([RED, [0, 0, 0], BLUE, [100, 0, 100]]);
  });
});

describe("OBJ", () => {
  test("a map replaces Kd, however the library was saved", async () => {
    for (const mtl of [
      MTL,
      `\ufeff${MTL.replaceAll("\n", " \r\n\t")}`,
      MTL.replaceAll("\n", "\r").normalize("NFD"),
      Buffer.from(`\ufeff${MTL}`, "utf16le"),
      Buffer.from(MTL, "utf16le").swap16(),
      Buffer.from(MTL, "latin1"),
    ]) {
      expect(await quarters({ "a.obj": OBJ, "a.mtl": mtl })).toEqual(QUARTERS);
    }
  });

  test.each([
    ["-bm 1 -blendu on -mm 0 1 maps\\wood grain #2.png", "looks/maps/wood grain #2.png", QUARTERS],
    ['"C:\\Users\\me\\é.png"', "looks/é.png", QUARTERS],
    ["../gone/1.png", "looks/1.png", QUARTERS],
    ["-o 0.5 0 0 -s 1 -1 1 1.png", "looks/1.png", [GREY, BLUE, GREEN, RED]],
    ["-clamp on -o 1 1.png", "looks/1.png", [GREEN, GREEN, GREY, GREY]],
  ])("map_Kd %s", async (map, path, expected) => {
    const obj = OBJ.replace("a.mtl", "empty.mtl looks\\my paint.mtl");
    expect(
      await quarters({
        "a.obj": obj,
        "empty.mtl": "# none",
        "looks/my paint.mtl": MTL.replace("map.png", map),
        [path]: PNG,
      }),
    ).toEqual(expected);
  });

  test("each face keeps its material, although polygons are split last", async () => {
    const far = "v 2 0 0\nv 3 0 0\nv 2 1 0\nv 4 0 0\nv 5 0 0\nv 4 1 0\n";
    const { mesh } = await load({ "a.obj": `${OBJ}${far}f 8 9 10\nusemtl other\nf 5 6 7`, "a.mtl": MTL });
    expect([...quartersOf(mesh), colourAt(mesh, 2.1, 0.1), colourAt(mesh, 4.1, 0.1)]).toEqual([
      ...QUARTERS,
      RED,
      undefined,
    ]);
  });

  test.each([
    ["0.2 0.4 1", [51, 102, 255]],
    ["51 102 255 255", [51, 102, 255]],
    ["1", undefined],
    ["1 nan 0", undefined],
  ])("a vertex followed by %s", async (values, colour) => {
    expect((await quarters({ "a.obj": `${VERTICES.replaceAll("\n", ` ${values}\n`)}f 1 2 3 4` }))[0]).toEqual(colour);
  });
});

describe("PLY", () => {
  test.each([
    ["uchar", "51 102 255"],
    ["float", "0.2 0.4 1"],
    ["ushort", "13107 26214 65535"],
  ])("vertex colours of type %s", async (type, values) => {
    expect((await quarters({ "a.ply": plyOf(rgb(type), Array(4).fill(values)) }))[0]).toEqual([51, 102, 255]);
  });

  test("faces that share vertices keep their own colours", async () => {
    const ply = plyOf([], [], rgb("uchar"), ["3 0 1 2 255 0 0", "3 0 2 3 0 0 255"]);
    expect(await quarters({ "a.ply": ply })).toEqual([BLUE, RED, BLUE, RED]);
    await expect(
      load({ "a.ply": plyOf([], [], rgb("uchar"), ["3 0 1 2 255 0 0", "3 0 2 4 0 0 255"]) }),
    ).rejects.toThrow("beyond its 4 vertices");
  });

  test("a texture is placed by faces or by vertices, and vertex colours stand in for a missing one", async () => {
    expect(await quarters({ "a.ply": TEXTURED_PLY })).toEqual(QUARTERS);
    const values = ["0 0", "1 0", "1 1", "0 1"].map((uv) => `${uv} 0 255 0`);
    const ply = plyOf(
      ["float s", "float t", ...rgb("uchar")],
      values,
      [],
      undefined,
      "comment TextureFile My Map.png\n",
    );
    expect(await quarters({ "a.ply": ply, "My Map.png": PNG })).toEqual(QUARTERS);
    expect(quartersOf((await load({ "a.ply": ply })).mesh)).toEqual([GREEN, GREEN, GREEN, GREEN]);
  });
});

describe.each([
  ["text", toTextFbx],
  ["binary", toBinaryFbx],
])("%s FBX", (form, write) => {
  test("a texture may be embedded or a file", async () => {
    expect(
      await quarters({ "a.fbx": write(texturedFbx("gone.png", form === "text" ? PNG.toString("base64") : PNG)) }),
    ).toEqual(QUARTERS);
    expect(await quarters({ "a.fbx": write(texturedFbx("..\\maps\\map.png")) })).toEqual(QUARTERS);
  });

  test("polygons choose among the materials of each node that shows them", async () => {
    const slots = layer("Material", "ByPolygon", "IndexToDirect", ["Materials", [Int32Array.of(1, 0)]]);
    const objects = [
      fbxMaterial(3n, [1, 0, 0]),
      fbxMaterial(4n, [0, 0, 1]),
      fbxNode(5n, { "Lcl Translation": [2, 0, 0] }),
    ];
    const links = [
      [3n, 1n],
      [4n, 1n],
      [5n, 0n],
      [2n, 5n],
      [4n, 5n],
    ];
    const { mesh } = await load({ "a.fbx": write(fbxSquare([slots], objects, links, TWO_TRIANGLES)) });
    expect([...quartersOf(mesh), colourAt(mesh, 2.2, 0.8), colourAt(mesh, 2.8, 0.2)]).toEqual([
      RED,
      BLUE,
      RED,
      BLUE,
      BLUE,
      undefined,
    ]);
  });

  test("a colour layer wins over the material, unless it is all white", async () => {
    const painted = (...values) => {
      const colours = layer(
        "Color",
        "ByPolygonVertex",
        "IndexToDirect",
        ["Colors", [Float64Array.from(values)]],
        ["ColorIndex", [Int32Array.of(0, 0, 0, 1, 1, 1)]],
      );
      return quarters({
        "a.fbx": write(fbxSquare([colours], [fbxMaterial(3n, [1, 0, 0])], [[3n, 1n]], TWO_TRIANGLES)),
      });
    };
    expect(await painted(0, 1, 0, 1, 0, 0, 1, 1)).toEqual([BLUE, GREEN, BLUE, GREEN]);
    expect(await painted(...Array(8).fill(1))).toEqual([RED, RED, RED, RED]);
  });
});

test("Assimp passes on a file's own colours, and not the grey that it invents", async () => {
  const off = `COFF\n4 1 0\n${VERTICES.replaceAll("v ", "").replaceAll("\n", " 0.2 0.4 1 1\n")}4 0 1 2 3\n`;
  expect((await quarters({ "a.off": off }))[0]).toEqual([51, 102, 255]);
  expect(await quarters({ "a.3ds": to3ds(SQUARE) })).toEqual(NONE);
});

describe("images", () => {
  const bottomUp = [BLUE, GREY, RED, GREEN].map((colour) => colour.toReversed());
  const tgaHeader = (type, side = 2) =>
    Buffer.concat([Buffer.of(0, 0, type), Buffer.alloc(9), bytesOf(Uint16Array.of(side, side, 24))]);
  const PLAIN_IMAGES = [
    ["TGA", Buffer.concat([tgaHeader(2), Buffer.from(bottomUp.flat())])],
    ["packed TGA", Buffer.concat([tgaHeader(10), Buffer.of(128, ...bottomUp[0], 2, ...bottomUp.slice(1).flat())])],
    [
      "BMP",
      Buffer.concat([
        Buffer.from("BM"),
        bytesOf(Uint32Array.of(70, 0, 54, 40, 2, 2, (24 << 16) + 1, 0, 0, 0, 0, 0, 0)),
        Buffer.from(bottomUp.flatMap((pixel, i) => (i % 2 ? [...pixel, 0, 0] : pixel))),
      ]),
    ],
  ];

  test.each(PLAIN_IMAGES)("%s is read, and when damaged costs only the texture", async (_, image) => {
    expect(await quarters(glb({ image }))).toEqual(QUARTERS);
    const property = fc.asyncProperty(fc.nat(image.length - 1), fc.nat(255), async (at, value) => {
      const { mesh, issues } = await load(glb({ image: Buffer.from(image).fill(value, at, at + 1) }));
      expect(issues).toHaveLength(mesh.colors ? 0 : 1);
    });
    await fc.assert(property, RUNS);
  });

  test("transparent, grey and 16-bit pixels give their colours", async () => {
    expect(await quarters(glb({ image: await quarteredImage(16, 0).png().toBuffer() }))).toEqual(QUARTERS);
    expect(await quarters(glb({ image: await sharp(PNG).toColourspace("rgb16").png().toBuffer() }))).toEqual(QUARTERS);
    expect((await quarters(glb({ image: await sharp(PNG).toColourspace("b-w").png().toBuffer() })))[3]).toEqual(GREY);
  });

  test.each([2048, 3072, 8192])("a width of %i pixels is averaged down", async (width) => {
    const stripes = Buffer.alloc(2 * width).map((_, i) => (i % 2) * 200);
    const image = await sharp(stripes, { raw: { width, height: 2, channels: 1 } })
      .png()
      .toBuffer();
    const { texture } = (await load(glb({ image }))).mesh.colors.materials[0];
    expect([texture.width, texture.height]).toEqual([1024, 2]);
    expect(Math.abs(texture.data[400] - (width === 3072 ? 67 : 100))).toBeLessThanOrEqual(1);
  });

  test("an absurd size is refused by the header", async () => {
    const png = Buffer.from(PNG);
    for (const at of [16, 20]) png.writeUInt32BE(60_000, at);
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    for (const image of [png, tgaHeader(10, 60_000)]) {
      expect((await load(glb({ image }))).issues).toMatchObject([
        { message: expect.stringContaining("60000 by 60000 pixels") },
      ]);
    }
  });
});

describe("damaged colours", () => {
  const brokenFbx = toBinaryFbx(texturedFbx("map.png"));
  const packedUvs = brokenFbx.indexOf("UVd") + 15;

  test.each([
    [{ "a.obj": OBJ }, 300, "a.obj: its material library is not used: /project/a.mtl: cannot be read: no such file"],
    [{ "a.obj": OBJ, "a.mtl": "" }, 301, "a.mtl: is empty"],
    [{ "a.obj": OBJ, "a.mtl": PNG }, 301, "a.mtl: is not an MTL file"],
    [{ "a.obj": OBJ, "a.mtl": "newmtl façade 1\nKd 0,5 0,5 1" }, 301, "a.mtl: line 2: Kd needs three numbers"],
    [{ "a.obj": OBJ, "a.mtl": MTL.replace("map.png", "gone.png") }, 300, "/project/gone.png: cannot be read"],
    [{ "a.ply": TEXTURED_PLY, "map.png": PNG.subarray(0, 70) }, 301, "map.png: is not a readable image"],
    [{ "a.ply": TEXTURED_PLY, "map.png": "" }, 301, "map.png: is empty"],
    [glb({ image: Buffer.from("«KTX 20»") }), 301, "images[0]: is not a readable image"],
    [glb({ attributes: {} }), 301, "without TEXCOORD_0"],
    [glb({ materials: "none" }), 301, "materials[0], which does not exist"],
    [glb({ textures: [{ source: -1 }] }), 301, "textures[0].source must be 0 or more"],
    [{ "a.fbx": Buffer.from(brokenFbx).fill(255, packedUvs, packedUvs + 4) }, 301, "cannot be unpacked"],
  ])("case %# gives one warning and leaves the shape", async (contents, code, text) => {
    const { mesh, issues } = await load(contents);
    expect(issues).toMatchObject([{ code, level: 1, message: expect.stringContaining(text) }]);
    expect(quartersOf(mesh)).toEqual(NONE);
  });

  test("any library and any texture coordinates leave an OBJ its shape", async () => {
    const { mesh: whole } = await load({ "a.obj": OBJ, "a.mtl": MTL });
    const mtl = damaged(MTL.replace("map.png", "-s 2 2 -o 1 -clamp on map.png"));
    const words = fc.array(fc.constantFrom("1", "-9", "1e999", "nan", "0.5", "/", "x", "#"), { maxLength: 3 });
    const property = fc.asyncProperty(mtl, words, async (library, values) => {
      const obj = OBJ.replace("vt 1 1", `vt ${values.join(" ")}`).replace("4/4", `4/${values.join("")}`);
      expect(trianglesOf((await load({ "a.obj": obj, "a.mtl": library })).mesh)).toEqual(trianglesOf(whole));
    });
    await fc.assert(property, RUNS);
  });

  test("any value in glTF's colours leaves the shape", async () => {
    const attributes = { TEXCOORD_0: SQUARE_UVS, COLOR_0: new Float32Array(12) };
    const parts = texturedGltf({
      attributes,
      ...transformed({ scale: [3, 3], rotation: 1 }),
      samplers: [{ wrapS: 33071, wrapT: 33648 }],
    });
    const pathsBelow = (value, path) => [
      path,
      ...(typeof value === "object" ? Object.keys(value).flatMap((key) => pathsBelow(value[key], [...path, key])) : []),
    ];
    const primitive = ["meshes", 0, "primitives", 0];
    const paths = [
      ...["materials", "textures", "samplers", "images"].flatMap((key) => pathsBelow(parts.json[key], [key])),
      ...[["material"], ["attributes", "TEXCOORD_0"], ["attributes", "COLOR_0"]].map((keys) => [...primitive, ...keys]),
    ];
    const values = fc.oneof(fc.constantFrom(-1, 0, 1, 2, 0.5, 1e5, 1e300, null), fc.jsonValue({ maxDepth: 1 }));
    const property = fc.asyncProperty(fc.constantFrom(...paths), values, async (path, value) => {
      const json = structuredClone(parts.json);
      path.slice(0, -1).reduce((parent, key) => parent[key], json)[path.at(-1)] = value;
      expect(trianglesOf((await load({ "a.gltf": toGltf({ ...parts, json }) })).mesh)).toEqual(trianglesOf(SQUARE));
    });
    await fc.assert(property, { ...RUNS, numRuns: 400 });
  });

  test.each([
    ["a.ply", TEXTURED_PLY],
    ["faces.ply", plyOf([], [], rgb("uchar"), ["3 0 1 2 255 0 0", "3 0 2 3 0 0 255"])],
    ["a.glb", toGlb(texturedGltf())],
    ["text.fbx", toTextFbx(texturedFbx("map.png", PNG.toString("base64")))],
    ["binary.fbx", toBinaryFbx(texturedFbx("map.png", PNG))],
  ])("%s gives sound colours or an error that names the file", async (name, content) => {
    const bytes = Buffer.from(content);
    const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, value) => {
      const result = await load({ [name]: Buffer.from(bytes).fill(value, at, at + 1) }).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(CommandError);
      else expect(result.mesh.indices.length).toBeGreaterThan(0);
    });
    await fc.assert(property, RUNS);
  });
});
