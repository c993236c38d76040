import { Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CORNERS, FACES, type Face } from "./shape.js";

type Edge = readonly [from: number, to: number];

/** The shape laid flat and seen from outside, in millimetres with y up. */
export interface Net {
  readonly faces: readonly { readonly outline: readonly Vector2[]; readonly colour: string }[];
  readonly tabs: readonly (readonly Vector2[])[];
  readonly folds: readonly { readonly ends: readonly Vector2[]; readonly isValley: boolean }[];
}

const TAB_WIDTH = 7;
/** Slanted ends keep the tabs clear of each other, flat and folded. */
const TAB_INSET = 8;

const corner = (index: number): Vector3 => Vector3.FromArray(CORNERS[index]);
const leftOf = ({ x, y }: Vector2): Vector2 => new Vector2(-y, x);
const edgesOf = ({ corners }: Face): Edge[] => corners.map((from, at) => [from, corners[(at + 1) % corners.length]]);
const faceAcross = ([from, to]: Edge): number =>
  FACES.findIndex((face) => edgesOf(face).some(([a, b]) => a === to && b === from));

function normalOf({ corners }: Face): Vector3 {
  const [a, b, c] = corners.map(corner);
  return b.subtract(a).cross(c.subtract(a)).normalize();
}

/** Where a face's corners lie if one of its edges leaves `start` in `direction`. */
function layFlat(face: Face, [from, to]: Edge, start: Vector2, direction: Vector2): Map<number, Vector2> {
  const along = corner(to).subtract(corner(from)).normalize();
  const inward = normalOf(face).cross(along);
  const place = (offset: Vector3): Vector2 =>
    start.add(direction.scale(offset.dot(along))).add(leftOf(direction).scale(offset.dot(inward)));
  return new Map(face.corners.map((index) => [index, place(corner(index).subtract(corner(from)))]));
}

function tabOn([start, end]: readonly Vector2[]): Vector2[] {
  const along = end.subtract(start).normalize();
  const [inset, outward] = [along.scale(TAB_INSET), leftOf(along).scale(-TAB_WIDTH)];
  return [start, start.add(inset).add(outward), end.subtract(inset).add(outward), end];
}

function isValley(face: Face, edge: Edge): boolean {
  const along = corner(edge[1]).subtract(corner(edge[0]));
  const neighbour = FACES[faceAcross(edge)];
  return normalOf(face).cross(normalOf(neighbour)).dot(along) < 0;
}

export function unfold(): Net {
  const placed: Map<number, Vector2>[] = [];
  const endsOf = (face: number, edge: Edge): Vector2[] => edge.map((index) => placed[face].get(index) as Vector2);
  for (const face of FACES) {
    const hinge = edgesOf(face).find((edge) => faceAcross(edge) === face.joinedTo) ?? edgesOf(face)[0];
    const [start, end] =
      face.joinedTo === undefined ? [Vector2.Zero(), new Vector2(0, 1)] : endsOf(face.joinedTo, hinge);
    placed.push(layFlat(face, hinge, start, end.subtract(start).normalize()));
  }
  // Each edge once, on the earlier of its faces.
  const folds = FACES.flatMap((face, index) =>
    edgesOf(face)
      .filter((edge) => faceAcross(edge) > index)
      .map((edge) => ({
        ends: endsOf(index, edge),
        isValley: isValley(face, edge),
        isGlued: FACES[faceAcross(edge)].joinedTo !== index,
      })),
  );
  return {
    faces: FACES.map(({ colour }, index) => ({ outline: [...placed[index].values()], colour })),
    tabs: folds.filter(({ isGlued }) => isGlued).map(({ ends }) => tabOn(ends)),
    folds,
  };
}
