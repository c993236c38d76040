// A model view: the few hundred points that stand for the model as seen from one place.
import { times, vector, xOf } from "../lanes";
import { CONTOUR, INNER } from "../layout";
import { allocate, recordAt } from "../memory";

@unmanaged
export class EdgePoint {
  position: v128;
  /** On a contour, directed so that the projected normal points out of the object. */
  tangent: v128;
  /** From 0 to 1: how likely the edge is to show in an image. */
  strength: f32;
  /** Model units for which the object lasts inwards from a contour. */
  inside: f32;
  /** Model units for which the background lasts outwards from a contour. */
  outside: f32;
  part: f32;
  /** What `measureAgreement` last found, and where. `matched` is negative for a point that it could not see. */
  matched: f32;
  chance: f32;
  u: f32;
  v: f32;

  /** Of an edge between colours, which has no room: the change along its normal, as `stressHues` gives it. */
  get colourStep(): i64 {
    return load<i64>(changetype<usize>(this), offsetof<EdgePoint>("inside"));
  }

  set colourStep(step: i64) {
    store<i64>(changetype<usize>(this), step, offsetof<EdgePoint>("inside"));
  }
}

/** A point on the surface, with the model's colour around it. */
@unmanaged
export class Swatch {
  position: v128;
  colour: v128;
  name: i32;
}

@unmanaged
export class SurfaceSample {
  position: v128;
  normal: v128;
  isCurved: bool;
}

/** Any first few points of each list are spread over the whole view. */
@unmanaged
export class View {
  contour: usize;
  /** Creases and depth steps. */
  inner: usize;
  texture: usize;
  surface: usize;
  swatches: usize;
  contourCount: i32;
  innerCount: i32;
  textureCount: i32;
  surfaceCount: i32;
  swatchCount: i32;
  /** Of contour points and of inner ones. */
  edgeCapacity: i32;
  /** Of texture points and of swatches. */
  paintCapacity: i32;
  surfaceCapacity: i32;
  /** Model units of edge that each list stands for. */
  contourLength: f32;
  innerLength: f32;
  textureLength: f32;
  /** Model units across the smallest detail that the texture points tell of. */
  textureGrain: f32;
  /** Model units between surface samples. */
  surfaceSpacing: f32;
}

const HEADER_BYTES: usize = (offsetof<View>() + 15) & ~15;

/** One block: free it with `release`. */
export function createView(edgeCapacity: i32, surfaceCapacity: i32, paintCapacity: i32): View {
  const edgeBytes = <usize>edgeCapacity * offsetof<EdgePoint>();
  const textureBytes = <usize>paintCapacity * offsetof<EdgePoint>();
  const swatchBytes = <usize>paintCapacity * offsetof<Swatch>();
  const surfaceBytes = <usize>surfaceCapacity * offsetof<SurfaceSample>();
  const block = allocate(HEADER_BYTES + 2 * edgeBytes + textureBytes + swatchBytes + surfaceBytes);
  const view = changetype<View>(block);
  view.contour = block + HEADER_BYTES;
  view.inner = view.contour + edgeBytes;
  view.texture = view.inner + edgeBytes;
  view.swatches = view.texture + textureBytes;
  view.surface = view.swatches + swatchBytes;
  view.edgeCapacity = edgeCapacity;
  view.paintCapacity = paintCapacity;
  view.surfaceCapacity = surfaceCapacity;
  return view;
}

export function edgePoints(view: View, list: i32): usize {
  return list === CONTOUR ? view.contour : list === INNER ? view.inner : view.texture;
}

export function edgePointCount(view: View, list: i32): i32 {
  return list === CONTOUR ? view.contourCount : list === INNER ? view.innerCount : view.textureCount;
}

export function edgeLength(view: View, list: i32): f32 {
  return list === CONTOUR ? view.contourLength : list === INNER ? view.innerLength : view.textureLength;
}

/** Of the contour or the inner edges. */
export function setEdgeCount(view: View, list: i32, count: i32, length: f32): void {
  if (list === INNER) {
    view.innerCount = count;
    view.innerLength = length;
  } else {
    view.contourCount = count;
    view.contourLength = length;
  }
}

export function textureGrain(view: View): f32 {
  return view.textureGrain;
}

export function edgePointAt(view: View, list: i32, index: i32): EdgePoint {
  return recordAt<EdgePoint>(edgePoints(view, list), index);
}

/** Position, tangent and strength as 16-bit fractions. */
const STORED_POINT_BYTES: usize = 14;

function storedVector(address: usize): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(address)), times(vector(1, 1, 1), 1.0 / 32767));
}

/** Fills a list from stored points, scaled by `growth` and then moved by (x, y, z). They carry no room or part. */
export function unpackEdges(
  view: View,
  list: i32,
  stored: usize,
  count: i32,
  length: f32,
  growth: f32,
  x: f32,
  y: f32,
  z: f32,
): void {
  setEdgeCount(view, list, count, length * growth);
  for (let index = 0; index < count; index++, stored += STORED_POINT_BYTES) {
    const point = edgePointAt(view, list, index);
    point.position = f32x4.add(times(storedVector(stored), growth), vector(x, y, z));
    point.tangent = storedVector(stored + 6);
    point.strength = xOf(storedVector(stored + 12));
    point.inside = point.outside = 1;
  }
}

export function swatchCount(view: View): i32 {
  return view.swatchCount;
}
