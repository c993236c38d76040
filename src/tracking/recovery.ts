import { project } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import { angleBetween, fromRotationVector, multiply, type Quaternion } from "../geometry/quaternion.js";
import type { Appearance } from "./appearance.js";
import { type Attempt, examine, type Finding, polish } from "./examination.js";
import { type SearchEffort, search } from "./search.js";
import { areaAround, type Template } from "./template-match.js";
import type { SearchLength } from "./types.js";
import { centred, VIEW_SPACING, type ViewMemory } from "./view-memory.js";
import type { Workbench } from "./workbench.js";

/** Remembered views tried in one frame, besides the last one. */
const VIEWS_A_FRAME = 8;
/** How far the object may be off its init pose. */
const INIT_SEARCH: SearchLength = { share: 0.107 };
/** Share by which a guessed focal length may be off. */
const FOCAL_DOUBT = 0.3;
const ROLLS = { turns: 1, step: 0.18 };
/** Steps each way, of this ratio, at the init pose and anywhere. */
const SIZE_RATIO = 1.12;
const INIT_SIZES = 1;
const ANY_SIZES = 3;
const TILTS = Array.from({ length: 6 }, (_, index): Quaternion => {
  const angle = (index * Math.PI) / 3;
  return fromRotationVector([VIEW_SPACING * Math.cos(angle), VIEW_SPACING * Math.sin(angle), 0]);
});
const EFFORT: SearchEffort = { rough: 32, fine: 4, level: 1 };
/** Evidence needed at the init pose, where few places are tried, and anywhere, from an object that looks as before. */
const INIT_EVIDENCE = 0.72;
const FAMILIAR_EVIDENCE = 0.58;
/** It looks as before when this share of its surface is recognised, or its colours and this share of its agreement. */
const RECOGNISED = 0.2;
const FAMILIAR_AGREEMENT = 0.75;
/** Evidence that needs no help from the object's remembered looks. */
const PLAIN_EVIDENCE = 1.1;
const FLAWLESS = 0.8;
/** Share of the evidence lost for each radian from the expected rotation; it settles near-symmetries. */
const TURN_PENALTY = 0.4;
/** Radians from the init pose past which a fit is of some other side of the object. */
const MAX_INIT_TURN = 0.7;

function withTilts(pose: Pose): Pose[] {
  return [pose, ...TILTS.map((tilt) => ({ t: pose.t, q: multiply(tilt, pose.q) }))];
}

function templateAt(bench: Workbench, pose: Pose, sizes: number): Template {
  bench.kernels.pose = pose;
  const view = bench.views.near(pose, bench.frame.camera, VIEW_SPACING / 3);
  return {
    view,
    rotation: pose.q,
    aim: [0, 0, 0],
    reach: 1,
    rolls: ROLLS,
    distances: { count: 2 * sizes + 1, nearest: pose.t[2] / SIZE_RATIO ** sizes, ratio: SIZE_RATIO },
  };
}

/** A plain shape, such as a plate seen face on, never has much evidence. Where it is expected, a full match will do. */
function isFlawless({ agreement, lineAgreement, visible }: Finding): boolean {
  return Math.min(agreement, lineAgreement, visible) > FLAWLESS;
}

function likeliest(findings: readonly Finding[], expected: Pose): Finding | undefined {
  const { q } = centred(expected);
  const merit = (finding: Finding): number =>
    finding.evidence * Math.exp(-TURN_PENALTY * angleBetween(centred(finding.pose).q, q));
  return findings.toSorted((a, b) => merit(b) - merit(a))[0];
}

/** Looks for the object about where, and how, a pose has it. */
export function findNear(bench: Workbench, appearance: Appearance, pose: Pose): Attempt {
  const { camera } = bench.frame;
  const findings = [examine(bench, appearance, pose)];
  if (pose.t[2] > 1) {
    const [u, v] = project(camera, pose.t);
    const { isUncalibrated } = bench.frame;
    // A wrong focal length scales the object's image about the image's centre.
    const doubt = isUncalibrated ? FOCAL_DOUBT * Math.hypot(u - camera.cx, v - camera.cy) : 0;
    const reach = bench.toPixels(bench.settings.initSearch ?? INIT_SEARCH) + doubt;
    const sizes = isUncalibrated ? ANY_SIZES : INIT_SIZES;
    const area = areaAround(camera, pose.t, reach);
    const templates = withTilts(centred(pose)).map((view) => ({ ...templateAt(bench, view, sizes), area }));
    findings.push(...search(bench, appearance, templates, EFFORT));
  }
  const best = likeliest(
    findings.filter((finding) => angleBetween(finding.pose.q, pose.q) < MAX_INIT_TURN),
    pose,
  );
  // A start that is off would be remembered for many frames.
  const finding = best && likeliest([polish(bench, appearance, best), best], pose);
  // What lies outside the image was never expected to show.
  const needed = INIT_EVIDENCE * Math.sqrt(finding?.visible ?? 1);
  return { finding, convincing: !!finding && (finding.evidence >= needed || isFlawless(finding)) };
}

/** Looks for an object that was detected in an earlier frame, first in its place and then all over the image. */
export function catchUp(bench: Workbench, appearance: Appearance, detected: Pose): Attempt {
  const inPlace = examine(bench, appearance, detected);
  if (inPlace.evidence >= PLAIN_EVIDENCE) return { finding: polish(bench, appearance, inPlace), convincing: true };
  const templates = withTilts(centred(detected)).map((pose) => templateAt(bench, pose, ANY_SIZES));
  const best = likeliest([inPlace, ...search(bench, appearance, templates, EFFORT)], detected) ?? inPlace;
  const finding = polish(bench, appearance, best);
  return { finding, convincing: finding.evidence >= INIT_EVIDENCE };
}

/** Looks all over the image for the object as it has been seen before. */
export function findAgain(bench: Workbench, appearance: Appearance, memory: ViewMemory, last: Pose): Attempt {
  const poses = [...withTilts(centred(last)), ...memory.some(VIEWS_A_FRAME)];
  const findings = search(
    bench,
    appearance,
    poses.map((pose) => templateAt(bench, pose, ANY_SIZES)),
    EFFORT,
  );
  const convincing = findings.flatMap((finding) => {
    bench.moveTo(finding.pose);
    const recognition = memory.recognize();
    const separation = appearance.separation(finding.view);
    const familiar =
      recognition > RECOGNISED ||
      (appearance.hasUsualColours(separation) && finding.agreement > FAMILIAR_AGREEMENT * appearance.usualAgreement);
    const enough = familiar
      ? finding.evidence >= FAMILIAR_EVIDENCE || isFlawless(finding)
      : finding.evidence >= PLAIN_EVIDENCE;
    if (!enough) return [];
    return [{ ...finding, evidence: finding.evidence * (1 + recognition) }];
  });
  return { finding: likeliest(convincing, last) ?? findings[0], convincing: convincing.length > 0 };
}
