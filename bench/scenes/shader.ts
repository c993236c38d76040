import { compose, type Pose, rotate, X, Y, Z } from "./math.js";
import { type Mesh, shadingOf } from "./mesh.js";
import { type Picture, pyramid, sample } from "./pictures.js";
import type { Camera } from "./raster.js";
import type { Body, Material, Stage } from "./render.js";
import { Lamp, TAPS } from "./shadows.js";

/** A triangle's id has its body's number above these bits. */
export const FACE_BITS = 20;
const MATT: Material = { gloss: 0.03, shininess: 12, metal: 0 };

interface Surface extends Pick<Mesh, "indices" | "uvs" | "colours">, ReturnType<typeof shadingOf> {
  points: Float32Array;
  levels?: Picture[];
  axes: Float64Array;
  finish: Float64Array;
}

function prepare({ mesh, pose, material = MATT }: Body, points: Float32Array, view: Pose): Surface {
  const { normals, texels } = shadingOf(mesh);
  const { indices, uvs, colours, texture } = mesh;
  const axes = Float64Array.from([X, Y, Z].flatMap((axis) => rotate(compose(view, pose), axis)));
  const finish = Float64Array.of(material.gloss, material.shininess, material.metal);
  return { points, normals, texels, indices, uvs, colours, levels: texture && pyramid(texture), axes, finish };
}

/** Numbers pass between the methods in typed arrays, because V8 allocates for each fraction given as an argument. */
export class Shader {
  /** The result of `shade`. */
  readonly light = new Float32Array(3);
  private readonly mirrored = new Float32Array(3);
  /** The ray's two slopes, the depth, and the weights of three corners. */
  private readonly hit = new Float64Array(6);
  private readonly place = new Float64Array(6);
  private readonly uv = new Float64Array(2);
  private readonly camera: Float64Array;
  private readonly up: Float64Array;
  private readonly ambient: Float64Array;
  private readonly backdrop: Picture | undefined;
  private readonly surroundings: Picture | undefined;
  private readonly lamps: Lamp[];
  private readonly surfaces: Surface[];
  private readonly isFlat: boolean[];
  private readonly openness: Float32Array;
  private readonly columns: number;
  /** For each block of two by two pixels in the current row: its triangle, row, lamps seen and `illuminate`'s result. */
  private readonly ids: Int32Array;
  private readonly rows: Int32Array;
  private readonly seen: Float32Array;
  private readonly lit: Float32Array;

  constructor(
    bodies: Body[],
    points: Float32Array[],
    camera: Camera,
    view: Pose,
    stage: Stage,
    openness: Float32Array,
  ) {
    this.camera = Float64Array.from(camera);
    this.up = Float64Array.from(rotate(view, Z));
    this.ambient = Float64Array.of(...stage.sky, ...stage.bounce);
    this.backdrop = stage.backdrop;
    this.surroundings = stage.surroundings && pyramid(stage.surroundings).slice(0, 3).pop();
    this.lamps = stage.lights.map((light) => new Lamp(light, stage, bodies, view));
    this.surfaces = bodies.map((body, i) => prepare(body, points[i], view));
    this.isFlat = bodies.map(({ isShadowless }) => Boolean(isShadowless));
    this.openness = openness;
    this.columns = (camera[4] + 1) >> 1;
    this.ids = new Int32Array(this.columns).fill(-1);
    this.rows = new Int32Array(this.columns);
    this.seen = new Float32Array(this.columns * this.lamps.length);
    this.lit = new Float32Array(this.columns * 7);
  }

