import { inflateSync } from "fflate";

/** The bytes of a WebAssembly module that the build has deflated and written as text. */
export function unpackWasm(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  return new Uint8Array(inflateSync(packed));
}
