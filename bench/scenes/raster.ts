/** fx, fy, cx, cy, width, height. Pixel centres are at whole numbers. */
export type Camera = number[];

export interface Target {
  camera: Camera;
  /** One over the depth; 0 where nothing is. */
  nearness: Float32Array;
  ids: Int32Array;
}

export function makeTarget(camera: Camera): Target {
  const count = camera[4] * camera[5];
  return { camera, nearness: new Float32Array(count), ids: new Int32Array(count).fill(-1) };
}

/**
 * Draws front faces, given in the camera's axes, as `firstId` plus their number. The edge tests are planes through the
 * eye, so a triangle that reaches behind the camera needs no clipping.
 */
export function rasterise(
  { camera, nearness, ids }: Target,
  points: Float32Array,
  indices: Uint32Array,
  firstId: number,
): void {
  const [fx, fy, cx, cy, width, height] = camera;
  const planes = new Float64Array(9);
  for (let corner = 0; corner < indices.length; corner += 3) {
    let top = Infinity;
    let bottom = -Infinity;
    let behind = 0;
    let volume = 0;
    for (let k = 0; k < 3; k++) {
      const a = 3 * indices[corner + k];
      const b = 3 * indices[corner + ((k + 1) % 3)];
      const x = points[a + 1] * points[b + 2] - points[a + 2] * points[b + 1];
      const y = points[a + 2] * points[b] - points[a] * points[b + 2];
      const z = points[a] * points[b + 1] - points[a + 1] * points[b];
      if (k === 0) {
        const c = 3 * indices[corner + 2];
        volume = -(x * points[c] + y * points[c + 1] + z * points[c + 2]);
        if (volume <= 0) break;
      }
      planes[3 * k] = -x / fx;
      planes[3 * k + 1] = -y / fy;
      planes[3 * k + 2] = (x * cx) / fx + (y * cy) / fy - z;
      if (points[a + 2] < 1e-4) behind++;
      const row = (fy * points[a + 1]) / points[a + 2] + cy;
      top = Math.min(top, row);
      bottom = Math.max(bottom, row);
    }
    if (volume <= 0 || behind === 3) continue;
    const last = behind ? height - 1 : Math.min(height - 1, Math.floor(bottom));
    const slope = (planes[0] + planes[3] + planes[6]) / volume;
    const id = firstId + corner / 3;
    for (let y = behind ? 0 : Math.max(0, Math.ceil(top)); y <= last; y++) {
      let left = 0;
      let right = width - 1;
      let start = 0;
      for (let k = 0; k < 9; k += 3) {
        const offset = planes[k + 1] * y + planes[k + 2];
        start += offset;
        if (planes[k] > 0) left = Math.max(left, -offset / planes[k]);
        else if (planes[k] < 0) right = Math.min(right, -offset / planes[k]);
        else if (offset < 0) right = -1;
      }
      if (left > right) continue;
      start /= volume;
      for (let x = Math.ceil(left) | 0, i = (y * width + x) | 0; x <= right; x++, i++) {
        const near = start + slope * x;
        if (near <= nearness[i]) continue;
        nearness[i] = near;
        ids[i] = id;
      }
    }
  }
}

/** Left, top, right and bottom of points given in the camera's axes. */
export function outlineBox([fx, fy, cx, cy]: Camera, points: Float32Array): number[] {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 3) {
    const z = Math.max(points[i + 2], 1e-4);
    const x = (fx * points[i]) / z + cx;
    const y = (fy * points[i + 1]) / z + cy;
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}
