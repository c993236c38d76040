// The filmed object and its camera. In millimetres, in the right-handed axes of a model file.

/** Three blocks that no turn maps onto their mirror image. */
export const BLOCKS = [
  { size: [120, 30, 70], centre: [0, -20, 0] },
  { size: [36, 60, 30], centre: [-42, 25, -20] },
  { size: [26, 24, 44], centre: [47, 7, 33] },
];

/** Off centre and with oblong pixels, so that a projection that ignores either does not line up. */
export const CALIBRATION = { width: 640, height: 480, fx: 640 / 640, fy: 670 / 480, cx: 0.53, cy: 0.47 };

export const FRAME_COUNT = 48;

/** From -1 to 1: how far the object has swung in a frame of the looping footage. */
export const swingAt = (frame: number) => Math.sin((2 * Math.PI * frame) / FRAME_COUNT);

export function poseAt(frame: number) {
  const swing = swingAt(frame);
  const [pitch, yaw] = [Math.PI + 0.5, -0.6 + 0.12 * swing];
  const [sx, cx, sy, cy] = [Math.sin(pitch / 2), Math.cos(pitch / 2), Math.sin(yaw / 2), Math.cos(yaw / 2)];
  return { t: [-10 + 16 * swing, 4 * swing, 400], q: [sx * cy, cx * sy, sx * sy, cx * cy] };
}
