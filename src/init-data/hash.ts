import xxhash from "xxhash-wasm";

/** The hasher copies its input to WebAssembly memory, which never shrinks. */
const CHUNK_BYTES = 1 << 16;

/** Starting the hasher takes longer than hashing a model, so it is started once. */
let hasher: ReturnType<typeof xxhash> | undefined;

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** XXH64 of the pieces one after another, as 16 hexadecimal digits. */
export async function hashOf(pieces: readonly (string | ArrayBufferView)[]): Promise<string> {
  hasher ??= xxhash();
  const hash = (await hasher).create64();
  for (const piece of pieces) {
    const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : bytesOf(piece);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) hash.update(bytes.subarray(at, at + CHUNK_BYTES));
  }
  return hash.digest().toString(16).padStart(16, "0");
}
