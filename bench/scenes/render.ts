import { clamp, compose, type Pose, rotate, times, transformAll, type Vector, X, Y, Z } from "./math.js";
import { type Mesh, shadingOf } from "./mesh.js";
import { type Picture, pyramid, sample, toSrgb } from "./pictures.js";
import { type Camera, makeTarget, outlineBox, rasterise } from "./raster.js";
import { Lamp, openness } from "./shadows.js";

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
  /** The backdrop's left, top, width and height within the picture, as shares. */
  window?: Vector;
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

const FACE_BITS = 20;
const MATT: Material = { gloss: 0.03, shininess: 12, metal: 0 };

export const PLAIN_STAGE: Stage = {
  centre: [0, 0, 0],
  radius: 0.5,
  lights: [{ azimuth: 0.6, elevation: 0.9, distance: 4, colour: [0.6, 0.6, 0.6], softness: 3 }],
  sky: [0.5, 0.5, 0.5],
  bounce: [0.25, 0.25, 0.25],
};

/** Returns a function that leaves in `out` the light from one triangle at one place in the image. */
function makeShader(
  bodies: Body[],
  points: Float32Array[],
  camera: Camera,
  view: Pose,
  stage: Stage,
  out: Float32Array,
): (id: number, x: number, y: number, open: number) => void {
  const [fx, fy, cx, cy] = camera;
  const [width, height] = [camera[4] | 0, camera[5] | 0];
  const lamps = stage.lights.map((light) => new Lamp(light, stage, bodies, view));
  const up = Float64Array.from(rotate(view, Z));
  const [sky, bounce, window] = [stage.sky, stage.bounce, stage.window ?? [0, 0, 1, 1]].map((values) =>
    Float64Array.from(values),
  );
  const surroundings = stage.surroundings && pyramid(stage.surroundings).slice(0, 3).pop();
  const prepared = bodies.map(({ mesh, pose, material = MATT }) => ({
    ...shadingOf(mesh),
    indices: mesh.indices,
    uvs: mesh.uvs,
    colours: mesh.colours,
    levels: mesh.texture && pyramid(mesh.texture),
    axes: Float64Array.from([X, Y, Z].flatMap((axis) => rotate(compose(view, pose), axis))),
    material,
  }));
  const [albedo, mirrored] = times(2, () => new Float32Array(3).fill(0.5));
  const [seen, shadowIds] = [new Float32Array(lamps.length * width), new Int32Array(width).fill(-1)];
  const shadowRows = new Int32Array(width);
  return (id, x, y, open) => {
    if (id < 0) {
      if (stage.backdrop)
        sample(
          stage.backdrop,
          window[0] + (window[2] * (x + 0.5)) / width,
          window[1] + (window[3] * (y + 0.5)) / height,
          out,
        );
      else out.fill(0.2);
      return;
    }
    const { indices, normals: n, texels, uvs, colours, levels, axes, material } = prepared[id >> FACE_BITS];
    const p = points[id >> FACE_BITS];
    const face = id & ((1 << FACE_BITS) - 1);
    const a = indices[3 * face];
    const b = indices[3 * face + 1];
    const c = indices[3 * face + 2];
    const dx = (x - cx) / fx;
    const dy = (y - cy) / fy;
    // Sheared along the ray, the corners surround the origin, and areas give the weights.
    const ax = p[3 * a] - dx * p[3 * a + 2];
    const ay = p[3 * a + 1] - dy * p[3 * a + 2];
    const bx = p[3 * b] - dx * p[3 * b + 2];
    const by = p[3 * b + 1] - dy * p[3 * b + 2];
    const ex = p[3 * c] - dx * p[3 * c + 2];
    const ey = p[3 * c + 1] - dy * p[3 * c + 2];
    const whole = (bx - ax) * (ey - ay) - (by - ay) * (ex - ax) || 1e-20;
    const wa = clamp((bx * ey - by * ex) / whole, 0, 1);
    const wb = clamp((ex * ay - ey * ax) / whole, 0, 1);
    const wc = 1 - wa - wb;
    const z = wa * p[3 * a + 2] + wb * p[3 * b + 2] + wc * p[3 * c + 2];
    const k = 9 * face;
    const mx = wa * n[k] + wb * n[k + 3] + wc * n[k + 6];
    const my = wa * n[k + 1] + wb * n[k + 4] + wc * n[k + 7];
    const mz = wa * n[k + 2] + wb * n[k + 5] + wc * n[k + 8];
    const shrink = 1 / Math.sqrt(mx * mx + my * my + mz * mz + 1e-12);
    const nx = (axes[0] * mx + axes[3] * my + axes[6] * mz) * shrink;
    const ny = (axes[1] * mx + axes[4] * my + axes[7] * mz) * shrink;
    const nz = (axes[2] * mx + axes[5] * my + axes[8] * mz) * shrink;
    const vz = -1 / Math.sqrt(dx * dx + dy * dy + 1);
    const vx = dx * vz;
    const vy = dy * vz;
    const facing = clamp(nx * vx + ny * vy + nz * vz, 0.05, 1);
    if (levels && uvs) {
      const footprint = (1.2 * texels[face] * z) / (fx * Math.sqrt(facing));
      const level = levels[Math.min(levels.length - 1, 31 - Math.clz32(footprint | 1))];
      sample(
        level,
        wa * uvs[2 * a] + wb * uvs[2 * b] + wc * uvs[2 * c],
        wa * uvs[2 * a + 1] + wb * uvs[2 * b + 1] + wc * uvs[2 * c + 1],
        albedo,
      );
    } else if (colours) {
      for (let i = 0; i < 3; i++)
        albedo[i] = wa * colours[3 * a + i] + wb * colours[3 * b + i] + wc * colours[3 * c + i];
    } else albedo.fill(0.5);
    const { gloss, shininess, metal } = material;
    const skyward = 0.5 + 0.5 * (nx * up[0] + ny * up[1] + nz * up[2]);
    const grazing = (1 - facing) * (1 - facing);
    const sheen = gloss * (0.06 + 0.5 * grazing * grazing);
    if (surroundings && (metal || gloss > 0.15))
      sample(
        surroundings,
        0.5 + 0.45 * (2 * facing * nx - vx) + 0.3 * dx,
        0.5 + 0.45 * (2 * facing * ny - vy) + 0.3 * dy,
        mirrored,
      );
    else mirrored[0] = mirrored[1] = mirrored[2] = 0.3;
    for (let i = 0; i < 3; i++) {
      const ambient = bounce[i] + (sky[i] - bounce[i]) * skyward;
      const reflected = 0.08 + mirrored[i] + 0.7 * mirrored[1];
      out[i] = open * (albedo[i] * (ambient * (1 - metal) + metal * reflected) + sheen * reflected);
    }
    // Shadows are soft, so a triangle looks them up once in two by two pixels.
    const column = (x + 0.5) >> 1;
    const row = (y + 0.5) >> 1;
    const isKnown = shadowIds[column] === id && shadowRows[column] === row;
    shadowIds[column] = id;
    shadowRows[column] = row;
    for (let l = 0; l < lamps.length; l++) {
      const lamp = lamps[l];
      let lx = lamp.position[0] - dx * z;
      let ly = lamp.position[1] - dy * z;
      let lz = lamp.position[2] - z;
      const closeness = 1 / Math.sqrt(lx * lx + ly * ly + lz * lz);
      lx *= closeness;
      ly *= closeness;
      lz *= closeness;
      const slant = nx * lx + ny * ly + nz * lz;
      if (!isKnown)
        seen[l * width + column] = lamp.seenFrom(dx * z, dy * z, z, nx, ny, nz, (column & 3) + 4 * (row & 3));
      if (slant <= 0) continue;
      const power =
        seen[l * width + column] *
        slant *
        (0.65 + 0.35 * open) *
        Math.min(2.5, closeness * closeness * lamp.distance * lamp.distance);
      const miss = shininess * (1 - (slant + facing) / Math.sqrt(2.0001 + 2 * (lx * vx + ly * vy + lz * vz)));
      const highlight = miss < 7 ? (gloss + metal) * (0.3 + shininess / 40) * Math.exp(-Math.max(0, miss)) : 0;
      for (let i = 0; i < 3; i++) out[i] += power * lamp.colour[i] * (albedo[i] * (1 - 0.7 * metal) + highlight);
    }
  };
}

