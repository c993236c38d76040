import { readFileSync } from "node:fs";
import sharp from "sharp";
import { bounds, type Mesh } from "./mesh.js";
import { open, toPicture } from "./pictures.js";

const padded = (bytes: Uint8Array, filler = 0): Buffer =>
  Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);

export async function toGlb({ positions, indices, uvs, texture, colours }: Mesh): Promise<Buffer> {
  const chunks: Buffer[] = [];
  const bufferViews: object[] = [];
  const accessors: object[] = [];
  let byteOffset = 0;
  const view = (data: ArrayBufferView): number => {
    chunks.push(padded(new Uint8Array(data.buffer, data.byteOffset, data.byteLength)));
    bufferViews.push({ buffer: 0, byteOffset, byteLength: data.byteLength });
    byteOffset += chunks[chunks.length - 1].length;
    return chunks.length - 1;
  };
  const accessor = (data: Float32Array | Uint32Array, width: number, more = {}): number =>
    accessors.push({
      bufferView: view(data),
      componentType: width > 1 ? 5126 : 5125,
      count: data.length / width,
      type: width > 1 ? `VEC${width}` : "SCALAR",
      ...more,
    }) - 1;
  const [min, max] = bounds(positions);
  const attributes = {
    POSITION: accessor(positions, 3, { min, max }),
    ...(texture && uvs ? { TEXCOORD_0: accessor(uvs, 2) } : colours && { COLOR_0: accessor(colours, 3) }),
  };
  const document = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes, indices: accessor(indices, 1), material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0, ...(texture && { baseColorTexture: { index: 0 } }) } }],
    ...(texture && {
      textures: [{ source: 0 }],
      images: [{ bufferView: view(await open(texture).jpeg({ quality: 88 }).toBuffer()), mimeType: "image/jpeg" }],
    }),
    accessors,
    bufferViews,
    buffers: [{ byteLength: byteOffset }],
  };
  const json = padded(Buffer.from(JSON.stringify(document)), 32);
  return Buffer.concat([
    words(0x46546c67, 2, 28 + json.length + byteOffset, json.length, 0x4e4f534a),
    json,
    words(byteOffset, 0x004e4942),
    ...chunks,
  ]);
}

/** Reads a GLB file of one textured primitive, without node transforms or interleaving. */
export async function readScan(path: string): Promise<Mesh> {
  const file = readFileSync(path);
  if (file.toString("latin1", 0, 4) !== "glTF") throw new Error(`${path}: not a GLB file`);
  const length = file.readUInt32LE(12);
  const { meshes, accessors, bufferViews, images } = JSON.parse(file.toString("utf8", 20, 20 + length));
  const [{ attributes, indices }] = meshes[0].primitives;
  if (!images || attributes.TEXCOORD_0 === undefined || indices === undefined)
    throw new Error(`${path}: a scan needs a texture and indices`);
  const bytes = (view: number, skip = 0): ArrayBuffer => {
    const start = 28 + length + (bufferViews[view].byteOffset ?? 0);
    return new Uint8Array(file.subarray(start + skip, start + bufferViews[view].byteLength)).buffer;
  };
  const read = (index: number, width: number): ArrayLike<number> => {
    const { bufferView, byteOffset, componentType, count } = accessors[index];
    const Type = componentType === 5126 ? Float32Array : componentType === 5125 ? Uint32Array : Uint16Array;
    return new Type(bytes(bufferView, byteOffset), 0, count * width);
  };
  return {
    positions: Float32Array.from(read(attributes.POSITION, 3)),
    uvs: Float32Array.from(read(attributes.TEXCOORD_0, 2)),
    indices: Uint32Array.from(read(indices, 1)),
    texture: await toPicture(sharp(bytes(images[0].bufferView))),
  };
}
