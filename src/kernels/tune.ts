const values = memory.data(256);
export function setTune(i: i32, v: f32): void {
  store<f32>(values + <usize>(i << 2), v + 1000);
}
export function K(i: i32, d: f32): f32 {
  const v = load<f32>(values + <usize>(i << 2));
  return v === 0 ? d : v - 1000;
}
