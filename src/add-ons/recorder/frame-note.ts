// Writes a frame's setting into its image file, and reads it back. docs/recording.md describes the format.
import * as v from "valibot";
import type { FrameSetting } from "../../commands/add-ons.js";
import { finite, quaternion, vector, wholeNumber } from "../../config/schema.js";
import { refusal } from "../../errors/command-error.js";
import { IssueCode } from "../../errors/issues.js";
import { formatPath, validate } from "../../errors/validation.js";
import { NOTE_START } from "../../files/frame-note.js";
import { pngChunk } from "../../files/grey-png.js";
import type { ImageType } from "../image-codec.js";

const VERSION = 1;
/** Bytes of the signature and the header chunk. */
const PNG_HEADER = 33;
const JPEG = { start: 2, application: 0xe0, comment: 0xfe };

const side = wholeNumber(1, 1 << 16);
const positive = v.pipe(finite, v.gtValue(0, "a number above 0"));
const settingSchema = v.object({
  camera: v.object({ width: side, height: side, fx: positive, fy: positive, cx: finite, cy: finite, skew: finite }),
  refineFocalLength: v.optional(v.boolean()),
  distortion: v.optional(v.strictTuple([finite, finite, finite, finite, finite], "5 numbers")),
  cameraToWorld: v.optional(v.object({ t: vector, q: quaternion })),
  attitude: v.optional(quaternion),
});

function inserted(file: Uint8Array, at: number, bytes: readonly number[]): Uint8Array {
  const whole = new Uint8Array(file.length + bytes.length);
  whole.set(file.subarray(0, at));
  whole.set(bytes, at);
  whole.set(file.subarray(at), at + bytes.length);
  return whole;
}

/** @param time Seconds since the take began. */
export function withNote(file: Uint8Array, type: ImageType, setting: FrameSetting, time: number): Uint8Array {
  const bytesOf = (text: string): number[] => [...new TextEncoder().encode(text)];
  const note = bytesOf(`${NOTE_START}${VERSION} ${JSON.stringify({ time, ...setting })}\n`);
  if (type === "png") return inserted(file, PNG_HEADER, pngChunk("tEXt", [...bytesOf("Comment\0"), ...note]));
  // JFIF's own segment must stay the first.
  const first = file[JPEG.start + 1] === JPEG.application ? 2 + 256 * file[JPEG.start + 2] + file[JPEG.start + 3] : 0;
  const length = note.length + 2;
  return inserted(file, JPEG.start + first, [0xff, JPEG.comment, length >> 8, length & 0xff, ...note]);
}

/** @param note As `noteIn` gives it. */
export function readNote(note: string): FrameSetting {
  const refuse = (cause: string): Error =>
    refusal("frame", `The recorded image's note ${cause}`, IssueCode.frameGrabFailed);
  const [, version, json] = /^(\d+) (.*)$/s.exec(note) ?? [];
  if (Number(version) > VERSION) throw refuse(`has version ${version}: update this package, which reads ${VERSION}`);
  let given: unknown;
  try {
    given = JSON.parse(json);
  } catch {
    throw refuse("is damaged: it is not JSON");
  }
  return validate(settingSchema, given, (path, cause) => refuse(`is damaged: ${formatPath(path) || "it"} ${cause}`));
}
