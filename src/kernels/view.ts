// A model view: the few hundred points that stand for the model as seen from one place.
import { allocate, recordAt } from "./memory";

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
}

@unmanaged
export class SurfaceSample {
  position: v128;
  normal: v128;
}

/** Any first few points of each list are spread over the whole view. */
@unmanaged
export class View {
  contour: usize;
  /** Creases and depth steps. */
  inner: usize;
  surface: usize;
  contourCount: i32;
  innerCount: i32;
  surfaceCount: i32;
  /** Of each kind of edge point. */
  edgeCapacity: i32;
  surfaceCapacity: i32;
  /** Model units of edge that each list stands for. */
  contourLength: f32;
  innerLength: f32;
  /** Model units between surface samples. */
  surfaceSpacing: f32;
}

const HEADER_BYTES: usize = (offsetof<View>() + 15) & ~15;

/** One block: free it with `release`. */
export function createView(edgeCapacity: i32, surfaceCapacity: i32): View {
  const edgeBytes = <usize>edgeCapacity * offsetof<EdgePoint>();
  const block = allocate(HEADER_BYTES + 2 * edgeBytes + <usize>surfaceCapacity * offsetof<SurfaceSample>());
  const view = changetype<View>(block);
  view.contour = block + HEADER_BYTES;
  view.inner = view.contour + edgeBytes;
  view.surface = view.inner + edgeBytes;
  view.edgeCapacity = edgeCapacity;
  view.surfaceCapacity = surfaceCapacity;
  return view;
}

export function edgePoints(view: View, inner: bool): usize {
  return inner ? view.inner : view.contour;
}

export function edgePointCount(view: View, inner: bool): i32 {
  return inner ? view.innerCount : view.contourCount;
}

export function edgeLength(view: View, inner: bool): f32 {
  return inner ? view.innerLength : view.contourLength;
}

export function edgePointAt(view: View, inner: bool, index: i32): EdgePoint {
  return recordAt<EdgePoint>(edgePoints(view, inner), index);
}

/** Readies a list for stored points, which carry no room or part, and returns its address. */
export function declareEdges(view: View, inner: bool, count: i32, length: f32): usize {
  if (inner) {
    view.innerCount = count;
    view.innerLength = length;
  } else {
    view.contourCount = count;
    view.contourLength = length;
  }
  for (let index = 0; index < count; index++) {
    edgePointAt(view, inner, index).inside = 1;
    edgePointAt(view, inner, index).outside = 1;
  }
  return edgePoints(view, inner);
}
