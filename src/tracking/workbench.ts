import { area, type Box, grow, intersect, isEmpty } from "../geometry/box.js";
import type { Pose } from "../geometry/pose.js";
import { length } from "../geometry/vector.js";
import type { FramePyramid } from "./frame-pyramid.js";
import type { Address, Kernels } from "./kernels.js";
import type { Model } from "./model.js";
import { ModelViews, VIEW_TOLERANCE } from "./model-views.js";
import type { SearchLength, TrackerSettings } from "./types.js";

/** Pixels around the model that the cues may read. */
const READ_MARGIN = 48;

/** The least contrast of an edge, in grey levels: this floor, which is what compression leaves, plus noise times this. */
const CONTRAST_FLOOR = 1.5;
const CONTRAST_PER_NOISE = 1;
/** Texture everywhere looks like noise, so the threshold stops here. */
const MAX_CONTRAST = 6;

/** One model before the current frame, at a working pose: what fitting, judging and searching all work on. */
export class Workbench {
  readonly views: ModelViews;
  private currentSettings: TrackerSettings = {};

  constructor(
    readonly kernels: Kernels,
    readonly frame: FramePyramid,
    readonly model: Model,
  ) {
    this.views = new ModelViews(kernels, model);
  }

  get settings(): TrackerSettings {
    return this.currentSettings;
  }

  set settings(settings: TrackerSettings) {
    this.currentSettings = settings;
    this.views.setThresholds(settings);
  }

  /** At the depth of the working pose. */
  get pixelsPerUnit(): number {
    return this.frame.camera.fx / Math.max(this.kernels.depth, 1);
  }

  toPixels(length: SearchLength): number {
    return "pixels" in length
      ? length.pixels
      : length.share * Math.min(this.frame.camera.width, this.frame.camera.height);
  }

  /** Of the unit model. */
  get pose(): Pose {
    return this.kernels.pose;
  }

  /** How much of the model's box is in the image, or of the image in the box if that is the smaller. */
  shareInView(pose: Pose): number {
    const box = this.model.imageBox(pose, this.frame.camera);
    const { bounds } = this.frame;
    return pose.t[2] > -1 ? area(intersect(box, bounds)) / Math.min(area(box), area(bounds)) : 0;
  }

  /** Sets the working pose and readies the pixels around it. */
  moveTo(pose: Pose): void {
    this.kernels.pose = pose;
    this.frame.prepare(this.readBox(pose));
  }

  /** Sets the edge threshold from the noise around a pose, or in the whole frame. */
  adaptToNoise(pose: Pose | undefined): void {
    const { frame, kernels } = this;
    const box = pose ? intersect(this.readBox(pose), frame.bounds) : frame.bounds;
    frame.prepare(box);
    const noise = isEmpty(box) ? 0 : kernels.call.measureNoise(box.left, box.top, box.right, box.bottom);
    kernels.call.setMinContrast(
      this.settings.minContrast ?? Math.min(MAX_CONTRAST, CONTRAST_FLOOR + CONTRAST_PER_NOISE * noise),
    );
  }

  /** A view for the working pose, drawn within `tolerance` radians of it. */
  view(tolerance?: number): Address {
    const { pose } = this;
    this.frame.prepare(this.readBox(pose));
    const { viewDistance } = this.settings;
    const wanted = viewDistance === undefined ? VIEW_TOLERANCE : viewDistance / (this.model.radius * length(pose.t));
    return this.views.near(pose, this.frame.camera, tolerance ?? Math.min(wanted, 2 * VIEW_TOLERANCE));
  }

  /** Inner points for each contour point, so that neither kind lies denser than the other. */
  innerShare(view: Address): number {
    const { call } = this.kernels;
    return Math.min(1, call.edgeLength(view, true) / (call.edgeLength(view, false) + 1e-6));
  }

  dispose(): void {
    this.views.clear();
    this.model.dispose();
  }

  private readBox(pose: Pose): Box {
    return grow(this.model.imageBox(pose, this.frame.camera), READ_MARGIN);
  }
}
