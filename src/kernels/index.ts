export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
