// Finds a model that overflows the image: a detail is matched, and its fit is grown until it takes in all that is seen.
import { EVERYWHERE } from "../../geometry/box.js";
import { type Pose, transformPoint } from "../../geometry/pose.js";
import { angleBetween } from "../../geometry/quaternion.js";
import { distance, type Vector3 } from "../../geometry/vector.js";
import { EDGE_POINTS, MATCH_TEMPLATE } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import { assess, edgeEvidence, type Fit } from "../following/agreement.js";
import { refine } from "../following/refinement.js";
import { bestFirst, type Candidate, roundOn } from "../judging/examination.js";
import { rankDetail, screenDetail } from "../judging/judge.js";
import type { Detail, Details } from "./details.js";

/** How many candidates are matched closely, fitted at each growth, and fitted with a view of their own. */
export interface DetailEffort {
  readonly seeds: number;
  readonly grown: readonly number[];
  readonly drawn: number;
}

/** The turns to try a detail at, about its line of sight. Nothing leaves it out. */
export type Rolls = (detail: Detail) => { readonly middle: number; readonly turns: number } | undefined;

interface Lead extends Candidate {
  readonly aim: Vector3;
}

/** The radius at which details are looked for, in longer image sides: the most, and so many steps down. */
const SIZES = { most: 0.45, count: 6, ratio: 1.15 };
const ROLL_STEP = 0.25;
/** Metres. Nobody holds a camera nearer to a machine, and few cameras focus there. */
const NEAREST = 0.25;
const PLACE_SHARE = 0.01;
/** All their matches at once would take 100 MB. */
const DETAILS_A_SIFTING = 1000;
/** Each fit takes in the edges within so many of the detail's radii. */
const GROWTHS = [
  { reach: 1.2, rounds: [roundOn(2, 32, 6, 3), roundOn(2, 32, 3, 1.3)] },
  { reach: 1.9, rounds: [roundOn(2, 48, 5, 2), roundOn(1, 48, 5, 2)] },
  { reach: 3.2, rounds: [roundOn(2, 64, 5, 2), roundOn(1, 64, 4, 1.5)] },
];
/** The share of a candidate's log odds that goes on to the next growth. */
const CARRIED = 0.4;
const WIDE_ROUNDS = [roundOn(3, 96, 5, 2), roundOn(2, 128, 5, 2), roundOn(1, 128, 4, 1.5)];
const EXACT_ROUNDS = [roundOn(1, EDGE_POINTS, 4, 1.3), roundOn(0, EDGE_POINTS, 3, 1)];
const VIEW_TOLERANCE = 0.02;
/** A fit is drawn and fitted again for as long as it gains this much edge evidence. */
const WORTH_ANOTHER_FIT = 0.03;
/** Radians, and shares of the distance, within which two fits will end as one. */
const SAME = { angle: 0.08, shift: 0.03 };

export function isSameAround(point: Vector3, a: Pose, b: Pose, leeway = 1): boolean {
  if (angleBetween(a.q, b.q) > leeway * SAME.angle) return false;
  const seen = transformPoint(a, point);
  return distance(seen, transformPoint(b, point)) < leeway * SAME.shift * seen[2];
}

function bestDistinct<Each extends Lead>(leads: Each[], count: number): Each[] {
  const chosen: Each[] = [];
  for (const lead of bestFirst(leads)) {
    if (chosen.length === count) break;
    if (!chosen.some(({ pose }) => isSameAround(lead.aim, lead.pose, pose))) chosen.push(lead);
  }
  return chosen;
}

function matchDetails(
  context: FitContext,
  details: Details,
  rollsOf: Rolls,
  { seeds, grown }: DetailEffort,
): (Lead & Detail)[] {
  const { kernels, frame, model } = context;
  const { call } = kernels;
  const { width, height, fx } = frame.camera;
  frame.prepare(EVERYWHERE);
  call.startSearch(details.templates, 0, Infinity, 0, 0, true);
  for (const [index, detail] of details.all.entries()) {
    if (index % DETAILS_A_SIFTING === 0) call.keepBestMatches(seeds, 0, PLACE_SHARE);
    const rolls = rollsOf(detail);
    const nearest = Math.max((detail.radius * fx) / (SIZES.most * Math.max(width, height)), NEAREST / model.radius);
    if (rolls)
      call.searchTemplate(
        index,
        rolls.middle,
        rolls.turns,
        ROLL_STEP,
        SIZES.count,
        nearest,
        SIZES.ratio,
        0,
        0,
        width,
        height,
      );
  }
  const matches = Array.from({ length: call.searchNearSeeds(seeds, 0, PLACE_SHARE) }, (_, index) => {
    const address = call.matchAddress(index);
    const detail = details.all[kernels.floats[address / 4 + MATCH_TEMPLATE]];
    if (context.onMeasured) call.moveToMatch(index);
    return { index, detail, score: rankDetail(context, address, detail) };
  });
  return bestFirst(matches)
    .slice(0, grown[0])
    .map(({ index, detail, score }) => {
      call.moveToMatch(index);
      return { ...detail, pose: kernels.pose, score };
    });
}

function fitOnce(context: FitContext, pose: Pose): Fit {
  context.moveTo(pose);
  refine(context, context.view(VIEW_TOLERANCE), WIDE_ROUNDS);
  const view = context.view(VIEW_TOLERANCE);
  refine(context, view, EXACT_ROUNDS);
  return assess(context, view, EDGE_POINTS);
}

/** Fits all that a rough pose puts in the image. */
export function fitInFull(context: FitContext, pose: Pose): Fit {
  for (let fit = fitOnce(context, pose); ; ) {
    const next = fitOnce(context, fit.pose);
    const gain = edgeEvidence(next) - edgeEvidence(fit);
    if (!(gain > WORTH_ANOTHER_FIT)) return gain > 0 ? next : fit;
    fit = next;
  }
}

/** Fits with the most edge evidence first. `aim` is a point of the model that each has in view. */
export function searchDetails(
  context: FitContext,
  details: Details,
  rollsOf: Rolls,
  effort: DetailEffort,
): (Fit & Lead)[] {
  const { kernels } = context;
  const { scratch } = details;
  let leads = matchDetails(context, details, rollsOf, effort);
  for (const [stage, { reach, rounds }] of GROWTHS.entries()) {
    const grown = leads.map((lead) => {
      kernels.pose = lead.pose;
      kernels.call.cropView(lead.drawing, scratch, ...lead.aim, reach * lead.radius, true);
      refine(context, scratch, rounds);
      return { ...lead, pose: context.pose, score: screenDetail(context, scratch, lead, reach) + CARRIED * lead.score };
    });
    leads = bestDistinct(grown, effort.grown[stage + 1] ?? effort.drawn);
  }
  return bestFirst(
    leads.map(({ pose, aim }) => {
      const fit = fitInFull(context, pose);
      return { ...fit, aim, score: edgeEvidence(fit) };
    }),
  );
}
