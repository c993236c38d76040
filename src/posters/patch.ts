import { type GreyImage, sample } from "./grey-image.js";
import { determinant, type LocalMap, type Point } from "./homography.js";
import { EVENLY_FIRM, type Firmness } from "./least-squares.js";
import { PATCH_RADIUS } from "./patch-points.js";
import type { Picture } from "./picture.js";

const SIDE = 2 * PATCH_RADIUS + 1;
const AREA = SIDE * SIDE;
/** With the rim that slopes need. */
const PADDED = SIDE + 2;
/** Pixels from a patch's centre to the image's border, at least. */
export const PATCH_MARGIN = PATCH_RADIUS + 2;
/** Grey levels of deviation, below which a patch is flat. */
const LEAST_CONTRAST = 1;
/** The correlation that a patch needs at a whole pixel, and after it is aligned. */
const PROMISING = 0.5;
const MATCHING = 0.72;
const ITERATIONS = 6;
/** Pixels. */
const SETTLED = 0.04;
const FARTHEST_SLIDE = 1.5;

/** A small square of the picture as the frame should show it, which is then looked for there. */
export class Patch {
  /** Where `find` found it. */
  u = 0;
  v = 0;
  firmness: Firmness = EVENLY_FIRM;
  correlation = 0;
  private readonly padded = new Float32Array(PADDED * PADDED);
  /** Mean 0 and norm 1. */
  private readonly values = new Float32Array(AREA);
  /** Less their parts along a change of brightness or contrast, which thus cannot move the patch. */
  private readonly slopesU = new Float32Array(AREA);
  private readonly slopesV = new Float32Array(AREA);

  /** @returns Whether it lies within the picture and is not flat. */
  warp(picture: Picture, point: Point, { linear }: LocalMap): boolean {
    const area = determinant(linear);
    if (!(area > 0)) return false;
    const image = picture.imageFor(Math.sqrt(area));
    const perX = image.width;
    const perY = image.height / picture.aspect;
    const x = point.x * perX + (image.width - 1) / 2;
    const y = point.y * perY + (image.height - 1) / 2;
    const xPerU = (linear[3] * perX) / area;
    const xPerV = (-linear[1] * perX) / area;
    const yPerU = (-linear[2] * perY) / area;
    const yPerV = (linear[0] * perY) / area;
    const reach = PATCH_RADIUS + 1;
    const reachX = reach * (Math.abs(xPerU) + Math.abs(xPerV));
    const reachY = reach * (Math.abs(yPerU) + Math.abs(yPerV));
    if (!(x > reachX && y > reachY && x + reachX < image.width - 1 && y + reachY < image.height - 1)) return false;
    const { padded, values } = this;
    for (let v = -reach, at = 0; v <= reach; v++) {
      for (let u = -reach; u <= reach; u++) {
        padded[at++] = sample(image, x + u * xPerU + v * xPerV, y + u * yPerU + v * yPerV);
      }
    }
    let sum = 0;
    let squares = 0;
    for (let row = 1, to = 0; row <= SIDE; row++) {
      for (let at = row * PADDED + 1, end = at + SIDE; at < end; at++) {
        values[to++] = padded[at];
        sum += padded[at];
        squares += padded[at] * padded[at];
      }
    }
    const norm = Math.sqrt(squares - (sum * sum) / AREA);
    if (!(norm > LEAST_CONTRAST * SIDE)) return false;
    for (let at = 0; at < AREA; at++) values[at] = (values[at] - sum / AREA) / norm;
    this.takeSlopes(this.slopesU, 1, norm);
    this.takeSlopes(this.slopesV, PADDED, norm);
    return true;
  }

  /** Whether it is plainly at or next to a place, which saves a search. */
  isAt(image: GreyImage, u: number, v: number): boolean {
    this.u = u;
    this.v = v;
    return this.correlationAt(image, Math.round(u), Math.round(v)) > MATCHING && this.align(image);
  }

