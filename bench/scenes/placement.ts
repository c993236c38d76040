import {
  add,
  clamp,
  compose,
  cross,
  dot,
  IDENTITY,
  type Pose,
  shift,
  TAU,
  transformAll,
  turn,
  unit,
  type Vector,
  Z,
} from "./math.js";
import type { Thing } from "./models.js";
import type { Random } from "./random.js";

/** Rolls a thing from a random side downhill, to where its centre is lowest. */
function settled(random: Random, { mesh: { positions } }: Thing): Pose {
  const stride = 3 * Math.ceil(positions.length / 4500);
  const height = (down: Vector): number => {
    let most = 0;
    for (let i = 0; i < positions.length; i += stride)
      most = Math.max(most, positions[i] * down[0] + positions[i + 1] * down[1] + positions[i + 2] * down[2]);
    return most;
  };
  let down = random.direction();
  let lowest = height(down);
  for (let step = 0.45; step > 0.004; step *= 0.97) {
    const next = unit(add(down, random.direction(), step));
    const level = height(next);
    if (level < lowest) [down, lowest] = [next, level];
  }
  return turn(cross(Z, down), Math.acos(clamp(-dot(down, Z), -1, 1)));
}

export function attitude(random: Random, thing: Thing): Pose {
  const style = random.next();
  if (style < 0.08) return random.rotation();
  const canStand = thing.extent[2] < 6 * Math.min(thing.extent[0], thing.extent[1]) && thing.family !== "fruit";
  const rest = canStand && random.chance(0.55) ? IDENTITY : settled(random, thing);
  return compose(turn(Z, random.range(0, TAU)), turn([1, 1, 0], style < 0.18 ? random.range(0.15, 0.6) : 0), rest);
}

const CELLS = 256;

/** The heights of what lies on the table, onto which further things are dropped. */
export class Pile {
  private readonly heights = new Float32Array(CELLS * CELLS);
  private readonly cell: number;

  constructor(radius: number) {
    this.cell = Math.max(0.005, (4 * radius) / CELLS);
  }

  /** Tries places until one is free, or low enough to stack on. */
  drop(thing: Thing, rotation: Pose, places: Vector[], highestRest: number): Pose | undefined {
    const points = transformAll(rotation, Float32Array.from(thing.points.flat()));
    const index = (x: number): number => clamp(Math.round(x / this.cell) + CELLS / 2, 0, CELLS - 2);
    for (const [x, y] of places) {
      let [z, onTable] = [-Infinity, -Infinity];
      for (let i = 0; i < points.length; i += 3) {
        z = Math.max(z, this.heights[index(y + points[i + 1]) * CELLS + index(x + points[i])] - points[i + 2]);
        onTable = Math.max(onTable, -points[i + 2]);
      }
      const rise = z - onTable;
      // A stacked thing needs something under its middle.
      if (rise > highestRest || (rise > 0.012 && this.heights[index(y) * CELLS + index(x)] < 0.6 * rise)) continue;
      for (let i = 0; i < points.length; i += 3) {
        const first = index(y + points[i + 1] - this.cell / 2) * CELLS + index(x + points[i] - this.cell / 2);
        for (const cell of [first, first + 1, first + CELLS, first + CELLS + 1])
          this.heights[cell] = Math.max(this.heights[cell], z + points[i + 2]);
      }
      return compose(shift(x, y, z), rotation);
    }
    return undefined;
  }
}
