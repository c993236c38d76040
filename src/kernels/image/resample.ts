// Fills the pyramid's full-size level from a frame that is larger, or that a lens has distorted.
import { camera } from "../camera";
import { greater, lesser, roundToInt } from "../lanes";
import { allocate, release } from "../memory";
import { levelAt } from "./pyramid";

@unmanaged
class Source {
  pixels: usize;
  width: i32;
  height: i32;
  /** OpenCV's coefficients. */
  k1: f32;
  k2: f32;
  p1: f32;
  p2: f32;
  k3: f32;
}

const source = changetype<Source>(memory.data(offsetof<Source>()));

/** Returns the address for the frame's tightly packed pixels. */
export function resizeSource(width: i32, height: i32): usize {
  release(source.pixels);
  source.pixels = allocate(width * (height + 1) * 4);
  source.width = width;
  source.height = height;
  return source.pixels;
}

export function setDistortion(k1: f32, k2: f32, p1: f32, p2: f32, k3: f32): void {
  source.k1 = k1;
  source.k2 = k2;
  source.p1 = p1;
  source.p2 = p2;
  source.k3 = k3;
}

/** Bilinear, at coordinates in 128ths of a pixel. */
function blendAt(x: i32, y: i32): i32 {
  const address = source.pixels + <usize>(((y >> 7) * source.width + (x >> 7)) << 2);
  const top = v128.load8x8_u(address);
  const rise = i16x8.sub(v128.load8x8_u(address + <usize>(source.width << 2)), top);
  const pair = i16x8.add(i16x8.shl(top, 7), i16x8.mul(rise, i16x8.splat(<i16>(y & 127))));
  const across = i16x8.sub(v128.shuffle<i64>(pair, pair, 1, 1), pair);
  const colour = i16x8.add(pair, i16x8.q15mulr_sat_s(across, i16x8.splat(<i16>((x & 127) << 8))));
  const rounded = i16x8.shr_u(i16x8.add(colour, i16x8.splat(64)), 7);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(rounded, rounded), 0);
}

export function resample(left: i32, top: i32, right: i32, bottom: i32): void {
  const level = levelAt(0);
  const ratioX = <f32>source.width / <f32>level.width;
  const ratioY = <f32>source.height / <f32>level.height;
  const distorts = source.k1 !== 0 || source.k2 !== 0 || source.p1 !== 0 || source.p2 !== 0 || source.k3 !== 0;
  for (let row = top; row < min(bottom, level.height); row++) {
    for (let column = left, end = min(right, level.width); column < end; column++) {
      let u = <f32>column;
      let v = <f32>row;
      if (distorts) {
        const y = (v - camera.cy) / camera.fy;
        const x = (u - camera.cx - camera.skew * y) / camera.fx;
        const r2 = x * x + y * y;
        const radial: f32 = 1 + r2 * (source.k1 + r2 * (source.k2 + r2 * source.k3));
        const bentY = y * radial + source.p1 * (r2 + y * y * 2) + source.p2 * x * y * 2;
        u =
          camera.fx * (x * radial + source.p1 * x * y * 2 + source.p2 * (r2 + x * x * 2)) +
          camera.skew * bentY +
          camera.cx;
        v = camera.fy * bentY + camera.cy;
      }
      const fixedX = roundToInt(lesser(greater(0, (u + 0.5) * ratioX - 0.5), <f32>(source.width - 1)) * 128);
      const fixedY = roundToInt(lesser(greater(0, (v + 0.5) * ratioY - 0.5), <f32>(source.height - 1)) * 128);
      const colour = blendAt(fixedX, fixedY);
      store<i32>(level.colour + <usize>((row * level.stride + column) << 2), colour);
    }
  }
}
