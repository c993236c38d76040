// Gives a model the flaws that scans have: light baked into the colours, a tint, and a wrinkled surface.
import { boundsOf } from "../../src/geometry/bounds.js";
import type { MeshTexture } from "../../src/geometry/mesh-colours.js";
import { type TriangleMesh, vertexAt } from "../../src/geometry/triangle-mesh.js";
import { distance, dot, scale, type Vector3 } from "../../src/geometry/vector.js";

type Field = (point: Vector3) => number;

/** Smooth noise of about unit spread, with about this many waves over a unit length. */
function waves(random: () => number, frequency: number): Field {
  const parts = Array.from({ length: 6 }, () => ({
    direction: scale([random() - 0.5, random() - 0.5, random() - 0.5], 4 * Math.PI * frequency),
    phase: 2 * Math.PI * random(),
  }));
  return (point) =>
    parts.reduce((sum, { direction, phase }) => sum + Math.sin(dot(direction, point) + phase), 0) / Math.sqrt(3);
}

/** Changes colours in place, each `stride` bytes long and at a place of about unit size. */
function stain(
  random: () => number,
  bytes: Uint8Array | Uint8ClampedArray,
  stride: number,
  placeOf: (index: number) => Vector3,
): void {
  const [shade, shine] = [waves(random, 1 + 4 * random()), waves(random, 3 + 12 * random())];
  const [shading, shininess, dullness] = [0.22 * random(), 0.5 * random() ** 2, 0.3 * random() ** 2];
  const brightness = 0.5 + 0.65 * random();
  const tints = [0, 1, 2].map(() => brightness * (1 + 0.3 * (random() - 0.5)));
  for (let index = 0; index < bytes.length / stride; index++) {
    const place = placeOf(index);
    const light = 1 + shading * shade(place);
    const glare = 200 * shininess * Math.max(0, shine(place) - 0.8);
    const grey = (bytes[stride * index] + bytes[stride * index + 1] + bytes[stride * index + 2]) / 3;
    for (const [channel, tint] of tints.entries()) {
      const value = bytes[stride * index + channel];
      bytes[stride * index + channel] = Math.max(
        0,
        Math.min(255, (value + dullness * (grey - value)) * tint * light + glare),
      );
    }
  }
}

/** Slides the print a little everywhere, and a long way in some patches, as on another edition of a package. */
function misprint(random: () => number, { width, height, data }: MeshTexture): void {
  const original = data.slice();
  const [slideX, slideY, patches] = [waves(random, 2.5), waves(random, 2.5), waves(random, 5)];
  const [slide, patchesFrom] = [0.008 * random(), 0.5 + 2 * random()];
  for (let texel = 0; texel < width * height; texel++) {
    const place: Vector3 = [(texel % width) / width, Math.floor(texel / width) / height, 0];
    const reach = patches(place) > patchesFrom ? 0.03 : slide;
    const column = Math.max(0, Math.min(width - 1, Math.round((place[0] + reach * slideX(place)) * width)));
    const row = Math.max(0, Math.min(height - 1, Math.round((place[1] + reach * slideY(place)) * height)));
    for (let channel = 0; channel < 3; channel++)
      data[4 * texel + channel] = original[4 * (row * width + column) + channel];
  }
}

/** Changes the mesh's own arrays. */
export function weather(mesh: TriangleMesh, random: () => number): void {
  const { positions, colors } = mesh;
  const bounds = boundsOf([mesh]);
  const size = bounds ? distance(bounds.min, bounds.max) : 1;
  const placeOfVertex = (vertex: number): Vector3 => scale(vertexAt(positions, vertex), 1 / size);
  for (const { texture } of colors?.materials ?? []) {
    if (!texture) continue;
    const { width, height, data } = texture;
    misprint(random, texture);
    stain(random, data, 4, (texel) => [(texel % width) / width, Math.floor(texel / width) / height, 0]);
  }
  if (colors?.vertexColors) stain(random, colors.vertexColors, 3, placeOfVertex);
  const wrinkles = [0, 1, 2].map(() => waves(random, 14));
  const depth = 0.003 * size * random();
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const place = placeOfVertex(vertex);
    for (const [axis, wrinkle] of wrinkles.entries()) positions[3 * vertex + axis] += depth * wrinkle(place);
  }
}
