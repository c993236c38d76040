// Small SIMD idioms. A 3-vector lives in the first three lanes of an f32x4, with 0 in the fourth.

export function sumLanes(a: v128): f32 {
  const pairs = f32x4.add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function sumIntLanes(a: v128): f32 {
  return sumLanes(f32x4.convert_i32x4_s(a));
}

export function vector(x: f32, y: f32, z: f32): v128 {
  return f32x4(x, y, z, 0);
}

export function xOf(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

export function yOf(a: v128): f32 {
  return f32x4.extract_lane(a, 1);
}

export function zOf(a: v128): f32 {
  return f32x4.extract_lane(a, 2);
}

export function times(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** a + b·c */
export function plusProduct(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, c));
}

export function dot(a: v128, b: v128): f32 {
  return sumLanes(f32x4.mul(a, b));
}

export function cross(a: v128, b: v128): v128 {
  const turned = f32x4.sub(
    f32x4.mul(a, v128.shuffle<f32>(b, b, 1, 2, 0, 3)),
    f32x4.mul(v128.shuffle<f32>(a, a, 1, 2, 0, 3), b),
  );
  return v128.shuffle<f32>(turned, turned, 1, 2, 0, 3);
}

export function normalize(a: v128): v128 {
  return times(a, 1 / sqrt<f32>(dot(a, a) + <f32>1e-30));
}

// WebAssembly's scalar min and max handle NaN and signed zeros, which makes them several times slower than these.
export function lesser(a: f32, b: f32): f32 {
  return xOf(f32x4.pmin(f32x4.splat(a), f32x4.splat(b)));
}

export function greater(a: f32, b: f32): f32 {
  return xOf(f32x4.pmax(f32x4.splat(a), f32x4.splat(b)));
}

/** Adding 1.5·2²³ leaves the rounded integer in the mantissa, which is quicker than a checked conversion. */
const ROUNDING_BIAS: f32 = 12582912;

/** For magnitudes below 2²². */
export function roundToInt(value: f32): i32 {
  return reinterpret<i32>(value + ROUNDING_BIAS) - reinterpret<i32>(ROUNDING_BIAS);
}

export function roundLanes(values: v128): v128 {
  const bias = f32x4.splat(ROUNDING_BIAS);
  return i32x4.sub(f32x4.add(values, bias), bias);
}
