import { compose, invert, lookAt, type Pose, transformPoint } from "../../geometry/pose.js";
import { conjugate, rotate } from "../../geometry/quaternion.js";
import { add, distance, scale, type Vector3 } from "../../geometry/vector.js";
import type { FitContext } from "../fit-context.js";
import { edgeEvidence } from "../following/agreement.js";
import { weigh } from "../judging/examination.js";
import { type Attempt, closeUpMargin, HOPELESS_MARGIN } from "../judging/proof.js";
import { type DetailEffort, fitInFull, isSameAround, type Rolls, searchDetails } from "./detail-search.js";
import { Details } from "./details.js";
import type { InitView } from "./init-view.js";
import { aimOf } from "./init-views.js";
import { knownUpOf, USUAL_UPS, upOf, uprightRoll } from "./upright.js";

const EFFORT: DetailEffort = { seeds: 24_000, grown: [5000, 600, 120], drawn: 24 };
const EFFORT_NEARBY: DetailEffort = { seeds: 300, grown: [60, 20, 8], drawn: 3 };
/** About a third of a second of drawing. */
const VIEWS_A_SEARCH = 40;
const MAX_DETAILS = 18_000;
const MAX_DETAILS_NEARBY = 200;
/** Model radii from a view's aim to where its details are drawn from, at most. */
const DRAWN_RANGE = 1.6;
/** Model radii from the aim to a view's border that are drawn at most, and the share more for perspective. */
const WIDEST = 1.25;
const OVERSCAN = 1.15;
/** Views that differ by less, in radians and in model radii of their aims, would give the same details. */
const ALIKE = { angle: 0.2, aim: 0.4 };
/** Where the WorkSpace does not say which way is up, the searches take turns. A machine on a hoist has no up. */
const UPS: readonly (Vector3 | undefined)[] = [...USUAL_UPS, USUAL_UPS[0], undefined];
/** The sine of the steepest angle at which someone who stands beside a machine looks up at it. */
const STEEPEST_UP = 0.35;
/** And of that from which looking down leaves the roll less certain, so that more are tried. */
const STEEP_DOWN = 0.75;
/** The same for a roll that gravity gives, in radians. */
const WIDE_LEEWAY = 0.55;
const GOLDEN_ANGLE = 2.4;
/** A pose in another place with this share of the best one's edge evidence leaves open which it is. */
const AS_GOOD = 0.88;
/** In the steps within which two fits are one: how far off another place is. */
const ELSEWHERE = 2;
/** Near-symmetries that are tried as rivals. */
const RIVALS = 12;

/** The best fit of a search, unless the view could as well be of another place on the model. */
function conclude(context: FitContext, fits: ReturnType<typeof searchDetails>): Attempt | undefined {
  if (fits.length === 0 || closeUpMargin(fits[0]) < HOPELESS_MARGIN) return undefined;
  const [{ pose: first, aim }] = fits;
  const { symmetries } = context.model;
  const turned = symmetries
    .filter(({ isExact }) => !isExact)
    .slice(0, RIVALS)
    .map(({ motion }) => fitInFull(context, compose(first, motion)));
  const [best, ...others] = [...fits, ...turned].sort((a, b) => edgeEvidence(b) - edgeEvidence(a));
  const alike = [
    best.pose,
    ...symmetries.flatMap(({ isExact, motion }) => (isExact ? compose(best.pose, motion) : [])),
  ];
  const seen = transformPoint(first, aim);
  const rival = others.find(
    ({ pose }) => !alike.some((same) => isSameAround(transformPoint(invert(pose), seen), pose, same, ELSEWHERE)),
  );
  if (rival && edgeEvidence(rival) > AS_GOOD * edgeEvidence(best)) return undefined;
  // Its view may not have outlasted those that the others drew.
  context.moveTo(best.pose);
  return { finding: weigh(context, { ...best, view: context.view() }, false), margin: closeUpMargin(best) };
}

/** Looks all over the image for the details that a close-up has in view. Nothing for any other pose. */
export function findCloseUpAgain(context: FitContext, pose: Pose): Attempt | undefined {
  if (!context.isCloseUp(pose)) return undefined;
  const { width, height, fx } = context.frame.camera;
  const details = new Details(context, MAX_DETAILS_NEARBY);
  details.learn(pose, Math.max(width, height) / 2 / fx, upOf(pose));
  const fits = searchDetails(context, details, () => ({ middle: 0, turns: 1 }), EFFORT_NEARBY);
  details.dispose();
  // It often comes back near where it was.
  const inPlace = fits.slice(0, 1).map((best) => ({ ...best, ...fitInFull(context, pose) }));
  return conclude(
    context,
    [...fits, ...inPlace].sort((a, b) => edgeEvidence(b) - edgeEvidence(a)),
  );
}

/** Finds a large model from too near to see all of it, from the sides that AutoInit's views are of. */
export class CloseUps {
  private readonly details: Details;
  private readonly unlearned: { eye: Vector3; aim: Vector3; halfView: number }[] = [];
  private readonly knownUp: Vector3 | undefined;

  constructor(
    private readonly context: FitContext,
    views: readonly InitView[],
  ) {
    this.details = new Details(context, MAX_DETAILS);
    this.knownUp = knownUpOf(views);
    const taken: { aim: Vector3; back: Vector3 }[] = [];
    for (const view of views) {
      const aim = aimOf(context, view);
      const back = rotate(conjugate(view.modelToCamera.q), [0, 0, -1]);
      if (taken.some((other) => distance(other.back, back) < ALIKE.angle && distance(other.aim, aim) < ALIKE.aim))
        continue;
      taken.push({ aim, back });
      const [own, halfView] = [view.distance / context.model.radius, Math.tan(view.fieldOfView / 2)];
      const range = Math.min(own, DRAWN_RANGE);
      this.unlearned.push({
        aim,
        eye: add(aim, scale(back, range)),
        halfView: (Math.min(own * halfView, WIDEST) * OVERSCAN) / range,
      });
    }
  }

  /** Learns the details, or with `learnsGradually` some more of them. Says whether all are learned. */
  learn(): boolean {
    const up = this.knownUp ?? (UPS[0] as Vector3);
    const views = this.unlearned.splice(0, this.context.settings.learnsGradually ? VIEWS_A_SEARCH : Infinity);
    for (const { eye, aim, halfView } of views) this.details.learn(lookAt(eye, aim, up), halfView, up);
    return this.unlearned.length === 0;
  }

  /** @param round Searches with different numbers take different ways to be up. */
  find(round: number): Attempt | undefined {
    const up = this.knownUp ?? UPS[round % UPS.length];
    // Every fifth search does without gravity, in case the sensors are wrong.
    const sensedUp = round % (UPS.length + 1) === UPS.length ? undefined : this.context.frame.options.up;
    const rollsOf: Rolls = ({ rotation }) => {
      if (!up) return { middle: GOLDEN_ANGLE * round, turns: 1 };
      if (sensedUp) {
        const roll = uprightRoll(rotation, up, sensedUp);
        return roll && { middle: roll.middle, turns: roll.leeway > WIDE_LEEWAY ? 2 : 1 };
      }
      const [x, y, rise] = rotate(rotation, up);
      return rise > STEEPEST_UP ? undefined : { middle: -Math.atan2(x, -y), turns: -rise > STEEP_DOWN ? 2 : 1 };
    };
    return conclude(this.context, searchDetails(this.context, this.details, rollsOf, EFFORT));
  }

  dispose(): void {
    this.details.dispose();
  }
}
