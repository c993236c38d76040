import type { Frame } from "../tracking/types.js";
import { Picture, TYPICAL_SIZE } from "./picture.js";
import { PictureFeatures } from "./picture-features.js";

/** Pixels. */
const LARGEST_SIDE = 2048;
const SMALLEST_SIDE = 48;
/** Longer side over shorter. A thinner strip that fits in a frame is too narrow for patches. */
const MOST_ELONGATION = 12;
/** Half as many again as a find needs, since some are always missed. */
const FEWEST_PATCHES = 21;
const FEWEST_FEATURES = 30;
/** Of the features, the share that must look like no other. */
const LEAST_UNIQUE = 0.2;
const ADVICE = "Use a sharp picture with irregular detail all over, such as a photograph, a map or a busy drawing.";

/** Prepares a picture for finding and following, or throws an error that says why it will not do. */
export function learnPicture(frame: Frame): { picture: Picture; features: PictureFeatures } {
  const { width, height, data } = frame;
  const [shorter, longer] = [Math.min(width, height), Math.max(width, height)];
  const size = `The picture is ${width} by ${height} pixels`;
  if (longer > LARGEST_SIDE) throw new Error(`${size}. Shrink it to at most ${LARGEST_SIDE} a side.`);
  if (!(shorter >= SMALLEST_SIDE)) throw new Error(`${size}. Use one of at least ${SMALLEST_SIDE} a side.`);
  if (longer > MOST_ELONGATION * shorter) {
    throw new Error(`${size}, too narrow to be found. Use a part at most ${MOST_ELONGATION} times as long as wide.`);
  }
  if (data.length !== 4 * width * height) {
    throw new Error(`${size}, which takes ${4 * width * height} bytes of RGBA, but it has ${data.length}.`);
  }
  const picture = new Picture(frame);
  const patches = picture.pointsFor(picture.widthAt(TYPICAL_SIZE)).length;
  const tooPlain = (count: number, needed: number, what: string): Error =>
    new Error(`The picture has too little detail to be found: ${count} ${what}, where ${needed} are needed. ${ADVICE}`);
  if (patches < FEWEST_PATCHES) throw tooPlain(patches, FEWEST_PATCHES, "corners");
  const features = new PictureFeatures(picture);
  const { all, unique } = features.frontal;
  if (all < FEWEST_FEATURES) throw tooPlain(all, FEWEST_FEATURES, "spots");
  if (unique < LEAST_UNIQUE * all) {
    throw new Error(`The picture repeats itself, so that one place in it cannot be told from another. ${ADVICE}`);
  }
  return { picture, features };
}
