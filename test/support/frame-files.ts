/** A BMP file around rows that are already padded. `extra` holds the palette or the masks. */
export function bmpOf({ width, height, bits, compression = 0, extra = [] }, rows) {
  const start = 54 + 4 * extra.length;
  const header = [start + rows.length, 0, start, 40, width, height, (bits << 16) + 1, compression, 0, 0, 0, 0, 0];
  return Buffer.concat([Buffer.from("BM"), Buffer.from(Int32Array.of(...header, ...extra).buffer), Buffer.from(rows)]);
}

export const netpbmOf = (header, samples = []) => Buffer.concat([Buffer.from(header), Buffer.from(samples)]);
