// Asks one frame whether it is better explained with a part or without it.
import { type Box, grow, intersect, isEmpty, longerSide } from "../../geometry/box.js";
import { project } from "../../geometry/intrinsics.js";
import { type Pose, transformPoint } from "../../geometry/pose.js";
import { add, scale, type Vector3 } from "../../geometry/vector.js";
import {
  CONTOUR,
  EDGE_POINTS,
  INNER,
  POINT_CHANCE,
  POINT_COLUMN,
  POINT_MATCHED,
  POINT_PART,
  POINT_ROW,
  POINT_STRENGTH,
  POINT_TANGENT,
  POINT_WORDS,
} from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { assess } from "../following/agreement.js";
import { refine } from "../following/refinement.js";
import { roundOn } from "../judging/examination.js";

export interface PartTest {
  /** Above 0 for the part and below 0 against it, up to about a half. Nothing if too little of it would show. */
  readonly vote: number | undefined;
  /** Of its own edges. */
  readonly agreement: number;
}

interface Sighting {
  readonly u: number;
  readonly v: number;
  /** In the image, in radians. */
  readonly direction: number;
  readonly part: number;
  /** Pixels of edge, less for one that is less likely to show. */
  readonly weight: number;
  /** How much better it is matched than by chance, up to 1. */
  readonly excess: number;
}

const POINTS = 768;
/** Pixels around the part's box, and those off at which a match counts for nothing: parts sit less exactly than edges do. */
const MARGIN = 8;
const TOLERANCE = 3;
/** Edges within so many pixels and radians of each other cannot be told apart. */
const SAME = { pixels: 4, angle: 0.45 };
/** The excess of an edge that is as likely there as not. */
const EVEN = 0.3;
/** Pixels of telling edge: the least for a vote, and those at which it has half its weight. */
const TELLING = { least: 20, half: 40 };
/** Inner edges depend on the light, so their absence says less than the contour's. */
const INNER_WEIGHT = 0.6;

/** Pixels across a part that is worth drawing. */
const LEAST_SIZE = 8;
/** A part with less agreement than this may be pulling the pose, and is if the others gain this much without it. */
const PULLING = { agreement: 0.55, gain: 0.1 };
const REFIT = [roundOn(1, 96, 4, 1.5), roundOn(0, 128, 3, 1)];

function sightEdges(context: FitContext, pose: Pose, box: Box): Sighting[] {
  const { kernels, frame } = context;
  const { call } = kernels;
  const view = call.createView(POINTS, 0, 0);
  context.views.draw(view, pose, frame.camera, {}, box);
  const sightings: Sighting[] = [];
  for (const list of [CONTOUR, INNER]) {
    const count = call.edgePointCount(view, list);
    call.measureAgreement(view, list, count, 0, TOLERANCE);
    const { floats } = kernels;
    const starts = Array.from({ length: count }, (_, point) => call.edgePoints(view, list) / 4 + point * POINT_WORDS);
    const vectorAt = (at: number): Vector3 => [floats[at], floats[at + 1], floats[at + 2]];
    const strength = starts.reduce((sum, at) => sum + floats[at + POINT_STRENGTH], 0);
    const pixels =
      ((list === INNER ? INNER_WEIGHT : 1) * call.edgeLength(view, list) * context.pixelsPerUnit) / strength;
    for (const at of starts) {
      if (floats[at + POINT_MATCHED] < 0) continue;
      const [u, v] = [floats[at + POINT_COLUMN], floats[at + POINT_ROW]];
      const [x, y] = project(
        frame.camera,
        transformPoint(pose, add(vectorAt(at), scale(vectorAt(at + POINT_TANGENT), 0.01))),
      );
      const [weight, excess] = [
        pixels * floats[at + POINT_STRENGTH],
        floats[at + POINT_MATCHED] - floats[at + POINT_CHANCE],
      ];
      sightings.push({ u, v, direction: Math.atan2(y - v, x - u), part: floats[at + POINT_PART], weight, excess });
    }
  }
  call.release(view);
  return sightings;
}

function notAmong(sightings: readonly Sighting[], others: readonly Sighting[]): Sighting[] {
  const isSame = (a: Sighting, b: Sighting): boolean =>
    Math.abs(a.u - b.u) < SAME.pixels &&
    Math.abs(a.v - b.v) < SAME.pixels &&
    Math.abs(Math.sin(a.direction - b.direction)) < SAME.angle;
  return sightings.filter((one) => !others.some((other) => isSame(one, other)));
}

function sumOf(sightings: readonly Sighting[], value: (excess: number) => number): number {
  return sightings.reduce((sum, { weight, excess }) => sum + weight * value(excess), 0);
}

/**
 * Only the edges that differ count: those that the part brings, and those that it would hide. Where a hand covers the
 * place, both kinds are missing, and cancel.
 */
function compare(context: FitContext, part: number, pose: Pose): PartTest {
  const { model, frame } = context;
  const box = intersect(grow(model.partBox(part, pose, frame.camera), MARGIN), frame.bounds);
  if (isEmpty(box) || longerSide(box) < 2 * MARGIN + LEAST_SIZE) return { vote: undefined, agreement: 0 };
  context.moveTo(pose);
  const { leftOut } = model;
  const sightWithout = (isOut: (other: number) => boolean): Sighting[] => {
    model.leaveOut(isOut);
    return sightEdges(context, pose, box);
  };
  const withIt = sightWithout((other) => other !== part && leftOut[other]);
  const without = sightWithout((other) => other === part || leftOut[other]);
  // A seam between flush parts is no edge of the model, but may well be one in the image.
  const seams = sightWithout((other) => other !== part);
  model.leaveOut((other) => leftOut[other]);
  const own = withIt.filter((sighting) => sighting.part === part);
  const [brought, hidden] = [notAmong(own, without), notAmong(without, [...withIt, ...seams])];
  const telling = sumOf([...brought, ...hidden], () => 1);
  const lead = sumOf(brought, (excess) => excess - EVEN) - sumOf(hidden, (excess) => excess - EVEN);
  return {
    vote: telling > TELLING.least ? lead / (telling + TELLING.half) : undefined,
    agreement: Math.max(0, sumOf(own, (excess) => excess) / (sumOf(own, () => 1) || 1)),
  };
}

/** Where the other parts alone put the pose, if they fit much better there. */
function poseWithout(context: FitContext, part: number, pose: Pose): Pose | undefined {
  const { model, kernels, frame } = context;
  const { leftOut } = model;
  const view = kernels.call.createView(EDGE_POINTS, 0, 0);
  model.leaveOut((other) => other === part || leftOut[other]);
  context.views.draw(view, pose, frame.camera);
  model.leaveOut((other) => leftOut[other]);
  const before = assess(context, view);
  refine(context, view, REFIT);
  const after = assess(context, view);
  kernels.call.release(view);
  return after.agreement > before.agreement + PULLING.gain ? after.pose : undefined;
}

/** A missing part can pull the pose until its edges meet others, so it is then tested where the rest has the object. */
export function testPart(context: FitContext, part: number, pose: Pose): PartTest {
  const test = compare(context, part, pose);
  const mayPull = test.vote !== undefined && test.agreement < PULLING.agreement && !context.model.leftOut[part];
  const unpulled = mayPull && poseWithout(context, part, pose);
  return unpulled ? compare(context, part, unpulled) : test;
}
