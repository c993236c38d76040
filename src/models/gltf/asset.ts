import { messageOf } from "../../errors/command-error.js";
import { formatPath, type KeyPath, validate } from "../../errors/validation.js";
import { decodeText, isCodePageGuessed, SAVE_AS_UTF8 } from "../../files/text.js";
import type { DracoResult } from "../decoders.js";
import { ModelFault } from "../model-fault.js";
import type { ModelResources } from "../model-resources.js";
import { viewOf } from "../scalars.js";
import { readDracoMeshes, readViews } from "./compression.js";
import { type Gltf, type GltfPrimitive, gltfSchema, headerSchema } from "./schema.js";

/** A glTF file with its data loaded and unpacked. */
export interface Asset {
  readonly gltf: Gltf;
  /** The content of each buffer view. */
  readonly views: readonly Uint8Array[];
  readonly dracoMeshes: ReadonlyMap<GltfPrimitive, DracoResult>;
}

const GLB_MAGIC = 0x46546c67;
const GLB_HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;

export function isGlb(bytes: Uint8Array): boolean {
  return bytes.length >= GLB_HEADER_SIZE && viewOf(bytes).getUint32(0, true) === GLB_MAGIC;
}

/** The JSON chunk, then the binary chunk if there is one. */
function glbChunks(bytes: Uint8Array): Uint8Array[] {
  const view = viewOf(bytes);
  const version = view.getUint32(4, true);
  const size = view.getUint32(8, true);
  if (version !== 2) throw new ModelFault(`is GLB version ${version}; only version 2 can be read`);
  if (size > bytes.length) throw new ModelFault(`is cut short: it has ${bytes.length} of ${size} bytes`);
  const chunks: Uint8Array[] = [];
  for (let start = GLB_HEADER_SIZE + CHUNK_HEADER_SIZE; start <= size && chunks.length < 2; ) {
    const end = start + view.getUint32(start - CHUNK_HEADER_SIZE, true);
    chunks.push(bytes.subarray(start, end));
    start = end + CHUNK_HEADER_SIZE;
  }
  return chunks;
}

function parseJson(bytes: Uint8Array = new Uint8Array()): Gltf {
  const text = decodeText(bytes);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const advice = /^\s*{/.test(text) && isCodePageGuessed(bytes, text) ? `; ${SAVE_AS_UTF8}` : "";
    throw new ModelFault(`is cut short, or is not glTF: ${messageOf(error)}${advice}`);
  }
  const fail = (path: KeyPath, cause: string): Error => new ModelFault(`${formatPath(path)} ${cause}`.trim());
  validate(headerSchema, json, fail);
  return validate(gltfSchema, json, fail);
}

export async function openAsset(bytes: Uint8Array, { readLinked, decode }: ModelResources): Promise<Asset> {
  const [json, embedded = new Uint8Array()] = isGlb(bytes) ? glbChunks(bytes) : [bytes];
  const gltf = parseJson(json);
  const buffers = gltf.buffers.map(({ uri, extensions }) => {
    // A fallback holds the same data uncompressed, and is often left behind.
    if ((extensions?.EXT_meshopt_compression ?? extensions?.KHR_meshopt_compression)?.fallback) return new Uint8Array();
    return uri ? readLinked(uri) : embedded;
  });
  const views = await readViews(gltf, await Promise.all(buffers), decode);
  return { gltf, views, dracoMeshes: await readDracoMeshes(gltf, views, decode) };
}