/** Takes four samples a pixel, and shades once for each triangle among them. `view` is world to camera. */
export function render(bodies: Body[], camera: Camera, view: Pose, stage = PLAIN_STAGE): Rendering {
  const [fx, fy, cx, cy] = camera;
  const [width, height] = [camera[4] | 0, camera[5] | 0];
  const target = makeTarget([2 * fx, 2 * fy, 2 * cx + 0.5, 2 * cy + 0.5, 2 * width, 2 * height]);
  const points = bodies.map(({ mesh, pose }) => transformAll(compose(view, pose), mesh.positions));
  for (const [i, { mesh }] of bodies.entries()) rasterise(target, points[i], mesh.indices, i << FACE_BITS);
  const open = openness(target, 0.1 * stage.radius);
  const light = new Float32Array(3);
  const shade = makeShader(bodies, points, camera, view, stage, light);
  const [red, green, blue, nearness] = times(4, () => new Float32Array(width * height));
  const [owners, areas, ids] = [new Int32Array(width * height), new Float32Array(bodies.length), new Int32Array(4)];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const first = 4 * y * width + 2 * x;
      for (let s = 0; s < 4; s++) ids[s] = target.ids[first + (s & 1) + (s & 2) * width];
      owners[i] = ids[0] >> FACE_BITS;
      nearness[i] = target.nearness[first];
      const sky = open[(y >> 1) * ((width + 1) >> 1) + (x >> 1)];
      if (ids[0] === ids[1] && ids[0] === ids[2] && ids[0] === ids[3]) {
        shade(ids[0], x, y, sky);
        red[i] = light[0];
        green[i] = light[1];
        blue[i] = light[2];
        if (ids[0] >= 0) areas[owners[i]]++;
        continue;
      }
      for (let s = 0, done = 0; done !== 15; s++) {
        if (done & (1 << s)) continue;
        let count = 0;
        let right = 0;
        let down = 0;
        for (let t = s; t < 4; t++) {
          if (ids[t] !== ids[s]) continue;
          done |= 1 << t;
          count++;
          right += t & 1;
          down += t >> 1;
        }
        shade(ids[s], x - 0.25 + right / (2 * count), y - 0.25 + down / (2 * count), sky);
        red[i] += (light[0] * count) / 4;
        green[i] += (light[1] * count) / 4;
        blue[i] += (light[2] * count) / 4;
        if (ids[s] >= 0) areas[ids[s] >> FACE_BITS] += count / 4;
      }
    }
  }
  return { camera, planes: [red, green, blue], owners, nearness, areas };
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
