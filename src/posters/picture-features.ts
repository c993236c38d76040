import { DescriptorIndex } from "./descriptors.js";
import { type GreyImage, greyImage, sample } from "./grey-image.js";
import type { Linear, Point } from "./homography.js";
import { DISC, finish, KEYPOINT_MARGIN, KeypointDetector } from "./keypoints.js";
import { type Picture, TYPICAL_SIZE } from "./picture.js";

/** A keypoint of the picture, as one simulated view shows it. */
export interface Feature extends Point {
  /** From the picture to the keypoint's turned disc. */
  readonly toDisc: Linear;
}

interface View {
  /** Pixels along the side of a square of the picture's area, before it is tilted. */
  readonly size: number;
  /** One over the cosine of the angle off axis. */
  readonly tilt: number;
  /** Radians: the direction in the picture that the tilt shortens. */
  readonly direction: number;
}

/** Tilts as in ASIFT (Morel and Yu, 2009). Larger posters are met on the frame's smaller levels. */
const VIEW_SETS = [
  { tilt: 1, directions: 1, smallest: 60, count: 11, step: 2 ** (1 / 3) },
  { tilt: 1.55, directions: 6, smallest: 76, count: 6, step: 2 ** (1 / 3) },
  { tilt: 2.4, directions: 7, smallest: 115, count: 3, step: 2 ** (1 / 2) },
];
/** A view larger than this many times the picture's own pixels shows nothing new. */
const MOST_MAGNIFICATION = 1.7;
/** Keypoints of a view are chosen from about so many cells, of at least so many pixels. */
const CELLS = 250;
const SMALLEST_CELL = 5;
/** Pixels of a view that a keypoint keeps from the picture's edge, beyond which anything may lie. */
const EDGE_MARGIN = 6;
/** Bits within which two features look the same. */
const TWIN_DISTANCE = 20;

/** The picture's keypoints at many sizes and tilts, and their descriptors. */
export class PictureFeatures {
  readonly features: Feature[] = [];
  readonly index: DescriptorIndex;
  /** In frontal views up to the typical size: all features, and those that look like no other of their view. */
  readonly frontal = { all: 0, unique: 0 };

  constructor(picture: Picture) {
    const detector = new KeypointDetector();
    const discs: Float32Array[] = [];
    const judged: [from: number, to: number][] = [];
    for (const view of viewsOf(picture)) {
      const from = discs.length;
      this.addView(picture, view, detector, discs);
      if (view.tilt === 1 && view.size <= TYPICAL_SIZE + 1) judged.push([from, discs.length]);
    }
    this.index = new DescriptorIndex(discs, this.features);
    for (const [from, to] of judged) {
      for (let one = from; one < to; one++) {
        let other = from;
        while (other < to && (other === one || this.index.distanceBetween(one, other) > TWIN_DISTANCE)) other++;
        this.frontal.all++;
        if (other === to) this.frontal.unique++;
      }
    }
  }

  private addView(picture: Picture, view: View, detector: KeypointDetector, discs: Float32Array[]): void {
    const across = picture.widthAt(view.size);
    const along = across / view.tilt;
    const [cos, sin] = [Math.cos(view.direction), Math.sin(view.direction)];
    const toView: Linear = [along * cos, along * sin, -across * sin, across * cos];
    const back: Linear = [cos / along, -sin / across, sin / along, cos / across];
    const image = drawView(picture, picture.imageFor(across / view.tilt ** 0.25), toView, back);
    const cell = Math.max(SMALLEST_CELL, Math.round(view.size / Math.sqrt(CELLS)));
    const right = 0.5 - EDGE_MARGIN * Math.hypot(back[0], back[1]);
    const bottom = picture.aspect / 2 - EDGE_MARGIN * Math.hypot(back[2], back[3]);
    for (const keypoint of finish(detector.detect(image, cell))) {
      const [u, v] = [keypoint.u - image.width / 2, keypoint.v - image.height / 2];
      const [x, y] = [back[0] * u + back[1] * v, back[2] * u + back[3] * v];
      if (Math.abs(x) > right || Math.abs(y) > bottom) continue;
      const disc = new Float32Array(DISC.length);
      this.features.push({ x, y, toDisc: turned(toView, -detector.sampleDisc(keypoint, disc), 1) });
      discs.push(disc);
    }
  }
}

/** A linear map, and then a turn by an angle in radians and a scaling. */
export function turned(m: Linear, angle: number, scale: number): Linear {
  const cos = scale * Math.cos(angle);
  const sin = scale * Math.sin(angle);
  return [cos * m[0] - sin * m[2], cos * m[1] - sin * m[3], sin * m[0] + cos * m[2], sin * m[1] + cos * m[3]];
}

function* viewsOf(picture: Picture): Generator<View> {
  for (const { tilt, directions, smallest, count, step } of VIEW_SETS) {
    for (let index = 0; index < count; index++) {
      const size = smallest * step ** index;
      if (picture.widthAt(size) > MOST_MAGNIFICATION * picture.levels[0].width) break;
      // Every second size takes the directions in between.
      for (let turn = tilt > 1 ? (index % 2) / 2 : 0; turn < directions; turn++) {
        yield { size, tilt, direction: (Math.PI * turn) / directions };
      }
    }
  }
}

/** Around the picture its rim is continued, which makes no blobs. */
function drawView({ aspect }: Picture, source: GreyImage, toView: Linear, back: Linear): GreyImage {
  const side = (perX: number, perY: number): number =>
    Math.ceil(Math.abs(perX) + Math.abs(perY) * aspect) + 2 * (KEYPOINT_MARGIN - EDGE_MARGIN);
  const view = greyImage(side(toView[0], toView[1]), side(toView[2], toView[3]));
  const { width, height, data } = view;
  const [lastX, lastY] = [source.width - 1.001, source.height - 1.001];
  const [xPerU, yPerU] = [back[0] * source.width, (back[2] * source.height) / aspect];
  for (let row = 0, at = 0; row < height; row++) {
    let x = (back[1] * (row - height / 2) + 0.5) * source.width - 0.5 - (xPerU * width) / 2;
    let y = ((back[3] * (row - height / 2)) / aspect + 0.5) * source.height - 0.5 - (yPerU * width) / 2;
    for (const end = at + width; at < end; at++, x += xPerU, y += yPerU) {
      data[at] = sample(source, Math.max(0, Math.min(x, lastX)), Math.max(0, Math.min(y, lastY)));
    }
  }
  return view;
}
