import { type Intrinsics, project, unproject } from "../../geometry/intrinsics.js";
import { invert, type Pose, transformPoint } from "../../geometry/pose.js";
import { type TriangleMesh, vertexAt } from "../../geometry/triangle-mesh.js";
import { cross, dot, length, normalize, scale, subtract, type Vector3 } from "../../geometry/vector.js";
import type { ImagePoint } from "../../measure/types.js";

/** Where the object is in one image. */
export interface Sighting {
  readonly intrinsics: Intrinsics;
  readonly pose: Pose;
}

/** The cosine of the smallest angle between two faces that makes an edge. */
const CREASE = Math.cos((25 * Math.PI) / 180);
/** Of its distance: a corner is not hidden by the faces that meet in it. */
const DEPTH_TOLERANCE = 1e-4;
/** Intrinsics count from the middle of the first pixel, measurements from its corner. */
const HALF_PIXEL = 0.5;

/** Where a point of the model shows in the image; nowhere if it is behind the camera. */
export function pixelOf({ intrinsics, pose }: Sighting, point: Vector3): ImagePoint | undefined {
  const inCamera = transformPoint(pose, point);
  if (inCamera[2] <= 0) return undefined;
  const [u, v] = project(intrinsics, inCamera);
  return [u + HALF_PIXEL, v + HALF_PIXEL];
}

/** The nearest visible corner within `snapRadius` pixels, or else the point of the surface that shows at a pixel. */
export function pickSurface(
  mesh: TriangleMesh,
  sighting: Sighting,
  pixel: ImagePoint,
  snapRadius: number,
): Vector3 | undefined {
  const toModel = invert(sighting.pose);
  const eye = toModel.t;
  const corner = cornersNear(mesh, sighting, pixel, snapRadius).find(
    (point) => firstHit(mesh, eye, point) > 1 - DEPTH_TOLERANCE,
  );
  if (corner) return corner;
  const ray = unproject(sighting.intrinsics, pixel[0] - HALF_PIXEL, pixel[1] - HALF_PIXEL);
  const depth = firstHit(mesh, eye, transformPoint(toModel, ray));
  return depth < Infinity ? transformPoint(toModel, scale(ray, depth)) : undefined;
}

/** The first vertex of the triangle that starts at an index, and its two sides from there. */
function triangleAt(mesh: TriangleMesh, start: number): [Vector3, Vector3, Vector3] {
  const vertex = (offset: number): Vector3 => vertexAt(mesh.positions, mesh.indices[start + offset]);
  const first = vertex(0);
  return [first, subtract(vertex(1), first), subtract(vertex(2), first)];
}

/** Nearest first. Three planes meet in a corner, so the vertices of flat faces and round rims are none. */
function cornersNear(mesh: TriangleMesh, sighting: Sighting, [x, y]: ImagePoint, radius: number): Vector3[] {
  const gaps = Float32Array.from({ length: mesh.positions.length / 3 }, (_, vertex) => {
    const pixel = pixelOf(sighting, vertexAt(mesh.positions, vertex));
    return pixel ? Math.hypot(pixel[0] - x, pixel[1] - y) : Infinity;
  });
  const near = new Map<string, { point: Vector3; gap: number; normals: Vector3[] }>();
  mesh.indices.forEach((vertex, at) => {
    if (gaps[vertex] >= radius) return;
    const [, side, otherSide] = triangleAt(mesh, at - (at % 3));
    const area = cross(side, otherSide);
    if (length(area) === 0) return;
    const normal = normalize(area);
    const point = vertexAt(mesh.positions, vertex);
    // Faces that meet in a corner rarely share its vertex.
    const entry = near.get(point.join()) ?? { point, gap: gaps[vertex], normals: [] };
    near.set(point.join(), entry);
    if (entry.normals.every((other) => Math.abs(dot(other, normal)) < CREASE)) entry.normals.push(normal);
  });
  const corners = [...near.values()].filter(({ normals }) => normals.length >= 3);
  return corners.sort((a, b) => a.gap - b.gap).map(({ point }) => point);
}

/** How far a ray gets, as a share of the way from `eye` to `through` (Möller and Trumbore). */
function firstHit(mesh: TriangleMesh, eye: Vector3, through: Vector3): number {
  const direction = subtract(through, eye);
  let nearest = Infinity;
  for (let start = 0; start < mesh.indices.length; start += 3) {
    const [first, side, otherSide] = triangleAt(mesh, start);
    const across = cross(direction, otherSide);
    const determinant = dot(side, across);
    const offset = subtract(eye, first);
    const u = dot(offset, across) / determinant;
    if (!(u >= 0 && u <= 1)) continue;
    const upright = cross(offset, side);
    const v = dot(direction, upright) / determinant;
    const share = dot(otherSide, upright) / determinant;
    if (v >= 0 && u + v <= 1 && share > 0) nearest = Math.min(nearest, share);
  }
  return nearest;
}
