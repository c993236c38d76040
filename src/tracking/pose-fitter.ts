import { grow } from "../geometry/box.js";
import type { Pose } from "../geometry/pose.js";
import * as layout from "../kernels/layout.js";
import type { Appearance } from "./appearance.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { Address, Kernels } from "./kernels.js";
import type { Model } from "./model.js";
import { EDGE_POINTS, type ModelViews } from "./model-views.js";
import { T } from "./tune.js";

/** One search for correspondences, and the solve that follows it. */
export interface Round {
  /** Of the contour, and as many inner ones. */
  readonly points: number;
  /** Pixels in a segment of the region cue; 0 leaves the cue out. */
  readonly segment: number;
  /** The edge cue's pyramid level, and its pixels searched each way there; a range of 0 leaves the cue out. */
  readonly level: number;
  readonly range: number;
  /** Full-size pixels by which the pose is expected to be off after the round. */
  readonly spread: number;
}

export interface Fit {
  readonly pose: Pose;
  readonly view: Address;
  /** From 0 to 1, from the model's edges alone. */
  readonly quality: number;
  readonly contour: number;
  readonly inner: number;
  readonly chance: number;
  readonly innerChance: number;
  readonly innerShare: number;
  readonly visible: number;
}

/** Pixels around the model that the cues may read. */
const READ_MARGIN = 56;
const SURFACE_WEIGHT = T("surfW", 2);
const REGION_WEIGHT = T("regW", 1);
const EDGE_WEIGHT = T("edgeW", 1);
const INNER_WEIGHT = T("innerW", 1);
const TURN_DAMPING = T("turnD", 0.5);
const SHIFT_DAMPING = T("shiftD", 0.1);

/** Moves the kernels' working pose until the model fits the current frame, and says how well it does. */
export class PoseFitter {
  private surfaceConstraints = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: FramePyramid,
    private readonly model: Model,
    private readonly views: ModelViews,
    private readonly appearance: Appearance,
  ) {}

  start(pose: Pose): void {
    this.kernels.pose = pose;
    this.surfaceConstraints = 0;
    this.frame.prepare(grow(this.model.imageBox(pose, this.frame.camera), READ_MARGIN));
  }

  /** Follows the surface points, coarse to fine; their constraints then stay in every round. Returns the share found. */
  followSurface(): number {
    const { call } = this.kernels;
    const count = this.appearance.surfacePointCount;
    if (count < 4) return 0;
    let support = 0;
    for (let level = layout.LEVELS - 1; level >= 0; level--) {
      const pixel = 2 ** level;
      call.keepConstraints(0);
      call.addSurfaceConstraints(
        this.appearance.surface,
        level,
        level > 1 && count > 24 ? 2 : 1,
        T("surfReach", 1) * pixel,
        SURFACE_WEIGHT / pixel ** 2,
      );
      support = call.solve(3, 3, T("flowD", 0.5) / pixel ** 2, 0.05 / pixel ** 2);
    }
    this.surfaceConstraints = call.constraintCount();
    this.frame.prepare(grow(this.model.imageBox(this.kernels.pose, this.frame.camera), READ_MARGIN / 2));
    return support / (SURFACE_WEIGHT * count);
  }

  currentView(tolerance?: number): Address {
    return this.views.near(this.kernels.pose, this.frame.camera, tolerance);
  }

  refine(view: Address, rounds: readonly Round[], useColours: boolean = this.appearance.hasColours): void {
    const { call } = this.kernels;
    for (const { points, segment, level, range, spread } of rounds) {
      call.keepConstraints(this.surfaceConstraints);
      const share = EDGE_POINTS / points;
      if (segment > 0 && useColours)
        call.addRegionConstraints(this.appearance.colours, view, points, segment, share * REGION_WEIGHT);
      if (range > 0) {
        const weight = (share * EDGE_WEIGHT) / spread ** 2;
        const innerShare = this.innerShare(view);
        call.addEdgeConstraints(view, false, points, level, range, T("reach", 1.5) * spread, weight);
        call.addEdgeConstraints(
          view,
          true,
          Math.ceil(points * innerShare),
          level,
          range,
          T("reach", 1.5) * spread,
          weight * INNER_WEIGHT,
        );
      }
      call.solve(T("iters", 3), T("anneal", 2), TURN_DAMPING / spread ** 2, SHIFT_DAMPING / spread ** 2);
    }
  }

  assess(view: Address, points: number = EDGE_POINTS, level = 0, tolerance: number = T("tol", 2.5)): Fit {
    const read = (inner: boolean, count: number): number[] => {
      const at = this.kernels.call.measureAgreement(view, inner, count, level, tolerance) / 4;
      const sums = this.kernels.floats;
      const weight = sums[at + layout.AGREEMENT_WEIGHT] + 1e-6;
      return [
        sums[at + layout.AGREEMENT_MATCHED] / weight,
        sums[at + layout.AGREEMENT_CHANCE] / weight,
        weight / (weight + sums[at + layout.AGREEMENT_HIDDEN]),
      ];
    };
    const innerShare = this.innerShare(view);
    const [contour, chance, visible] = read(false, points);
    const [inner, innerChance] = read(true, Math.ceil(points * innerShare));
    const w = T("qInner", 0.6) * innerShare;
    const matched = (contour + w * inner) / (1 + w);
    const expected = (T("qChance", 1) * (chance + w * innerChance)) / (1 + w);
    const quality = Math.max(0, (matched - expected) / (1 - expected)) * Math.min(1, visible / 0.3);
    return { pose: this.kernels.pose, view, quality, contour, inner, chance, innerChance, innerShare, visible };
  }

  /** Inner points for each contour point, so that neither kind lies denser than the other. */
  private innerShare(view: Address): number {
    const { call } = this.kernels;
    return Math.min(1, call.edgeLength(view, true) / (call.edgeLength(view, false) + 1e-6));
  }
}
