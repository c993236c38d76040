import { grow } from "../geometry/box.js";
import { project } from "../geometry/intrinsics.js";
import type { Pose } from "../geometry/pose.js";
import {
  angleBetween,
  fromRotationVector,
  multiply,
  type Quaternion,
  rotationBetween,
} from "../geometry/quaternion.js";
import { length } from "../geometry/vector.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { Kernels } from "./kernels.js";
import type { ModelViews } from "./model-views.js";
import type { Template } from "./template-search.js";

/** Radians between remembered views, and between a view and the tilted ones tried around it. */
const VIEW_SPACING = 0.25;
const REMEMBERED_VIEWS = 48;
/** Remembered views tried in one frame, besides the latest. */
const VIEWS_A_FRAME = 8;
/** Share of the image's longer side by which the object may be off a pose that it is expected at. */
const NEARBY = 0.08;
const ROLLS = [0, -0.25, 0.25];
const NEARBY_SIZES = [1, 0.9, 1.11];
const ANY_SIZES = [1, 0.89, 1.12, 0.79, 1.26, 0.7, 1.42];
const TILTS = Array.from({ length: 6 }, (_, index): Quaternion => {
  const angle = (index * Math.PI) / 3;
  return fromRotationVector([VIEW_SPACING * Math.cos(angle), VIEW_SPACING * Math.sin(angle), 0]);
});

/** The pose as it would be if the camera turned to look at the model's origin. */
function centred({ t, q }: Pose): Pose {
  return { t: [0, 0, length(t)], q: multiply(rotationBetween(t, [0, 0, 1]), q) };
}

/** Remembers the views seen while tracking, and turns them and expected poses into templates. */
export class Recovery {
  /** Oldest first. */
  private seen: Pose[] = [];
  private nextView = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
    private readonly views: ModelViews,
  ) {}

  remember(pose: Pose): void {
    if (pose.t[2] <= 0) return;
    const view = centred(pose);
    const latest = this.seen.at(-1);
    const isAlike = (other: Pose): boolean =>
      angleBetween(other.q, view.q) < VIEW_SPACING && Math.abs(Math.log(other.t[2] / view.t[2])) < VIEW_SPACING;
    if (latest && isAlike(latest)) return;
    this.seen = [...this.seen.filter((other) => !isAlike(other)), view].slice(-REMEMBERED_VIEWS);
  }

  forget(): void {
    this.seen = [];
    this.nextView = 0;
  }

  /** For an object that is about where and how this pose has it. */
  around(pose: Pose): Template[] {
    if (pose.t[2] <= 0) return [];
    const { camera } = this.frame;
    const [u, v] = project(camera, pose.t);
    const area = grow({ left: u, top: v, right: u, bottom: v }, NEARBY * Math.max(camera.width, camera.height));
    return this.tilted(centred(pose)).map((view) => ({ ...this.template(view, NEARBY_SIZES), area }));
  }

  /** For an object that may be anywhere, turned about as it last was or as it has been before. */
  anywhere(last: Pose): Template[] {
    const count = Math.min(VIEWS_A_FRAME, this.seen.length);
    const earlier = Array.from({ length: count }, () => this.seen[this.nextView++ % this.seen.length]);
    const latest = last.t[2] > 0 ? this.tilted(centred(last)) : [];
    return [...latest, ...earlier].map((view) => this.template(view, ANY_SIZES));
  }

  private tilted(view: Pose): Pose[] {
    return [view, ...TILTS.map((tilt) => ({ t: view.t, q: multiply(tilt, view.q) }))];
  }

  private template(pose: Pose, sizes: readonly number[]): Template {
    this.kernels.pose = pose;
    const view = this.views.near(pose, this.frame.camera, VIEW_SPACING / 3);
    return { view, rotation: pose.q, rolls: ROLLS, distances: sizes.map((size) => pose.t[2] / size) };
  }
}
