// Browsers and Node compile code well only once it has run for a while, which makes a first search twice as slow as
// the rest. A small search of a made-up picture starts that work, and it goes on in the background during learning.
import { lookAt } from "../../geometry/pose.js";
import type { FitContext } from "../fit-context.js";
import { Appearance } from "../following/appearance.js";
import { polish } from "../judging/examination.js";
import type { Frame } from "../types.js";
import { AutoInit } from "./auto-init.js";
import { learnView, viewpointAround } from "./init-views.js";

const CAMERA = { width: 640, height: 480, fx: 600, fy: 600, cx: 320, cy: 240, skew: 0 };
/** Pixels along the sides of the picture's tiles, which are slanted by so many columns a row. */
const TILES = { width: 53, height: 41, slant: 0.3 };
const VIEWS = 16;
/** Model radii. */
const DISTANCE = 8;
const FARTHEST = 4;

/** Compiled code is shared by all that runs on a thread. */
let hasRehearsed = false;

function tiledPicture(): Frame {
  const { width, height } = CAMERA;
  const pixels = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let tile = -4, left = 0; left < width; tile++) {
      const right = Math.max(0, Math.min(width, Math.round(tile * TILES.width + y * TILES.slant)));
      pixels.fill(
        Math.imul(tile + 17 * Math.floor(y / TILES.height), 0x9e3779b1) >> 8,
        y * width + left,
        y * width + right,
      );
      left = right;
    }
  }
  return { width, height, data: new Uint8Array(pixels.buffer) };
}

/** Only before the engine's first frame, and before the model has AutoInit's views. It leaves no trace. */
export function rehearse(context: FitContext): void {
  if (hasRehearsed || context.frame.number > 0 || context.learnedViews.length > 0) return;
  hasRehearsed = true;
  context.frame.setFrame(tiledPicture(), CAMERA, {});
  const views = Array.from({ length: VIEWS }, (_, index) => {
    const eye = [Math.cos(index), Math.sin(index), Math.cos(2 * index)] as const;
    const viewpoint = viewpointAround(context, { t: [0, 0, DISTANCE], q: lookAt(eye, [0, 0, 0], [0, 0, 1]).q });
    return learnView(context, { ...viewpoint, rollRange: Math.PI, farthest: FARTHEST * viewpoint.distance }, {});
  });
  const appearance = new Appearance(context.kernels);
  const autoInit = new AutoInit(context, views);
  const [finding] = autoInit.find(appearance, true);
  if (finding) polish(context, { appearance, usesPaint: context.usesPaint }, finding);
  autoInit.dispose();
  appearance.dispose();
  context.views.clear();
}
