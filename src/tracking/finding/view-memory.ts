import type { Pose } from "../../geometry/pose.js";
import { angleBetween, multiply, rotationBetween } from "../../geometry/quaternion.js";
import { length } from "../../geometry/vector.js";
import type { Address, Kernels } from "../kernels.js";

/** Radians, and the same as a ratio of distances, between remembered views. */
export const VIEW_SPACING = 0.25;
const CAPACITY = 32;
const VIEWS_A_SEARCH = 8;
/** Frames between two updates of the current view's surface points. */
const REFRESH_FRAMES = 8;
/** Radians within which a remembered surface can still be recognised. */
const RECOGNITION_ANGLE = 0.7;

interface SeenView {
  readonly pose: Pose;
  readonly surface: Address;
}

/** The pose as it would be if the camera turned to look at the model's origin. */
export function centred({ t, q }: Pose): Pose {
  return { t: [0, 0, length(t)], q: t[2] > 0 ? multiply(rotationBetween(t, [0, 0, 1]), q) : q };
}

/** The sides from which the object has been tracked, and what its surface looked like from each. */
export class ViewMemory {
  /** Oldest first. */
  private readonly seen: SeenView[] = [];
  private framesSinceRefresh = 0;
  private next = 0;

  constructor(private readonly kernels: Kernels) {}

  remember(trackedPose: Pose, surface: Address): void {
    const { call } = this.kernels;
    const pose = centred(trackedPose);
    const index = this.seen.findLastIndex(
      (view) =>
        Math.abs(Math.log(view.pose.t[2] / pose.t[2])) < VIEW_SPACING &&
        angleBetween(view.pose.q, pose.q) < VIEW_SPACING,
    );
    if (
      index >= 0 &&
      ++this.framesSinceRefresh < REFRESH_FRAMES &&
      call.surfacePointCount(this.seen[index].surface) > 0
    )
      return;
    this.framesSinceRefresh = 0;
    const [old] = index >= 0 || this.seen.length === CAPACITY ? this.seen.splice(Math.max(index, 0), 1) : [];
    const view = { pose: index >= 0 ? old.pose : pose, surface: old?.surface ?? call.createSurfacePoints() };
    call.copySurfacePoints(surface, view.surface);
    this.seen.push(view);
  }

  get poses(): Pose[] {
    return this.seen.map((view) => view.pose);
  }

  /** Some of the centred poses; calls take turns through all of them. */
  some(): Pose[] {
    return Array.from(
      { length: Math.min(VIEWS_A_SEARCH, this.seen.length) },
      () => this.seen[this.next++ % this.seen.length].pose,
    );
  }

  /** From 0 to 1: how much of a remembered surface shows at the kernels' working pose. */
  recognize(): number {
    const { q } = centred(this.kernels.pose);
    const near = this.seen.filter((view) => angleBetween(view.pose.q, q) < RECOGNITION_ANGLE);
    return Math.max(0, ...near.map((view) => this.kernels.call.recognizeSurface(view.surface)));
  }

  forget(): void {
    for (const view of this.seen.splice(0)) this.kernels.call.release(view.surface);
    this.next = 0;
  }
}
