import { projected, projectPoint } from "../camera";
import { isInside, levelAt } from "../image/pyramid";
import { dot, vector } from "../lanes";
import { CONTOUR, INNER } from "../layout";
import { EdgePoint, edgeLength, edgePointAt, edgePointCount, setEdgeCount, View } from "./view";

/**
 * Fills a view with those of another's edges that lie in a ball.
 * @param inImage Leaves out what is not in the image at the working pose.
 */
export function cropView(source: View, target: View, x: f32, y: f32, z: f32, radius: f32, inImage: bool): void {
  const centre = vector(x, y, z);
  for (let list = CONTOUR; list <= INNER; list++) {
    let kept = 0;
    let tried = 0;
    for (const count = edgePointCount(source, list); tried < count && kept < target.edgeCapacity; tried++) {
      const point = edgePointAt(source, list, tried);
      const offset = f32x4.sub(point.position, centre);
      if (dot(offset, offset) > radius * radius) continue;
      if (inImage && !(projectPoint(point.position) && isInside(levelAt(0), projected.u, projected.v, 0, 0))) continue;
      memory.copy(
        changetype<usize>(edgePointAt(target, list, kept++)),
        changetype<usize>(point),
        offsetof<EdgePoint>(),
      );
    }
    setEdgeCount(target, list, kept, (edgeLength(source, list) * <f32>kept) / <f32>max(tried, 1));
  }
}
