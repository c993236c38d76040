export type CoordinateNames = readonly [x: string, y: string, z: string];

export interface Coordinate {
  readonly landmark: string;
  /** 0 for x, 1 for y, 2 for z. */
  readonly axis: number;
  readonly names: CoordinateNames;
}

/** The coordinates among the names, by name. A landmark needs an x and a y, and gains a z for use on the model. */
export function findCoordinates(names: ReadonlySet<string>): Map<string, Coordinate> {
  const coordinates = new Map<string, Coordinate>();
  for (const x of names) {
    const [, base, end = ""] = /^(.+)_x(_start|_end)?$/.exec(x) ?? [];
    if (!base || !names.has(`${base}_y${end}`)) continue;
    const all: CoordinateNames = [x, `${base}_y${end}`, `${base}_z${end}`];
    for (const [axis, name] of all.entries()) coordinates.set(name, { landmark: base + end, axis, names: all });
  }
  return coordinates;
}
