import type { Address, Kernels } from "../kernels.js";
import type { Fit } from "./agreement.js";

const COLOUR_LINES = 96;
/** The share of the colour histograms that each frame replaces. */
const COLOUR_RATE = 0.2;
/** Pixels left out on each side of a tracked contour, and of one that is only supposed. */
const TRACKED_GAP = 1.5;
const SUPPOSED_GAP = 5;
const SURFACE_POINTS = 56;
/** See the kernels' `reviewSurfacePoints`. */
const SURFACE_SLIP = 0.1;
/** Share of the usual agreement below which colours are not learned. */
const LEARN_ABOVE = 0.7;
/** A separation below this is no sign of the object, however low the usual one is. */
const MIN_SEPARATION = 0.15;
const MIN_DIP = 0.005;
/** How fast the usual figures follow the current ones. */
const HABIT_RATE = 0.1;

/** What the object has been seen to look like: the colours around its outline, and patches of its surface. */
export class Appearance {
  readonly surface: Address;
  /** The running means of `Fit.agreement` and of `separation` while tracking. */
  usualAgreement = 0;
  private usualSeparation = 0;
  private readonly learnedColours: Address;
  private readonly supposedColours: Address;
  /** The running mean of how far agreement is from its usual value. */
  private usualWobble = 0;
  private framesLearned = 0;
  private framesAveraged = 0;

  constructor(private readonly kernels: Kernels) {
    this.learnedColours = kernels.call.createColours();
    this.supposedColours = kernels.call.createColours();
    this.surface = kernels.call.createSurfacePoints();
  }

  get colours(): Address | undefined {
    return this.framesLearned > 0 ? this.learnedColours : undefined;
  }

  /** How well the learned colours tell the inside of the contour from the outside, at the working pose; up to 1. */
  separation(view: Address, points: number = COLOUR_LINES): number {
    return this.colours ? this.kernels.call.measureSeparation(this.colours, view, points) : 0;
  }

  /** Whether an agreement is lower than the usual ups and downs, or so many times those, explain. */
  isDip(agreement: number, wobbles = 1): boolean {
    return agreement < this.usualAgreement - wobbles * Math.max(MIN_DIP, this.usualWobble);
  }

  hasUsualColours(separation: number): boolean {
    return separation > Math.max(MIN_SEPARATION, this.usualSeparation / 2);
  }

  /** The colours that the object would have if the working pose were about right. Valid until the next call. */
  supposeColours(view: Address): Address {
    this.kernels.call.forgetColours(this.supposedColours);
    this.kernels.call.learnColours(this.supposedColours, view, COLOUR_LINES, 0, SUPPOSED_GAP);
    return this.supposedColours;
  }

  /** Learns from a tracked frame, at the working pose. A fit much poorer than usual may be half covered. */
  learn({ view, agreement }: Fit, separation: number): void {
    if (agreement > LEARN_ABOVE * this.usualAgreement) {
      this.kernels.call.learnColours(this.learnedColours, view, COLOUR_LINES, COLOUR_RATE, TRACKED_GAP);
      this.framesLearned++;
    }
    const rate = Math.max(HABIT_RATE, 1 / ++this.framesAveraged);
    this.usualAgreement += (agreement - this.usualAgreement) * rate;
    this.usualWobble += (Math.abs(agreement - this.usualAgreement) - this.usualWobble) * HABIT_RATE;
    const measured = this.framesLearned > 1 ? separation : this.separation(view);
    this.usualSeparation += (measured - this.usualSeparation) * rate;
  }

  /** Drops the surface points that disagree with the working pose, and readies the rest for the next frame. */
  updateSurface(view: Address, addPoints: boolean): void {
    this.kernels.call.reviewSurfacePoints(this.surface, SURFACE_SLIP);
    this.kernels.call.renewSurfacePoints(this.surface, view, addPoints ? SURFACE_POINTS : 0);
  }

  /** For when the model changes: what was usual for the old one says nothing of the new. */
  forgetHabits(): void {
    this.framesAveraged = 0;
    this.usualWobble = 0;
    this.usualAgreement = 0;
    this.usualSeparation = 0;
  }

  forgetSurface(): void {
    this.kernels.call.forgetSurfacePoints(this.surface);
  }

  forget(): void {
    this.forgetSurface();
    if (this.colours) this.kernels.call.forgetColours(this.colours);
    this.framesLearned = 0;
    this.forgetHabits();
  }

  dispose(): void {
    for (const block of [this.learnedColours, this.supposedColours, this.surface]) this.kernels.call.release(block);
  }
}
