import {
  apply,
  compose,
  IDENTITY,
  mean,
  type Pose,
  scaled,
  shift,
  TAU,
  times,
  turn,
  type Vector,
  X,
  Y,
  Z,
} from "./math.js";
import { type Mesh, surfacePoints } from "./mesh.js";
import { Random } from "./random.js";

export const ROUND = 36;

/** Turns about z; with a height, also the half turns about level axes at that height. The identity is first. */
export function turnsAboutZ(order: number, flipHeight?: number): Pose[] {
  const turns = times(order, (i) => turn(Z, (TAU * i) / order));
  if (flipHeight === undefined) return turns;
  return [...turns, ...turns.map((each) => compose(shift(0, 0, 2 * flipHeight), turn(X, TAU / 2), each))];
}

const CUBE = [IDENTITY, turn(X, TAU / 4), turn(Y, TAU / 4)].flatMap((tip) =>
  turnsAboutZ(4, 0).map((each) => compose(each, tip)),
);

/** Sides within 3 % of one another count as equal. */
export function boxSymmetries(size: Vector): Pose[] {
  return CUBE.filter((each) => apply(each, size).every((side, c) => Math.abs(Math.abs(side) / size[c] - 1) < 0.03));
}

/** Tries turns about a scan's own axes, and keeps those that leave its surface in place to about 2 %. */
export function measureSymmetries(mesh: Mesh, size: number): Pose[] {
  const points = surfacePoints(mesh, 20000, new Random(0));
  const centre = mean(points);
  const cellOf = (p: Vector): number =>
    p.reduce((key, x, c) => key * 256 + Math.round(((x - centre[c]) * 60) / size) + 128, 0);
  const near = new Set<number>();
  for (const cell of new Set(points.map(cellOf))) {
    for (let n = 0; n < 27; n++)
      near.add(cell + (n % 3) - 1 + 256 * ((Math.floor(n / 3) % 3) - 1) + 65536 * (Math.floor(n / 9) - 1));
  }
  const about = (each: Pose): Pose => compose(shift(...centre), each, shift(...scaled(centre, -1)));
  const holds = (each: Pose): boolean =>
    points.slice(0, 300).filter((p) => !near.has(cellOf(apply(each, p)))).length < 6;
  const rounds = [X, Y, Z]
    .map((axis) => times(ROUND, (i) => about(turn(axis, (TAU * i) / ROUND))))
    .filter((all) => all.every(holds));
  const quarters = CUBE.map(about).filter(holds);
  const all = rounds.length ? quarters.flatMap((each) => rounds[0].map((step) => compose(each, step))) : quarters;
  return all.filter(
    ({ q }, i) => all.findIndex((other) => Math.abs(other.q.reduce((sum, x, c) => sum + x * q[c], 0)) > 0.9999) === i,
  );
}
