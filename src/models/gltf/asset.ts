import { messageOf } from "../../files/command-error.js";
import { decodeText } from "../../files/text.js";
import { formatPath, type KeyPath, validate } from "../../files/validation.js";
import { ModelFault } from "../model-fault.js";
import { viewOf } from "../scalars.js";
import { type Gltf, gltfSchema, headerSchema } from "./schema.js";

/** A glTF file with its buffers loaded. */
export interface Asset {
  readonly gltf: Gltf;
  readonly buffers: readonly Uint8Array[];
}

/** Reads a file that a model refers to, by its URI in the model. */
export type ReadLinked = (uri: string) => Promise<Uint8Array>;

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
  let json: unknown;
  try {
    json = JSON.parse(decodeText(bytes));
  } catch (error) {
    throw new ModelFault(`is cut short, or is not glTF: ${messageOf(error)}`);
  }
  const fail = (path: KeyPath, cause: string): Error => new ModelFault(`${formatPath(path)} ${cause}`.trim());
  const compression = validate(headerSchema, json, fail).extensionsRequired.find((name) => /draco|meshopt/.test(name));
  if (compression) throw new ModelFault(`uses ${compression}, which cannot be read; export it without compression`);
  return validate(gltfSchema, json, fail);
}

export async function openAsset(bytes: Uint8Array, readLinked: ReadLinked): Promise<Asset> {
  const [json, embedded = new Uint8Array()] = isGlb(bytes) ? glbChunks(bytes) : [bytes];
  const gltf = parseJson(json);
  return { gltf, buffers: await Promise.all(gltf.buffers.map(({ uri }) => (uri ? readLinked(uri) : embedded))) };
}

/** The entry of one of the file's lists that an index refers to. */
export function entry<List extends Exclude<keyof Gltf, "scene">>(
  gltf: Gltf,
  list: List,
  index: number,
): Gltf[List][number] {
  if (index >= gltf[list].length) throw new ModelFault(`refers to ${list}[${index}], which does not exist`);
  return gltf[list][index];
}
