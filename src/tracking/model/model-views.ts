import { type Box, contains, grow, intersect, isEmpty, longerSide } from "../../geometry/box.js";
import type { Intrinsics } from "../../geometry/intrinsics.js";
import { invert, type Pose } from "../../geometry/pose.js";
import { angleBetween } from "../../geometry/quaternion.js";
import { length, type Vector3 } from "../../geometry/vector.js";
import { EDGE_POINTS, GRID_SIZE } from "../../kernels/layout.js";
import type { EdgeThresholds } from "../autoinit/init-view.js";
import type { Address, Kernels } from "../kernels.js";
import type { Model } from "./model.js";

const PAINT_POINTS = 96;
const SURFACE_SAMPLES = 320;
const CACHED_VIEWS = 128;
/** Radians between a view and the poses it serves. A smooth outline is then off by 0.2 % of its radius of curvature. */
export const VIEW_TOLERANCE = 0.06;
const FOCAL_TOLERANCE = 0.2;
/** Distance changes a view this much less than direction does. */
const DISTANCE_WEIGHT = 0.35;
/** Pixels along the longer side of a view's raster, at most. */
const RASTER_SIDE = 256;
/** Pixels around the model in the raster. */
const RASTER_MARGIN = 4;
/** Share of the image's longer side that a view reaches past the image, so that it outlasts a pan. */
const OVERSCAN = 0.1;
/** Pixels' worth of depth that make a step. */
export const STEP_PIXELS = 3;
/** Faces that meet at less than 35 degrees are seldom lit differently enough to show an edge. */
export const CREASE_COSINE = Math.cos((35 * Math.PI) / 180);
/** Image pixels around a surface sample that must lie on one surface. */
const PATCH_RADIUS = 4;

/** The least difference of two colours, of up to √3, that makes an edge: at a sensitivity near 0, and at 1. */
const TEXTURE_CONTRAST = { strongest: 0.6, faintest: 0.03 };
const DEFAULT_SENSITIVITY = 0.5;
/** Cells along the longer side of the grid that a view's colours are read on, at most. */
const PAINT_SIDE = 96;
/** Cells that the model's box covers where it is compared with the frame, and cells around it. */
const COMPARED_CELLS = 3200;
const COMPARED_MARGIN = 8;

interface Drawing {
  /** Raster pixels per image pixel. */
  readonly zoom: number;
  /** Whether the view holds only the part of the model that was in the image. */
  readonly cropped: boolean;
  /** Raster pixels along its longer side. */
  readonly side: number;
}

interface CachedView {
  readonly points: Address;
  pose: Pose;
  eye: Vector3;
  cropped: boolean;
  /** A view drawn for a small image lacks the detail for a large one. */
  focal: number;
  lastUse: number;
}

/** Draws model views as they are needed and keeps the recent ones, so that a frame's cost is free of the mesh's size. */
export class ModelViews {
  private readonly views: CachedView[] = [];
  private uses = 0;
  private sensitivity = DEFAULT_SENSITIVITY;
  private thresholds: EdgeThresholds = {};

  constructor(
    private readonly kernels: Kernels,
    private readonly model: Model,
  ) {}

  /** A view that serves the kernels' working pose. It stays valid until many others have been asked for. */
  near(pose: Pose, camera: Intrinsics, tolerance: number): Address {
    const eye = invert(pose).t;
    const view = this.nearest(pose, eye, camera.fx, tolerance) ?? this.create(pose, eye, camera);
    view.lastUse = ++this.uses;
    return view.points;
  }

  /** Fills a view from the working pose, which must be `pose`, with what lies in a box of the image. */
  draw(
    view: Address,
    pose: Pose,
    camera: Intrinsics,
    thresholds: EdgeThresholds = {},
    box: Box = this.model.imageBox(pose, camera),
  ): Drawing {
    const { depthStep = this.thresholds.depthStep, normalStep = this.thresholds.normalStep } = thresholds;
    const { call } = this.kernels;
    const drawing = this.rasterize(
      box,
      camera,
      RASTER_MARGIN,
      (width, height) => RASTER_SIDE / Math.max(width, height),
    );
    const { zoom } = drawing;
    const step =
      depthStep === undefined
        ? (STEP_PIXELS * Math.max(pose.t[2], 1)) / (camera.fx * zoom)
        : depthStep / this.model.radius;
    call.extractEdges(this.model.mesh, view, step, normalStep === undefined ? CREASE_COSINE : 1 - normalStep ** 2 / 2);
    call.extractSurface(this.model.mesh, view, Math.max(2, Math.round(PATCH_RADIUS * zoom)));
    return drawing;
  }

