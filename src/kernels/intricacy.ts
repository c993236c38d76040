// How hard a view is to match by accident. A straight edge is one coincidence however long it is, so a rectangle,
// whose four sides any pose can meet, proves nothing, and a winding outline proves much.
import { projectEdge, projected, projectPoint } from "./camera";
import { roundToInt } from "./lanes";
import { floatAt, setFloatAt } from "./memory";
import { sixteenths } from "./orientations";
import { isInside, levelAt } from "./pyramid";
import { edgeLength, edgePointAt, edgePointCount, View } from "./view";

/** Image lines are told apart by 16 directions and by their distance from the model's origin, in these pixels. */
const LINE_SPACING: f32 = 8;
const DISTANCES = 64;
const LINES = 16 * DISTANCES;
/** Pixels of edge on one line that count as half a line. */
const HALF_LINE: f32 = 20;

const lengths = memory.data(LINES * 4, 16);

/** About the number of different straight lines that the view's edges lie on, inside the image. */
export function measureIntricacy(view: View): f32 {
  if (!projectPoint(f32x4.splat(0))) return 0;
  const originU = projected.u;
  const originV = projected.v;
  const scale = projected.scale;
  memory.fill(lengths, 0, LINES * 4);
  addLengths(view, false, originU, originV, scale);
  addLengths(view, true, originU, originV, scale);
  let lines: f32 = 0;
  for (let line = 0; line < LINES; line++) lines += floatAt(lengths, line) / (floatAt(lengths, line) + HALF_LINE);
  return lines;
}

function addLengths(view: View, inner: bool, originU: f32, originV: f32, scale: f32): void {
  const count = edgePointCount(view, inner);
  const pixels = (edgeLength(view, inner) * scale) / <f32>count;
  for (let index = 0; index < count; index++) {
    const point = edgePointAt(view, inner, index);
    if (!projectEdge(point.position, point.tangent) || !isInside(levelAt(0), projected.u, projected.v, 0, 0)) continue;
    const x = projected.normalU;
    const y = projected.normalV;
    const direction = i32x4.extract_lane(sixteenths(f32x4.splat(x * x - y * y), f32x4.splat(x * y * 2)), 0);
    const distance = x * (projected.u - originU) + y * (projected.v - originV);
    const line = direction * DISTANCES + (roundToInt((y < 0 ? -distance : distance) / LINE_SPACING) & (DISTANCES - 1));
    setFloatAt(lengths, line, floatAt(lengths, line) + pixels);
  }
}