  /** Finds the light from one triangle at a place given in quarter pixels. */
  shade(id: number, x: number, y: number): void {
    const { camera, light, hit, lit, uv } = this;
    if (id < 0) {
      uv[0] = (x + 2) / (4 * camera[4]);
      uv[1] = (y + 2) / (4 * camera[5]);
      if (this.backdrop) sample(this.backdrop, uv, light);
      else light.fill(0.2);
      return;
    }
    const surface = this.surfaces[id >> FACE_BITS];
    const { points: p, indices, uvs, colours, levels } = surface;
    const face = id & ((1 << FACE_BITS) - 1);
    const a = indices[3 * face];
    const b = indices[3 * face + 1];
    const c = indices[3 * face + 2];
    const dx = (x / 4 - camera[2]) / camera[0];
    const dy = (y / 4 - camera[3]) / camera[1];
    // Sheared along the ray, the corners surround the origin, and areas give the weights.
    const ax = p[3 * a] - dx * p[3 * a + 2];
    const ay = p[3 * a + 1] - dy * p[3 * a + 2];
    const bx = p[3 * b] - dx * p[3 * b + 2];
    const by = p[3 * b + 1] - dy * p[3 * b + 2];
    const cx = p[3 * c] - dx * p[3 * c + 2];
    const cy = p[3 * c + 1] - dy * p[3 * c + 2];
    const share = 1 / ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax) + 1e-30);
    const wa = (bx * cy - by * cx) * share;
    const wb = (cx * ay - cy * ax) * share;
    const wc = 1 - wa - wb;
    const column = (x + 2) >> 3;
    const row = (y + 2) >> 3;
    // Shadows are soft, and light varies slowly over what is flat, so a block of pixels can share them.
    const isKnown = this.ids[column] === id && this.rows[column] === row;
    if (!isKnown || !this.isFlat[id >> FACE_BITS]) {
      hit[0] = dx;
      hit[1] = dy;
      hit[2] = wa * p[3 * a + 2] + wb * p[3 * b + 2] + wc * p[3 * c + 2];
      hit[3] = wa;
      hit[4] = wb;
      hit[5] = wc;
      this.ids[column] = id;
      this.rows[column] = row;
      this.illuminate(surface, face, column, row, isKnown);
    }
    if (levels && uvs) {
      uv[0] = wa * uvs[2 * a] + wb * uvs[2 * b] + wc * uvs[2 * c];
      uv[1] = wa * uvs[2 * a + 1] + wb * uvs[2 * b + 1] + wc * uvs[2 * c + 1];
      sample(levels[Math.min(levels.length - 1, 31 - Math.clz32(lit[7 * column + 6] | 1))], uv, light);
    } else if (colours) {
      for (let i = 0; i < 3; i++)
        light[i] = wa * colours[3 * a + i] + wb * colours[3 * b + i] + wc * colours[3 * c + i];
    } else light.fill(0.5);
    for (let i = 0; i < 3; i++) light[i] = light[i] * lit[7 * column + i] + lit[7 * column + 3 + i];
  }

  /** Leaves in `lit` the light that the surface's colour scales, the light that it does not, and texels a pixel. */
  private illuminate(
    { normals: n, texels, axes, finish }: Surface,
    face: number,
    column: number,
    row: number,
    hasShadows: boolean,
  ): void {
    const { hit, lit, up, ambient, mirrored, lamps, place, uv } = this;
    const k = 9 * face;
    const mx = hit[3] * n[k] + hit[4] * n[k + 3] + hit[5] * n[k + 6];
    const my = hit[3] * n[k + 1] + hit[4] * n[k + 4] + hit[5] * n[k + 7];
    const mz = hit[3] * n[k + 2] + hit[4] * n[k + 5] + hit[5] * n[k + 8];
    const shrink = 1 / Math.sqrt(mx * mx + my * my + mz * mz + 1e-12);
    const nx = (axes[0] * mx + axes[3] * my + axes[6] * mz) * shrink;
    const ny = (axes[1] * mx + axes[4] * my + axes[7] * mz) * shrink;
    const nz = (axes[2] * mx + axes[5] * my + axes[8] * mz) * shrink;
    const vz = -1 / Math.sqrt(hit[0] * hit[0] + hit[1] * hit[1] + 1);
    const vx = hit[0] * vz;
    const vy = hit[1] * vz;
    const facing = Math.max(0.05, nx * vx + ny * vy + nz * vz);
    const gloss = finish[0];
    const shininess = finish[1];
    const metal = finish[2];
    const open = this.openness[row * this.columns + column];
    const skyward = 0.5 + 0.5 * (nx * up[0] + ny * up[1] + nz * up[2]);
    const grazing = (1 - facing) * (1 - facing);
    const sheen = gloss * (0.06 + 0.5 * grazing * grazing);
    if (this.surroundings && (metal || gloss > 0.15)) {
      uv[0] = 0.5 + 0.45 * (2 * facing * nx - vx) + 0.3 * hit[0];
      uv[1] = 0.5 + 0.45 * (2 * facing * ny - vy) + 0.3 * hit[1];
      sample(this.surroundings, uv, mirrored);
    } else mirrored[0] = mirrored[1] = mirrored[2] = 0.3;
    const at = 7 * column;
    for (let i = 0; i < 3; i++) {
      const diffuse = ambient[3 + i] + (ambient[i] - ambient[3 + i]) * skyward;
      const reflected = 0.08 + mirrored[i] + 0.7 * mirrored[1];
      lit[at + i] = open * (diffuse * (1 - metal) + metal * reflected);
      lit[at + 3 + i] = open * sheen * reflected;
    }
    lit[at + 6] = (1.2 * texels[face] * hit[2]) / (this.camera[0] * Math.sqrt(facing));
    place[0] = hit[0] * hit[2];
    place[1] = hit[1] * hit[2];
    place[2] = hit[2];
    place[3] = nx;
    place[4] = ny;
    place[5] = nz;
    for (let l = 0; l < lamps.length; l++) {
      const lamp = lamps[l];
      const lx = lamp.position[0] - place[0];
      const ly = lamp.position[1] - place[1];
      const lz = lamp.position[2] - place[2];
      const closeness = 1 / Math.sqrt(lx * lx + ly * ly + lz * lz);
      const slant = (nx * lx + ny * ly + nz * lz) * closeness;
      const slot = l * this.columns + column;
      if (!hasShadows) this.seen[slot] = lamp.tapsThatSee(place, (column & 3) + 4 * (row & 3)) / TAPS;
      if (slant <= 0) continue;
      const falloff = Math.min(2.5, closeness * closeness * lamp.distance * lamp.distance);
      const power = this.seen[slot] * slant * (0.65 + 0.35 * open) * falloff;
      const miss =
        shininess * (1 - (slant + facing) / Math.sqrt(2.0001 + 2 * closeness * (lx * vx + ly * vy + lz * vz)));
      // The eighth power of this is close to a Gaussian of the angle from the mirror direction.
      const lobe = miss < 8 ? 1 - Math.max(0, miss) / 8 : 0;
      const fourth = lobe * lobe * lobe * lobe;
      const highlight = (gloss + metal) * (0.3 + shininess / 40) * fourth * fourth;
      for (let i = 0; i < 3; i++) {
        lit[at + i] += power * lamp.colour[i] * (1 - 0.7 * metal);
        lit[at + 3 + i] += power * lamp.colour[i] * highlight;
      }
    }
  }
}
