/** Repeatable whole numbers from 0 up to the limit asked for. */
export function seededIndices(): (limit: number) => number {
  let state = 0x9e3779b1;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
