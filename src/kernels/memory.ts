/** Slack after every block, so that a SIMD load or store that starts inside it cannot touch its neighbour. */
const SLACK_BYTES: usize = 256;

/** A zeroed block, aligned to 16 bytes. */
export function allocate(bytes: usize): usize {
  const block = heap.alloc(bytes + SLACK_BYTES);
  memory.fill(block, 0, bytes + SLACK_BYTES);
  return block;
}

export function release(block: usize): void {
  if (block) heap.free(block);
}

/** The record at `index` in an array of unmanaged records. */
export function recordAt<T>(array: usize, index: i32): T {
  return changetype<T>(array + <usize>index * offsetof<T>());
}

export function floatAt(array: usize, index: i32): f32 {
  return load<f32>(array + ((<usize>index) << 2));
}

export function setFloatAt(array: usize, index: i32, value: f32): void {
  store<f32>(array + ((<usize>index) << 2), value);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setIntAt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}
