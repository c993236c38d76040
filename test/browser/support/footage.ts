import { invert, transformPoint } from "../../../src/geometry/pose.js";
import { rotate } from "../../../src/geometry/quaternion.js";
import { BLOCKS, CALIBRATION, FRAME_COUNT, poseAt } from "./object.js";

const { width, height, fx, fy, cx, cy } = CALIBRATION;
const FRAMES_PER_SECOND = 15;
const FACE_LUMA = [85, 170, 125];

/** The frame's number is written in black and white squares, lowest bit first, where no crop in a test cuts it. */
export const NUMBER_SQUARES = Array.from({ length: 6 }, (_, bit) => ({ x: 270 + 20 * bit, y: 376 }));

/** For a frame: the axis of the face seen at a point of the image (whose corner is 0, 0), or -1 beside the object. */
export function rayCaster(frame: number) {
  const cameraToModel = invert(poseAt(frame));
  const eye = transformPoint(cameraToModel, [0, 0, 0]);
  const [right, down, ahead] = [
    rotate(cameraToModel.q, [1, 0, 0]),
    rotate(cameraToModel.q, [0, 1, 0]),
    rotate(cameraToModel.q, [0, 0, 1]),
  ];
  return (u: number, v: number) => {
    const x = (u / width - cx) / fx;
    const y = (v / height - cy) / fy;
    if (Math.abs(x) > 0.3 || Math.abs(y) > 0.22) return -1;
    let nearest = Infinity;
    let face = -1;
    for (const { size, centre } of BLOCKS) {
      let entry = 0;
      let exit = Infinity;
      let entryAxis = -1;
      for (let axis = 0; axis < 3; axis++) {
        const step = x * right[axis] + y * down[axis] + ahead[axis];
        const middle = (centre[axis] - eye[axis]) / step;
        const half = size[axis] / 2 / Math.abs(step);
        if (middle - half > entry) {
          entry = middle - half;
          entryAxis = axis;
        }
        exit = Math.min(exit, middle + half);
      }
      if (entry < exit && entry < nearest) {
        nearest = entry;
        face = entryAxis;
      }
    }
    return face;
  };
}

/** A reddish object before a bluish, mottled wall, as planes of Y, Cb and Cr. */
function renderFrame(frame: number, wall: Uint8Array) {
  const faceAt = rayCaster(frame);
  const luma = Buffer.from(wall);
  const blue = Buffer.alloc((width * height) / 4, 148);
  const red = Buffer.alloc((width * height) / 4, 116);
  for (let v = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const face = faceAt(u + 0.5, v + 0.5);
      if (face < 0) continue;
      luma[v * width + u] = FACE_LUMA[face];
      const chroma = (v >> 1) * (width / 2) + (u >> 1);
      blue[chroma] -= 11;
      red[chroma] += 14;
    }
  }
  NUMBER_SQUARES.forEach(({ x, y }, bit) => {
    for (let v = y - 6; v < y + 6; v++) luma.fill((frame >> bit) & 1 ? 235 : 16, v * width + x - 6, v * width + x + 6);
  });
  return Buffer.concat([Buffer.from("FRAME\n"), luma, blue, red]);
}

/** A looping .y4m clip for Chromium's fake camera. */
export function renderFootage() {
  const wall = Uint8Array.from({ length: width * height }, (_, at) => {
    const [u, v] = [at % width, at / width];
    return 50 + 14 * Math.sin(u / 19 + 2 * Math.sin(v / 31)) * Math.cos(v / 23);
  });
  const header = Buffer.from(`YUV4MPEG2 W${width} H${height} F${FRAMES_PER_SECOND}:1 Ip A1:1 C420jpeg\n`);
  return Buffer.concat([header, ...Array.from({ length: FRAME_COUNT }, (_, frame) => renderFrame(frame, wall))]);
}
