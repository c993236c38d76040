/** The bytes of a WebAssembly module that the build has deflated and written as text. */
export function unpackWasm(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64);
  const packed = new Blob([new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer();
}
