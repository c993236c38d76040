import { area, type Box, grow, intersect, isEmpty } from "../geometry/box.js";
import { invert, type Pose } from "../geometry/pose.js";
import { dot, length, normalize, type Vector3 } from "../geometry/vector.js";
import { CONTOUR, LEVELS } from "../kernels/layout.js";
import type { FramePyramid } from "./image/frame-pyramid.js";
import type { Address, Kernels } from "./kernels.js";
import type { Model } from "./model/model.js";
import { ModelViews, VIEW_TOLERANCE } from "./model/model-views.js";
import type { AppearanceMode, SearchLength, TrackerSettings } from "./types.js";

/** Pixels around the model that the cues may read. */
const READ_MARGIN = 48;

/** The least contrast of an edge, in grey levels: this floor, which is what compression leaves, plus noise times this. */
const CONTRAST_FLOOR = 1.5;
const CONTRAST_PER_NOISE = 1;
/** Texture everywhere looks like noise, so the threshold stops here. */
const MAX_CONTRAST = 6;

/** Radians. */
const ROUGH_TOLERANCE = 0.22;

/** Of the model's box in the image. */
const CLOSE_UP_SHARE = 0.45;

function toLevel(level: number): number {
  return level > 0 ? Math.min(level, LEVELS - 1) : 0;
}

export type PaintTrust = "unknown" | "proven" | "refuted";

/** A view that holds all of the model. */
export interface WholeView {
  readonly view: Address;
  /** The direction from the model's origin that it was drawn from. */
  readonly eye: Vector3;
}

/** One model before the current frame, at a working pose: what fitting, judging and searching all work on. */
export class FitContext {
  readonly views: ModelViews;
  /** AutoInit's views, once it has loaded them. */
  learnedViews: readonly WholeView[] = [];
  /** AutoInit's views and rolls as a share of the default WorkSpace's, up to 1. */
  searchBreadth = 1;
  /** Whether some of AutoInit's views hold only an area of the model. */
  searchesAreas = false;
  /** What tracking has shown of the model's colours. With `appearance: "realistic"` they need no proof. */
  paintTrust: PaintTrust = "unknown";
  /** Hears the measures behind each verdict on the working pose, so that the judge can be fitted to them. A verdict
   * on a detail comes with that detail's aim. */
  onMeasured: ((network: string, measures: Float32Array, aim?: Vector3) => void) | undefined;
  private currentSettings: TrackerSettings = {};
  private paintedAs: AppearanceMode | undefined;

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
    this.views.setThresholds(settings, settings.textureSensitivity);
    const { appearance = "auto" } = settings;
    if (appearance === this.paintedAs) return;
    this.paintedAs = appearance;
    this.model.paint(appearance);
    this.views.clear();
    this.forgetPaintTrust();
  }

  forgetPaintTrust(): void {
    this.paintTrust = this.paintedAs === "realistic" ? "proven" : "unknown";
  }

  /** Whether poses are fitted to the model's colours first. */
  get usesPaint(): boolean {
    return this.paintTrust !== "refuted" && this.seesPaint;
  }

  /** Whether the model has trusted colours, and the frame any to compare them with. */
  get seesPaint(): boolean {
    return this.model.hasPaint && this.frame.hasColour;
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

  /** Whether a large model overflows the image at a pose, which the judge's networks have never seen. */
  isCloseUp(pose: Pose): boolean {
    if (!this.model.isLarge) return false;
    const box = this.model.imageBox(pose, this.frame.camera);
    return area(intersect(box, this.frame.bounds)) < CLOSE_UP_SHARE * area(box);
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

  /** A view from within about a learned view's spacing of the working pose; a learned one if there is any. */
  roughView(): Address {
    return this.learnedViewNear(this.pose, ROUGH_TOLERANCE) ?? this.view(ROUGH_TOLERANCE);
  }

  /** The nearest of AutoInit's views within so many radians of a pose. */
  learnedViewNear(pose: Pose, tolerance: number): Address | undefined {
    const eye = normalize(invert(pose).t);
    let best: Address | undefined;
    let bestCosine = Math.cos(tolerance);
    for (const learned of this.learnedViews) {
      const cosine = dot(learned.eye, eye);
      if (cosine < bestCosine) continue;
      best = learned.view;
      bestCosine = cosine;
    }
    return best;
  }

  /** Points of a list for each contour point, so that neither kind lies denser than the other. */
  shareOf(view: Address, list: number): number {
    const { call } = this.kernels;
    return Math.min(1, call.edgeLength(view, list) / (call.edgeLength(view, CONTOUR) + 1e-6));
  }

  /** The finest pyramid level on which a view at the working pose has no more than this radius in pixels. */
  levelFor(view: Address, radius: number): number {
    return toLevel(Math.ceil(Math.log2(this.kernels.call.outlineRadius(view) / radius)));
  }

  /** The level that shows about as much detail as a view's texture points tell of. */
  textureLevel(view: Address): number {
    return toLevel(Math.round(Math.log2(this.kernels.call.textureGrain(view) * this.pixelsPerUnit) - 0.2));
  }

  dispose(): void {
    this.views.clear();
    this.model.dispose();
  }

  private readBox(pose: Pose): Box {
    return grow(this.model.imageBox(pose, this.frame.camera), READ_MARGIN);
  }
}
