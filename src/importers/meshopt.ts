import { MeshoptDecoder } from "meshoptimizer/decoder";
import { messageOf } from "../errors/command-error.js";
import type { MeshoptJob } from "../models/decoders.js";

export async function decodeMeshopt(jobs: readonly MeshoptJob[]): Promise<Uint8Array[]> {
  await MeshoptDecoder.ready;
  return jobs.map(({ bytes, count, byteStride, mode, filter }) => {
    const unpacked = new Uint8Array(count * byteStride);
    try {
      MeshoptDecoder.decodeGltfBuffer(unpacked, count, byteStride, bytes, mode, filter);
    } catch (error) {
      throw new Error(`has damaged meshopt data: ${messageOf(error)}`);
    }
    return unpacked;
  });
}
