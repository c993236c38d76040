// Coloured models, and the colour that a loaded mesh has at a place.
import sharp from "sharp";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { bytesOf, toGltfParts } from "./model-files.js";
import { meshOf } from "./shapes.js";

export const [RED, GREEN, BLUE, GREY] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [100, 100, 100],
];
/** An image's top left, top right, bottom left and bottom right. */
export const QUARTERS = [RED, GREEN, BLUE, GREY];

export function quarteredImage(side = 16, alpha = 255) {
  const pixels = Buffer.alloc(4 * side * side, alpha);
  for (let i = 0; i < side * side; i++) {
    pixels.set(QUARTERS[(i % side < side / 2 ? 0 : 1) + (i < (side * side) / 2 ? 0 : 2)], 4 * i);
  }
  return sharp(pixels, { raw: { width: side, height: side, channels: 4 } });
}

export const PNG = await quarteredImage().png().toBuffer();

/** From (0, 0) to (1, 1), with y up. */
export const SQUARE = meshOf([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [0, 1, 2, 0, 2, 3]);
/** They show an image upright on the square, where v counts from the top. */
export const SQUARE_UVS = Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0);

/** As sRGB bytes, on the triangle that covers this x and y; undefined where the colour is not known. */
export function colourAt({ positions, indices, colors }: TriangleMesh, x: number, y: number) {
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const vertices = [...indices.slice(3 * triangle, 3 * triangle + 3)];
    const points = vertices.map((vertex) => [positions[3 * vertex] - x, positions[3 * vertex + 1] - y]);
    const areas = points
      .map((_, i) => [points[(i + 1) % 3], points[(i + 2) % 3]])
      .map(([a, b]) => a[0] * b[1] - a[1] * b[0]);
    const weights = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
    if (!weights.every((weight) => weight >= 0)) continue;
    const { baseColor, texture, usesVertexColors } = colors?.materials[colors.triangleMaterials?.[triangle] ?? 0] ?? {};
    if (!baseColor && !texture && !usesVertexColors) return undefined;
    const blend = (value) => weights.reduce((sum, weight, corner) => sum + weight * value(corner), 0);
    const pixelAlong = (axis, size) => {
      const coordinate = blend((corner) => colors.cornerUvs[6 * triangle + 2 * corner + axis]);
      return Math.floor((coordinate - Math.floor(coordinate)) * size);
    };
    const pixel = texture && pixelAlong(1, texture.height) * texture.width + pixelAlong(0, texture.width);
    return [0, 1, 2].map((channel) => {
      const painted = usesVertexColors ? blend((corner) => colors.vertexColors[3 * vertices[corner] + channel]) : 255;
      return Math.round(
        (baseColor?.[channel] ?? 1) * painted * (texture ? texture.data[4 * pixel + channel] / 255 : 1),
      );
    });
  }
  throw new Error(`No triangle covers ${x}, ${y}`);
}

/** The colours of the square's quarters, in the order of `QUARTERS`. */
export const quartersOf = (mesh: TriangleMesh) =>
  [
    [0.2, 0.8],
    [0.8, 0.7],
    [0.2, 0.3],
    [0.8, 0.2],
  ].map(([x, y]) => colourAt(mesh, x, y));

/** The square in glTF, with these further attributes and, unless `changes` say otherwise, an embedded texture. */
export function texturedGltf({ attributes = { TEXCOORD_0: SQUARE_UVS }, image = PNG, info = {}, ...changes } = {}) {
  let { json, binary } = toGltfParts(SQUARE);
  const addView = (bytes) => {
    const view = { buffer: 0, byteOffset: binary.length, byteLength: bytes.length };
    binary = Buffer.concat([binary, bytes, Buffer.alloc(-bytes.length & 3)]);
    return json.bufferViews.push(view) - 1;
  };
  const [primitive] = json.meshes[0].primitives;
  for (const [name, values] of Object.entries(attributes)) {
    const componentType = { 1: 5121, 2: 5123, 4: 5126 }[values.BYTES_PER_ELEMENT];
    const accessor = { componentType, normalized: componentType !== 5126, count: 4, type: `VEC${values.length / 4}` };
    primitive.attributes[name] = json.accessors.push({ ...accessor, bufferView: addView(bytesOf(values)) }) - 1;
  }
  primitive.material = 0;
  const look = {
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0, ...info } } }],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [{}],
    images: [{ bufferView: addView(image), mimeType: "image/png" }],
  };
  return { json: { ...json, ...look, buffers: [{ byteLength: binary.length }], ...changes }, binary };
}
