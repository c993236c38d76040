import { compose, type Pose, transformPoint } from "../../geometry/pose.js";
import type { FitContext } from "../fit-context.js";
import { type Clues, type Finding, leadInPlace, likeliestFirst, polish, rivalsOf } from "../judging/examination.js";
import { isBeyondDoubt } from "../judging/proof.js";
import { isInOnePlace } from "../model/distinct.js";
import { type Sampling, type SearchEffort, scaled, search } from "./search.js";
import { areaAround, type Template } from "./template-match.js";

/**
 * The place is found more surely than the side, so the views are tried again in the best places: from these log odds
 * on, in so many places unless the first is this clear, and with these shares of the effort and of the rolls.
 */
const SECOND_LOOK = { least: -5, places: 3, clear: 1.5, effort: 0.15, density: 0.35 };
/** Model radii by which the aim may then be off, and the distances tried each way. */
const PLACE_REACH = 0.25;
const PLACE_DISTANCES = 1;
/** How many of a find's near-symmetries are judged, and the radians by which one may be outside the WorkSpace. */
const RIVALS = 3;
const WORKSPACE_LEEWAY = 0.5;

function placedAt({ frame: { camera } }: FitContext, template: Template, pose: Pose): Template {
  const aim = transformPoint(pose, template.aim);
  const { ratio } = template.distances;
  const distances = { count: 2 * PLACE_DISTANCES + 1, nearest: aim[2] / ratio ** PLACE_DISTANCES, ratio };
  return { ...template, distances, area: areaAround(camera, aim, (PLACE_REACH * camera.fx) / aim[2]) };
}

/** Looks for a better pose in the places of a search's first findings, given that search's effort and sampling. */
export function lookAgain(
  context: FitContext,
  clues: Clues,
  given: readonly Finding[],
  templates: readonly Template[],
  effort: SearchEffort,
  usual: Sampling & { readonly density: number },
): Finding | undefined {
  const [first] = given;
  if (!(first?.logOdds > SECOND_LOOK.least)) return first;
  const likely = given.filter(({ logOdds }) => logOdds > SECOND_LOOK.least);
  const places = likely.filter(({ pose }, at) => !likely.slice(0, at).some((other) => isInOnePlace(other.pose, pose)));
  const count = isBeyondDoubt(first) ? 0 : first.logOdds > SECOND_LOOK.clear ? 1 : SECOND_LOOK.places;
  const sampling = { ...usual, density: SECOND_LOOK.density * usual.density };
  const lookAt = ({ pose }: Finding): Finding[] => {
    const inPlace = templates.map((template) => placedAt(context, template, pose));
    return search(context, clues, inPlace, scaled(effort, SECOND_LOOK.effort), sampling);
  };
  const findings = likeliestFirst([...given, ...places.slice(0, count).flatMap(lookAt)]);
  const [{ pose }] = findings;
  const symmetries = context.model.symmetries.filter(
    ({ isExact, motion }) =>
      (clues.usesPaint || !isExact) && context.learnedViewNear(compose(pose, motion), WORKSPACE_LEEWAY),
  );
  const [best] = [
    ...findings.filter((finding) => isInOnePlace(finding.pose, pose)),
    ...rivalsOf(context, clues, pose, symmetries, RIVALS),
  ].sort((a, b) => leadInPlace(b, a));
  return polish(context, clues, best);
}
