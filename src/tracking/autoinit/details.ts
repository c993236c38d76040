import { invert, lookAt, type Pose } from "../../geometry/pose.js";
import { type Quaternion, rotate } from "../../geometry/quaternion.js";
import { add, distance, scale, type Vector3 } from "../../geometry/vector.js";
import { CONTOUR, EDGE_POINTS, INNER, POINT_TANGENT, POINT_WORDS, RASTER_SIZE } from "../../kernels/layout.js";
import type { FitContext } from "../fit-context.js";
import type { Address } from "../kernels.js";
import { CREASE_COSINE, STEP_PIXELS } from "../model/model-views.js";

/** The edges within a ball on the unit model, as seen from one place. */
export interface Detail {
  /** The view that it is cut from. */
  readonly drawing: Address;
  readonly aim: Vector3;
  readonly radius: number;
  /** Model to camera, for an upright camera that looks at `aim`. */
  readonly rotation: Quaternion;
  /** For ranking its matches: its size, how much edge it has, how much of that is inner, and how alike it runs. */
  readonly traits: readonly number[];
}

export const DETAIL_TRAITS = 4;
/** In model radii. With a fifth of a model in view, one of these fills about half the image's height. */
const RADII = [0.15, 0.24, 0.38, 0.6];
/** Between the details of one size, in their radii. */
const SPACING = 0.8;
/** A detail needs this much edge, in its radii, and its edges must run less alike than this: a line is anywhere. */
const LEAST_LENGTH = 1.8;
const MOST_COHERENCE = 0.75;
const DRAWING_POINTS = 1024;
/** In its radii: the distance from which a detail's edges are taken to run as they do. */
const USUAL_RANGE = 3;

/** Parts of a model that are small enough to be looked for in a close-up. */
export class Details {
  readonly all: Detail[] = [];
  /** One for each detail. */
  readonly templates: Address;
  /** A view to crop into. */
  readonly scratch: Address;
  private readonly drawings: Address[] = [];

  constructor(
    private readonly context: FitContext,
    private readonly capacity: number,
  ) {
    this.templates = context.kernels.call.createTemplates(capacity);
    this.scratch = context.kernels.call.createView(EDGE_POINTS, 0, 0);
  }

  /** Adds those that a square camera sees at this pose. @param halfView The tangent of half its field of view. */
  learn(pose: Pose, halfView: number, up: Vector3): void {
    const { kernels, model } = this.context;
    const { call } = kernels;
    const drawing = call.createView(DRAWING_POINTS, 0, 0);
    this.drawings.push(drawing);
    const focal = RASTER_SIZE / 2 / halfView;
    kernels.pose = pose;
    call.rasterize(model.mesh, focal, RASTER_SIZE / 2, RASTER_SIZE / 2, RASTER_SIZE, RASTER_SIZE);
    call.extractEdges(model.mesh, drawing, (STEP_PIXELS * Math.max(pose.t[2], 1)) / focal, CREASE_COSINE);
    const places = this.vectorsOf(drawing, DRAWING_POINTS / 4);
    const eye = invert(pose).t;
    for (const radius of RADII) {
      const taken: Vector3[] = [];
      for (const place of places) {
        if (this.all.length === this.capacity || taken.some((other) => distance(other, place) < SPACING * radius))
          continue;
        taken.push(place);
        this.consider(drawing, place, radius, eye, up);
      }
    }
  }

  dispose(): void {
    for (const block of [this.templates, this.scratch, ...this.drawings]) this.context.kernels.call.release(block);
  }

  private consider(drawing: Address, place: Vector3, radius: number, eye: Vector3, up: Vector3): void {
    const { kernels } = this.context;
    const { call } = kernels;
    const { scratch, all } = this;
    call.cropView(drawing, scratch, ...place, radius, false);
    const inner = call.edgeLength(scratch, INNER);
    const length = call.edgeLength(scratch, CONTOUR) + inner;
    if (length < LEAST_LENGTH * radius) return;
    const points = this.vectorsOf(scratch, 24);
    const aim = scale(points.reduce(add), 1 / points.length);
    const { q } = lookAt(eye, aim, up);
    // The mean of their doubled angles.
    const runs = this.vectorsOf(scratch, 24, POINT_TANGENT).map((tangent) => {
      const [x, y] = rotate(q, tangent);
      return scale([x * x - y * y, 2 * x * y, 0], 1 / (x * x + y * y + 1e-9));
    });
    const coherence = Math.hypot(...runs.reduce(add)) / runs.length;
    if (coherence > MOST_COHERENCE) return;
    kernels.pose = { q, t: aim };
    call.takeTemplate(this.templates, all.length, scratch, USUAL_RANGE * radius);
    all.push({
      drawing,
      aim,
      radius,
      rotation: q,
      traits: [Math.log(radius), Math.log(length / radius), inner / length, coherence],
    });
  }

  /** The positions, or the tangents, of up to so many points of each of a view's lists. */
  private vectorsOf(view: Address, count: number, word = 0): Vector3[] {
    const { call, floats } = this.context.kernels;
    return [CONTOUR, INNER].flatMap((list) =>
      Array.from({ length: Math.min(count, call.edgePointCount(view, list)) }, (_, point): Vector3 => {
        const at = call.edgePoints(view, list) / 4 + point * POINT_WORDS + word;
        return [floats[at], floats[at + 1], floats[at + 2]];
      }),
    );
  }
}
