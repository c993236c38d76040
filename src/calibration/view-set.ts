import { USUAL_FOCAL_LENGTH } from "../geometry/intrinsics.js";
import { rotate } from "../geometry/quaternion.js";
import { fitHomography, type Homography, poseOf } from "./homography.js";
import type { Board, ImageSize } from "./types.js";

export interface View {
  readonly board: Board;
  readonly homography: Homography;
  /** Place, distance, tilt and roll, each scaled so that a change of 1 makes a new view. */
  readonly traits: readonly number[];
}

/** More would slow the fit and add little. */
export const MAX_VIEWS = 40;
/** What makes a view new: a shift in longer sides of the image, a share of the distance, or an angle in radians. */
const NEW = { place: 0.08, distance: 0.2, tilt: 0.15, roll: 0.5 };
/** A board whose traits changed less since the last frame is held still. */
const STILL = 0.03;

export function toView(board: Board, size: ImageSize): View | undefined {
  const homography = fitHomography(board, size);
  if (!homography) return undefined;
  const { q, t } = poseOf(homography, USUAL_FOCAL_LENGTH);
  const [x, y] = homography[2];
  const [tiltX, tiltY] = rotate(q, [0, 0, 1]);
  const traits = [x / NEW.place, y / NEW.place, Math.log(t[2]) / NEW.distance, tiltX / NEW.tilt, tiltY / NEW.tilt];
  // On a circle that closes after half a turn, when the board looks the same again.
  const roll = Math.atan2(homography[0][1], homography[0][0]);
  traits.push(Math.cos(2 * roll) / (2 * NEW.roll), Math.sin(2 * roll) / (2 * NEW.roll));
  return { board, homography, traits };
}

function difference(a: View, b: View): number {
  return Math.hypot(...a.traits.map((trait, i) => trait - b.traits[i]));
}

/** At most `MAX_VIEWS` views, as unlike each other as possible. */
export class ViewSet {
  /** Replaced whenever it changes. */
  views: readonly View[] = [];
  private last?: View;
  private readonly heldStill = new WeakSet<View>();

  /** Whether the view is new, and kept. */
  offer(view: View): boolean {
    if (this.last && difference(view, this.last) < STILL) this.heldStill.add(view);
    this.last = view;
    const alike = this.views.filter((kept) => difference(kept, view) < 1);
    if (alike.length) {
      // A rolling shutter skews a moving board, so a still one takes its place.
      const isSteadier = alike.length === 1 && this.heldStill.has(view) && !this.heldStill.has(alike[0]);
      if (isSteadier) this.views = this.views.map((kept) => (kept === alike[0] ? view : kept));
      return false;
    }
    const all = [...this.views, view];
    const spare = all.length > MAX_VIEWS ? mostRedundant(all) : undefined;
    if (spare === view) return false;
    this.views = all.filter((other) => other !== spare);
    return true;
  }
}

/** The later one of the two most alike. */
function mostRedundant(views: readonly View[]): View {
  const gaps = views.map((view, i) => Math.min(...views.slice(0, i).map((earlier) => difference(view, earlier))));
  return views[gaps.indexOf(Math.min(...gaps))];
}