  /** Looks at every pixel within `range` of a place for the best normalised correlation, and aligns the patch there. */
  find(image: GreyImage, nearU: number, nearV: number, range: number): boolean {
    const left = Math.max(PATCH_MARGIN, Math.round(nearU) - range);
    const right = Math.min(image.width - 1 - PATCH_MARGIN, Math.round(nearU) + range);
    const top = Math.max(PATCH_MARGIN, Math.round(nearV) - range);
    const bottom = Math.min(image.height - 1 - PATCH_MARGIN, Math.round(nearV) + range);
    let best = PROMISING;
    for (let v = top; v <= bottom; v++) {
      for (let u = left; u <= right; u++) {
        const correlation = this.correlationAt(image, u, v);
        if (correlation <= best) continue;
        best = correlation;
        this.u = u;
        this.v = v;
      }
    }
    return best > PROMISING && this.align(image);
  }

  private takeSlopes(slopes: Float32Array, step: number, norm: number): void {
    const { padded, values } = this;
    let sum = 0;
    let along = 0;
    for (let row = 1, to = 0; row <= SIDE; row++) {
      for (let at = row * PADDED + 1, end = at + SIDE; at < end; at++, to++) {
        slopes[to] = (padded[at + step] - padded[at - step]) / (2 * norm);
        sum += slopes[to];
        along += slopes[to] * values[to];
      }
    }
    for (let at = 0; at < AREA; at++) slopes[at] -= sum / AREA + along * values[at];
  }

  private correlationAt({ width, data }: GreyImage, u: number, v: number): number {
    const { values } = this;
    let sum = 0;
    let squares = 0;
    let shared = 0;
    for (let row = v - PATCH_RADIUS, own = 0; own < AREA; row++) {
      for (let at = row * width + u - PATCH_RADIUS, end = own + SIDE; own < end; at++, own++) {
        const value = data[at];
        sum += value;
        squares += value * value;
        shared += value * values[own];
      }
    }
    return correlationOf(sum, squares, shared);
  }

  /** Lucas and Kanade's method, with the patch's own slopes. */
  private align(image: GreyImage): boolean {
    const { values, slopesU, slopesV, u: startU, v: startV } = this;
    let uu = 0;
    let uv = 0;
    let vv = 0;
    for (let at = 0; at < AREA; at++) {
      uu += slopesU[at] * slopesU[at];
      uv += slopesU[at] * slopesV[at];
      vv += slopesV[at] * slopesV[at];
    }
    // Damped, so that a patch does not slide along a plain edge.
    const damping = 0.01 * (uu + vv);
    const volume = (uu + damping) * (vv + damping) - uv * uv;
    let correlation = 0;
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      let sum = 0;
      let squares = 0;
      let shared = 0;
      let alongU = 0;
      let alongV = 0;
      for (let row = -PATCH_RADIUS, at = 0; row <= PATCH_RADIUS; row++) {
        for (let column = -PATCH_RADIUS; column <= PATCH_RADIUS; column++, at++) {
          const value = sample(image, this.u + column, this.v + row);
          sum += value;
          squares += value * value;
          shared += value * values[at];
          alongU += value * slopesU[at];
          alongV += value * slopesV[at];
        }
      }
      correlation = correlationOf(sum, squares, shared);
      const du = ((vv + damping) * alongU - uv * alongV) / (volume * shared);
      const dv = ((uu + damping) * alongV - uv * alongU) / (volume * shared);
      this.u -= du;
      this.v -= dv;
      if (!(Math.abs(this.u - startU) < FARTHEST_SLIDE && Math.abs(this.v - startV) < FARTHEST_SLIDE)) return false;
      if (du * du + dv * dv < SETTLED ** 2) break;
    }
    const mean = (uu + vv) / 2;
    this.firmness = [uu / mean, uv / mean, vv / mean];
    this.correlation = correlation;
    return correlation > MATCHING;
  }
}

function correlationOf(sum: number, squares: number, shared: number): number {
  const variation = squares - (sum * sum) / AREA;
  return variation > AREA * LEAST_CONTRAST ** 2 ? shared / Math.sqrt(variation) : 0;
}
