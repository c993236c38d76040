import * as v from "valibot";
import { numberFrom, quaternion, vector } from "../config/schema.js";
import { IssueCode } from "../errors/issues.js";
import { inflate, wrapAsDeflate } from "../files/compression.js";
import { fileError } from "../files/read-file.js";
import { INIT_POINT_VALUES, type InitView } from "../tracking/autoinit/init-view.js";
import { MAX_POSES, MAX_ROLLED_POSES } from "../workspace/layout.js";
import { hashOf } from "./hash.js";

// The layout is described in docs/formats.md.

const MAGIC = "BMT-INIT";
const FORMAT_VERSION = 1;
/** Byte offsets. The checksum covers everything after itself. */
const HEADER = { version: 8, checksum: 12, indexBytes: 20, valueCount: 24, end: 28 } as const;
const MAX_UNPACKED_BYTES = 256 * 2 ** 20;
/** Leaves room for views that were read or seen beside the learned ones. */
export const MAX_STORED_VIEWS = 2 * MAX_POSES;
const MAX_POINTS = 1024;
/** Of `farthest` to `nearest`: the search tries sizes all along the way. */
const MAX_DISTANCE_RATIO = 100;

/** The content of a `.binz` file. */
export interface InitData {
  /** Of the model that the views were learned from. */
  readonly modelKey: string;
  /** Present if the views are exactly the result of one learning task. */
  readonly learningKey?: string;
  readonly views: readonly InitView[];
}

const positive = numberFrom(1e-30, 1e30);
const pointCount = v.pipe(numberFrom(0, MAX_POINTS), v.integer());
const viewSchema = v.object({
  modelToCamera: v.object({ t: vector, q: quaternion }),
  distance: positive,
  nearest: positive,
  farthest: positive,
  fieldOfView: numberFrom(1e-6, Math.PI),
  rollRange: numberFrom(0, 7),
  rollStep: positive,
  centre: vector,
  radius: positive,
  contourLength: numberFrom(0, 1e30),
  innerLength: numberFrom(0, 1e30),
  contourPoints: pointCount,
  innerPoints: pointCount,
});
const searchableView = v.pipe(
  viewSchema,
  v.check((view) => view.rollRange <= MAX_ROLLED_POSES * view.rollStep),
  v.check(({ nearest, farthest }) => nearest <= farthest && farthest <= MAX_DISTANCE_RATIO * nearest),
);
const indexSchema = v.object({
  modelKey: v.string(),
  learningKey: v.optional(v.string()),
  views: v.pipe(v.array(searchableView), v.maxLength(MAX_STORED_VIEWS)),
});

async function checksumOf(file: Uint8Array): Promise<bigint> {
  return BigInt(`0x${await hashOf([file.subarray(HEADER.indexBytes)])}`);
}

export async function encodeInitData({ views, ...keys }: InitData): Promise<Uint8Array> {
  const entries = views.map(({ contour, inner, ...view }) => ({
    ...view,
    contourPoints: contour.length / INIT_POINT_VALUES,
    innerPoints: inner.length / INIT_POINT_VALUES,
  }));
  const index = new TextEncoder().encode(JSON.stringify({ ...keys, views: entries }));
  const lists = views.flatMap(({ contour, inner }) => [contour, inner]);
  const valueCount = lists.reduce((sum, list) => sum + list.length, 0);
  const content = new DataView(new ArrayBuffer(index.length + 2 * valueCount));
  new Uint8Array(content.buffer).set(index);
  let at = index.length;
  for (const list of lists) for (let i = 0; i < list.length; i++, at += 2) content.setInt16(at, list[i], true);

  // Coordinates hardly compress, and inflating them would take longer than all the rest of loading.
  const packed = wrapAsDeflate(new Uint8Array(content.buffer));
  const file = new Uint8Array(HEADER.end + packed.length);
  file.set(new TextEncoder().encode(MAGIC));
  file.set(packed, HEADER.end);
  const header = new DataView(file.buffer);
  header.setUint32(HEADER.version, FORMAT_VERSION, true);
  header.setUint32(HEADER.indexBytes, index.length, true);
  header.setUint32(HEADER.valueCount, valueCount, true);
  header.setBigUint64(HEADER.checksum, await checksumOf(file), true);
  return file;
}

async function unpack(packed: Uint8Array, indexBytes: number, valueCount: number): Promise<InitData> {
  const size = indexBytes + 2 * valueCount;
  if (size > MAX_UNPACKED_BYTES) throw new RangeError("too large");
  const content = await inflate(packed, size);
  const { views, ...keys } = v.parse(
    indexSchema,
    JSON.parse(new TextDecoder().decode(content.subarray(0, indexBytes))),
  );
  // WebAssembly is little-endian, and so is every machine that runs it.
  const values = new Int16Array(content.slice(indexBytes).buffer);
  let at = 0;
  const take = (points: number): Int16Array => {
    const start = at;
    at += points * INIT_POINT_VALUES;
    return values.slice(start, at);
  };
  const whole = views.map(({ contourPoints, innerPoints, ...view }) => ({
    ...view,
    contour: take(contourPoints),
    inner: take(innerPoints),
  }));
  if (at !== values.length) throw new RangeError("wrong length");
  return { ...keys, views: whole };
}

/** `url` names the file in errors. */
export async function decodeInitData(url: string, file: Uint8Array): Promise<InitData> {
  const damaged = (): Error => fileError(IssueCode.fileSyntax, url, "is damaged or incomplete");
  if (!MAGIC.startsWith(new TextDecoder().decode(file.subarray(0, MAGIC.length)))) {
    const cause =
      "is not init data of this library. VisionLib's own .binz format is closed and cannot be read: " +
      "make a new file with model-tracker learn or writeInitData";
    throw fileError(IssueCode.formatNotAllowed, url, cause);
  }
  if (file.length < HEADER.end) throw damaged();
  const header = new DataView(file.buffer, file.byteOffset, HEADER.end);
  const version = header.getUint32(HEADER.version, true);
  if (version !== FORMAT_VERSION) {
    const cause = `has format version ${version}, but this release reads ${FORMAT_VERSION}: update it, or learn again`;
    throw fileError(IssueCode.formatNotAllowed, url, cause);
  }
  if (header.getBigUint64(HEADER.checksum, true) !== (await checksumOf(file))) throw damaged();
  try {
    const packed = file.subarray(HEADER.end);
    return await unpack(packed, header.getUint32(HEADER.indexBytes, true), header.getUint32(HEADER.valueCount, true));
  } catch {
    throw damaged();
  }
}
