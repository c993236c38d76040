import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 as BabylonVector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateLineSystem } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import type { LinesMesh } from "@babylonjs/core/Meshes/linesMesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { add, lerp, scale, type Vector3 } from "../../geometry/vector.js";
import type { WorkSpaceLayout } from "../../workspace/layout.js";
import { sphereDirection } from "../../workspace/shapes.js";
import { type PlacedSphere, pointOnSphere } from "./placed-sphere.js";

/** More view directions than this would hide everything else. */
const MAX_DIRECTIONS = 400;
const DASHES = 12;
/** A point's radius, as a share of the WorkSpace's size. */
const POINT_SIZE = 0.014;

type Line = Vector3[];

function sample(steps: number, at: (share: number) => Vector3): Line {
  return Array.from({ length: steps + 1 }, (_, step) => at(step / steps));
}

function wireBall(centre: Vector3, radius: number): Line[] {
  const ring = (direction: (angle: number) => Vector3): Line =>
    sample(8, (share) => add(centre, scale(direction(360 * share), radius)));
  return [
    ring((angle) => sphereDirection(90, angle)),
    ring((angle) => sphereDirection(angle, 0)),
    ring((angle) => sphereDirection(angle, 90)),
  ];
}

function dashes(from: Vector3, to: Vector3): Line[] {
  return Array.from({ length: DASHES }, (_, dash) => sample(1, (end) => lerp(from, to, (dash + end / 2) / DASHES)));
}

function borders(sphere: PlacedSphere): Line[] {
  const { polarStart, polarLength, azimuthStart, azimuthLength } = sphere.constraints;
  const at = (down: number, around: number): Vector3 =>
    pointOnSphere(sphere, Math.min(180, polarStart + down * polarLength), azimuthStart + around * azimuthLength);
  return [0, 1].flatMap((side) => [sample(72, (share) => at(side, share)), sample(36, (share) => at(share, side))]);
}

/** Origin points in white, destination points in cyan and the sphere's borders, in model coordinates. */
export function createWorkSpaceLines(
  { originPoints, destinationPoints }: WorkSpaceLayout,
  look: { readonly sphere: PlacedSphere | undefined; readonly size: number; readonly withDirections: boolean },
  scene: Scene,
): LinesMesh {
  const radius = POINT_SIZE * look.size;
  const hasDirections = look.withDirections && originPoints.length * destinationPoints.length <= MAX_DIRECTIONS;
  const directions = hasDirections
    ? originPoints.flatMap((origin) => destinationPoints.flatMap((destination) => dashes(origin, destination)))
    : [];
  const groups: [Color4, Line[]][] = [
    [new Color4(1, 1, 1, 1), originPoints.flatMap((point) => wireBall(point, radius))],
    [new Color4(0, 1, 1, 1), destinationPoints.flatMap((point) => wireBall(point, 2 * radius))],
    [new Color4(1, 0.8, 0.3, 0.9), look.sphere ? borders(look.sphere) : []],
    [new Color4(1, 1, 1, 0.25), directions],
  ];
  const lines = groups.flatMap(([, group]) => group.map((line) => line.map((point) => new BabylonVector3(...point))));
  const colors = groups.flatMap(([colour, group]) => group.map((line) => line.map(() => colour)));
  const mesh = CreateLineSystem("WorkSpace points", { lines, colors, useVertexAlpha: true }, scene);
  mesh.isPickable = false;
  return mesh;
}
