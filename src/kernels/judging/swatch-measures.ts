// How well a view's swatches and texture edges agree with the frame at the working pose.
import { projected, projectPoint } from "../camera";
import { balanced, FULL_MEMBER, membershipsInFrame } from "../image/colour-names";
import { brightnessLane, chromaLanes, lengthOf, sampleColour, saturate, toneOf } from "../image/colour-space";
import { isInside, levelAt } from "../image/pyramid";
import { dot, zOf } from "../lanes";
import { TEXTURE } from "../layout";
import { recordAt } from "../memory";
import { isCovered } from "../model/cover";
import { Swatch, View } from "../model/view";
import { Moments, meanOf, report, startMeasures } from "./measures";
import { reportAgreement } from "./outline-measures";

/** Of chroma: about where a colour stops being a grey. */
const FAINT: f32 = 0.08;

const pairs = changetype<Moments>(memory.data(offsetof<Moments>(), 16));

/** Returns the address of the layout's `SWATCH_MEASURES`. */
export function measureSwatches(view: View, count: i32, levelIndex: i32): usize {
  const measures = startMeasures();
  const textureShare = saturate(view.textureLength, view.contourLength + <f32>1e-6);
  reportAgreement(view, TEXTURE, count, levelIndex);
  report(textureShare);
  pairs.clear();
  let named: f32 = 0;
  let hues: f32 = 0;
  let distances: f32 = 0;
  for (let index = 0, end = min(count, view.swatchCount); index < end; index++) {
    const swatch = recordAt<Swatch>(view.swatches, index);
    if (!projectPoint(swatch.position) || isCovered() || !isInside(levelAt(0), projected.u, projected.v, 0, 0))
      continue;
    const colour = sampleColour(levelAt(levelIndex), projected.u, projected.v);
    named += <f32>load<u8>(membershipsInFrame(colour) + <usize>swatch.name) / <f32>FULL_MEMBER;
    const expectedTone = toneOf(swatch.colour);
    const seenTone = toneOf(balanced(colour));
    pairs.add(expectedTone, seenTone);
    const expected = f32x4.mul(expectedTone, chromaLanes());
    const seen = f32x4.mul(seenTone, chromaLanes());
    hues += dot(expected, seen) / ((lengthOf(expected) + FAINT) * (lengthOf(seen) + FAINT));
    distances += lengthOf(f32x4.sub(expected, seen)) / (lengthOf(expected) + lengthOf(seen) + 2 * FAINT);
  }
  const expected = f32x4.mul(pairs.meanA, chromaLanes());
  const seen = f32x4.mul(pairs.meanB, chromaLanes());
  report(meanOf(named, pairs.count));
  report(meanOf(hues, pairs.count));
  report(meanOf(distances, pairs.count));
  report(dot(expected, seen) / ((lengthOf(expected) + FAINT / 4) * (lengthOf(seen) + FAINT / 4)));
  report(saturate(lengthOf(expected), 2 * FAINT));
  report(saturate(lengthOf(seen), 2 * FAINT));
  report(zOf(pairs.meanB) - zOf(pairs.meanA));
  report(pairs.correlation(chromaLanes(), 0.02));
  report(pairs.correlation(brightnessLane(), 0.05));
  report(saturate(sqrt<f32>(pairs.varianceA(chromaLanes())), FAINT));
  report(saturate(sqrt<f32>(pairs.varianceB(chromaLanes())), FAINT));
  report(saturate(sqrt<f32>(pairs.varianceA(brightnessLane())), 0.3));
  report(saturate(sqrt<f32>(pairs.varianceB(brightnessLane())), 0.3));
  return measures;
}
