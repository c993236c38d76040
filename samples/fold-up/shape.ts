export type Corner = readonly [x: number, y: number, z: number];

export interface Face {
  /** Indices into `CORNERS`, anticlockwise from outside. The first one sees all the others. */
  readonly corners: readonly number[];
  /** Neighbours differ in brightness, so that every crease shows under flat light and in a grey print. */
  readonly colour: string;
  /** The earlier face to which it stays joined on the sheet. */
  readonly joinedTo?: number;
}

/** A step, a slope and a roof, seen from the front. */
const PROFILE = [
  [0, 0],
  [76, 0],
  [76, 20],
  [46, 20],
  [32, 52],
  [0, 38],
] as const;
const SIDES = PROFILE.length;
const WALL_COLOURS = ["#8fb4dc", "#2f5f9e", "#ffe9a8", "#c8452c", "#ffe9a8", "#2f5f9e"];

/** The front is slanted, which leaves the shape no mirror plane. */
const depthAt = (x: number): number => 70 - 0.2 * x;

/** In millimetres, right-handed, standing on y = 0. The back's corners come first, then the front's. */
export const CORNERS: readonly Corner[] = [
  ...PROFILE.map(([x, y]): Corner => [x, y, 0]),
  ...PROFILE.map(([x, y]): Corner => [x, y, depthAt(x)]),
];

/** The walls, starting with the bottom, then the back and the front. */
export const FACES: readonly Face[] = [
  ...WALL_COLOURS.map((colour, side) => {
    const next = (side + 1) % SIDES;
    return { corners: [side, next, next + SIDES, side + SIDES], colour, joinedTo: side ? side - 1 : undefined };
  }),
  { corners: PROFILE.map((_, index) => (SIDES - index) % SIDES), colour: "#f29e4c", joinedTo: 0 },
  { corners: PROFILE.map((_, index) => SIDES + index), colour: "#6cc3a0", joinedTo: 0 },
];

export const TRIANGLES: readonly number[] = FACES.flatMap(({ corners }) =>
  corners.slice(2).flatMap((corner, index) => [corners[0], corners[index + 1], corner]),
);