  /** Adds the model's colours to a view, from the working pose, which must be `pose`. */
  drawPaint(view: Address, pose: Pose, camera: Intrinsics): void {
    this.extractPaint(
      view,
      this.rasterize(
        this.model.imageBox(pose, camera),
        camera,
        RASTER_MARGIN,
        (width, height) => PAINT_SIDE / Math.max(width, height),
      ),
    );
  }

  /** Leaves the raster that the kernels compare with the frame. The working pose must be `pose`. */
  rasterizeGrid(pose: Pose, camera: Intrinsics, view: Address): void {
    const at = this.kernels.call.boundOutline(view) / 4;
    const [left, top, right, bottom] = this.kernels.floats.subarray(at, at + 4);
    const box = left < right && top < bottom ? { left, top, right, bottom } : this.model.imageBox(pose, camera);
    const longest = GRID_SIZE - 2 * COMPARED_MARGIN - 1;
    this.rasterize(box, camera, COMPARED_MARGIN, (width, height) =>
      Math.min(Math.sqrt(COMPARED_CELLS / (width * height)), longest / Math.max(width, height)),
    );
  }

  setThresholds({ depthStep, normalStep }: EdgeThresholds, sensitivity: number = DEFAULT_SENSITIVITY): void {
    const isSame = depthStep === this.thresholds.depthStep && normalStep === this.thresholds.normalStep;
    if (!isSame || sensitivity !== this.sensitivity) this.clear();
    this.thresholds = { depthStep, normalStep };
    this.sensitivity = sensitivity;
  }

  clear(): void {
    for (const view of this.views.splice(0)) this.kernels.call.release(view.points);
  }

  /** @param zoomFor Raster pixels per image pixel for a box of this size. They never exceed 1. */
  private rasterize(
    whole: Box,
    camera: Intrinsics,
    margin: number,
    zoomFor: (width: number, height: number) => number,
  ): Drawing {
    const image = { left: 0, top: 0, right: camera.width, bottom: camera.height };
    const reach = grow(image, OVERSCAN * longerSide(image));
    const seen = intersect(whole, reach);
    const box = isEmpty(seen) ? { left: 0, top: 0, right: 1, bottom: 1 } : seen;
    const aspect = camera.fx / camera.fy;
    const width = box.right - box.left;
    const height = (box.bottom - box.top) * aspect;
    const zoom = Math.min(1, zoomFor(width, height));
    const columns = Math.ceil(width * zoom) + 2 * margin;
    const rows = Math.ceil(height * zoom) + 2 * margin;
    const [cx, cy] = [(camera.cx - box.left) * zoom + margin, (camera.cy - box.top) * zoom * aspect + margin];
    this.kernels.call.rasterize(this.model.mesh, camera.fx * zoom, cx, cy, columns, rows);
    return { zoom, cropped: !contains(reach, whole), side: Math.max(columns, rows) };
  }

  private extractPaint(view: Address, { side }: Drawing): void {
    const { strongest, faintest } = TEXTURE_CONTRAST;
    const minContrast = this.sensitivity > 0 ? strongest * (faintest / strongest) ** this.sensitivity : Infinity;
    this.kernels.call.extractPaint(this.model.mesh, view, Math.ceil(side / GRID_SIZE), minContrast);
  }

  private nearest(pose: Pose, eye: Vector3, focal: number, tolerance: number): CachedView | undefined {
    const distanceSquared = length(eye) ** 2;
    let best: CachedView | undefined;
    let bestMiss = tolerance * tolerance;
    for (const view of this.views) {
      const x = view.eye[0] - eye[0];
      const y = view.eye[1] - eye[1];
      const z = view.eye[2] - eye[2];
      const along = (x * eye[0] + y * eye[1] + z * eye[2]) ** 2 / distanceSquared;
      const miss = (x * x + y * y + z * z - along * (1 - DISTANCE_WEIGHT ** 2)) / distanceSquared;
      if (miss >= bestMiss || Math.abs(view.focal / focal - 1) > FOCAL_TOLERANCE) continue;
      if (view.cropped && angleBetween(view.pose.q, pose.q) > tolerance) continue;
      best = view;
      bestMiss = miss;
    }
    return best;
  }

  private create(pose: Pose, eye: Vector3, camera: Intrinsics): CachedView {
    if (this.views.length < CACHED_VIEWS) {
      const points = this.kernels.call.createView(EDGE_POINTS, SURFACE_SAMPLES, this.model.hasPaint ? PAINT_POINTS : 0);
      this.views.push({ points, pose, eye, cropped: false, focal: 0, lastUse: 0 });
    }
    const view = this.views.reduce((oldest, other) => (other.lastUse < oldest.lastUse ? other : oldest));
    view.pose = pose;
    view.eye = eye;
    view.focal = camera.fx;
    const drawing = this.draw(view.points, pose, camera);
    if (this.model.hasPaint) this.extractPaint(view.points, drawing);
    view.cropped = drawing.cropped;
    return view;
  }
}
