import type { Address, Kernels } from "./kernels.js";
import { T } from "./tune.js";

const COLOUR_LINES = 128;
/** The share of the colour histograms that each frame replaces. */
const COLOUR_RATE = T("colourRate", 0.2);
const SURFACE_POINTS = T("points", 56);
/** See `reviewSurfacePoints`. */
const SURFACE_SLIP = T("slip", 0.1);

/** What the object has been seen to look like: the colours around its outline, and patches of its surface. */
export class Appearance {
  readonly colours: Address;
  readonly surface: Address;
  hasColours = false;

  constructor(private readonly kernels: Kernels) {
    this.colours = kernels.call.createColours();
    this.surface = kernels.call.createSurfacePoints();
  }

  get surfacePointCount(): number {
    return this.kernels.call.surfacePointCount(this.surface);
  }

  /** Learns at the working pose. */
  learnColours(view: Address): void {
    this.kernels.call.learnColours(this.colours, view, COLOUR_LINES, COLOUR_RATE);
    this.hasColours = true;
  }

  /** Drops the surface points that disagree with the working pose, and returns the share that is left. */
  reviewSurface(): number {
    return this.kernels.call.reviewSurfacePoints(this.surface, SURFACE_SLIP);
  }

  /** Readies the surface points for the next frame, adding new ones if `grow` is set. */
  renewSurface(view: Address, grow: boolean): void {
    this.kernels.call.renewSurfacePoints(this.surface, view, grow ? SURFACE_POINTS : 0);
  }

  forgetSurface(): void {
    this.kernels.call.forgetSurfacePoints(this.surface);
  }

  forget(): void {
    this.forgetSurface();
    if (this.hasColours) this.kernels.call.forgetColours(this.colours);
    this.hasColours = false;
  }

  dispose(): void {
    this.kernels.call.release(this.colours);
    this.kernels.call.release(this.surface);
  }
}
