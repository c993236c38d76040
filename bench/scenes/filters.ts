/** A Gaussian blur of one plane, in place. */
export function blur(plane: Float32Array, width: number, sigma: number): Float32Array {
  const height = (plane.length / width) | 0;
  const reach = Math.ceil(2.3 * sigma);
  const raw = Float32Array.from({ length: reach + 1 }, (_, i) => Math.exp(-(i * i) / (2 * sigma * sigma)));
  const total = 2 * raw.reduce((a, b) => a + b) - 1;
  const weights = raw.map((weight) => weight / total);
  const turned = new Float32Array(plane.length);
  blurRows(plane, turned, width, height, weights);
  blurRows(turned, plane, height, width, weights);
  return plane;
}

/** Writes the result transposed, so that a second call does the columns. */
function blurRows(from: Float32Array, to: Float32Array, width: number, height: number, weights: Float32Array): void {
  const reach = weights.length - 1;
  const row = new Float32Array(width + 2 * reach);
  for (let y = 0; y < height; y++) {
    row.fill(from[y * width], 0, reach).fill(from[(y + 1) * width - 1], width + reach);
    row.set(from.subarray(y * width, (y + 1) * width), reach);
    for (let x = 0, i = reach; x < width; x++, i++) {
      let sum = weights[0] * row[i];
      for (let k = 1; k <= reach; k++) sum += weights[k] * (row[i - k] + row[i + k]);
      to[x * height + y] = sum;
    }
  }
}
