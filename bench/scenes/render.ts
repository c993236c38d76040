import { compose, type Pose, times, transformAll, type Vector } from "./math.js";
import type { Mesh } from "./mesh.js";
import { type Picture, toSrgb } from "./pictures.js";
import { type Camera, makeTarget, outlineBox, rasterise, type Target } from "./raster.js";
import { FACE_BITS, Shader } from "./shader.js";
import { openness } from "./shadows.js";

export interface Material {
  gloss: number;
  shininess: number;
  metal: number;
}

export interface Body {
  mesh: Mesh;
  /** Into the world, whose z is up. */
  pose: Pose;
  material?: Material;
  /** For tables, walls and paper, which are flat. */
  isShadowless?: boolean;
}

export interface Light {
  azimuth: number;
  elevation: number;
  /** In radii of the stage. */
  distance: number;
  colour: Vector;
  /** In texels of the shadow map. */
  softness: number;
}

export interface Stage {
  /** The ball within which shadows fall. */
  centre: Vector;
  radius: number;
  lights: Light[];
  sky: Vector;
  /** Light that comes back from the table. */
  bounce: Vector;
  backdrop?: Picture;
  surroundings?: Picture;
}

export interface Rendering {
  camera: Camera;
  /** Linear red, green and blue. */
  planes: Float32Array[];
  /** The body at each pixel, or -1. */
  owners: Int32Array;
  nearness: Float32Array;
  /** The pixels that each body covers. */
  areas: Float32Array;
}

export const PLAIN_STAGE: Stage = {
  centre: [0, 0, 0],
  radius: 0.5,
  lights: [{ azimuth: 0.6, elevation: 0.9, distance: 4, colour: [0.6, 0.6, 0.6], softness: 3 }],
  sky: [0.5, 0.5, 0.5],
  bounce: [0.25, 0.25, 0.25],
};

/** Takes four samples a pixel, and shades once for each triangle among them. `view` is world to camera. */
export function render(bodies: Body[], camera: Camera, view: Pose, stage = PLAIN_STAGE): Rendering {
  const [fx, fy, cx, cy] = camera;
  const [width, height] = [camera[4] | 0, camera[5] | 0];
  const target = makeTarget([2 * fx, 2 * fy, 2 * cx + 0.5, 2 * cy + 0.5, 2 * width, 2 * height]);
  const points = bodies.map(({ mesh, pose }) => transformAll(compose(view, pose), mesh.positions));
  for (const [i, { mesh }] of bodies.entries()) rasterise(target, points[i], mesh.indices, i << FACE_BITS);
  const shader = new Shader(bodies, points, camera, view, stage, openness(target, 0.1 * stage.radius));
  const [red, green, blue, nearness] = times(4, () => new Float32Array(width * height));
  const [owners, areas] = [new Int32Array(width * height), new Float32Array(bodies.length)];
  const rendering = { camera, planes: [red, green, blue], owners, nearness, areas };
  for (let y = 0; y < height; y++) resolveRow(target, shader, rendering, y);
  return rendering;
}

function resolveRow(
  target: Target,
  shader: Shader,
  { camera, planes, owners, nearness, areas }: Rendering,
  y: number,
): void {
  const [red, green, blue] = planes;
  const { ids } = target;
  const { light } = shader;
  const width = camera[4] | 0;
  for (let x = 0, i = y * width; x < width; x++, i++) {
    const first = 4 * y * width + 2 * x;
    const id = ids[first];
    owners[i] = id >> FACE_BITS;
    nearness[i] = target.nearness[first];
    if (id === ids[first + 1] && id === ids[first + 2 * width] && id === ids[first + 2 * width + 1]) {
      shader.shade(id, 4 * x, 4 * y);
      red[i] = light[0];
      green[i] = light[1];
      blue[i] = light[2];
      if (id >= 0) areas[id >> FACE_BITS]++;
      continue;
    }
    for (let s = 0, done = 0; done !== 15; s++) {
      if (done & (1 << s)) continue;
      const own = ids[first + (s & 1) + (s & 2) * width];
      let count = 0;
      let right = 0;
      let down = 0;
      for (let t = s; t < 4; t++) {
        if (ids[first + (t & 1) + (t & 2) * width] !== own) continue;
        done |= 1 << t;
        count++;
        right += 2 * (t & 1) - 1;
        down += (t & 2) - 1;
      }
      shader.shade(own, 4 * x + ((right / count) | 0), 4 * y + ((down / count) | 0));
      red[i] += (light[0] * count) / 4;
      green[i] += (light[1] * count) / 4;
      blue[i] += (light[2] * count) / 4;
      if (own >= 0) areas[own >> FACE_BITS] += count / 4;
    }
  }
}

/** The pixels that a body would cover alone in an endless image, and the longer side of its box. */
export function footprint({ mesh, pose }: Body, camera: Camera, view: Pose): { area: number; pixels: number } {
  const points = transformAll(compose(view, pose), mesh.positions);
  const [left, top, right, bottom] = outlineBox(camera, points);
  const pixels = Math.max(right - left, bottom - top);
  const zoom = 158 / pixels;
  const target = makeTarget([
    camera[0] * zoom,
    camera[1] * zoom,
    (camera[2] - left) * zoom + 0.5,
    (camera[3] - top) * zoom + 0.5,
    160,
    160,
  ]);
  rasterise(target, points, mesh.indices, 0);
  return { area: target.ids.reduce((count, id) => count + (id < 0 ? 0 : 1), 0) / zoom ** 2, pixels };
}

/** What a faultless camera would give. */
export function toRgba({ planes }: Rendering): Uint8ClampedArray {
  return new Uint8ClampedArray(4 * planes[0].length).map((_, i) =>
    i % 4 === 3 ? 255 : 255 * toSrgb(planes[i % 4][i >> 2]),
  );
}
