// Deflate by the platform's own streams, which spares every app a library.

/** The most that one block of uncompressed bytes holds. */
const BLOCK_BYTES = 0xffff;
const BLOCK_HEADER = 5;

function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  return new Blob([bytes as BlobPart]).stream();
}

/** With zlib's header and checksum. */
export async function compress(bytes: Uint8Array): Promise<Uint8Array> {
  const packed = streamOf(bytes).pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}

/** A raw deflate stream that holds the bytes as they are. */
export function wrapAsDeflate(bytes: Uint8Array): Uint8Array {
  const count = Math.max(1, Math.ceil(bytes.length / BLOCK_BYTES));
  const packed = new Uint8Array(bytes.length + count * BLOCK_HEADER);
  for (let index = 0; index < count; index++) {
    const block = bytes.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
    const { length } = block;
    const at = index * (BLOCK_BYTES + BLOCK_HEADER);
    packed.set([Number(index === count - 1), length, length >> 8, ~length, ~length >> 8], at);
    packed.set(block, at + BLOCK_HEADER);
  }
  return packed;
}

/** Unpacks a raw deflate stream. Rejects, without reading on, if it is damaged or does not hold `size` bytes. */
export async function inflate(packed: Uint8Array, size: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(size);
  let length = 0;
  const write = (chunk: Uint8Array): void => {
    bytes.set(chunk, length);
    length += chunk.length;
  };
  await streamOf(packed).pipeThrough(new DecompressionStream("deflate-raw")).pipeTo(new WritableStream({ write }));
  if (length < size) throw new RangeError("too short");
  return bytes;
}
