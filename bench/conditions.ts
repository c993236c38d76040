// Tracking accuracy on shapes and conditions that the footage benchmark lacks. The frames are rendered here.
import { compose, lookAt, type Pose } from "../src/geometry/pose.js";
import { fromRotationVector } from "../src/geometry/quaternion.js";
import type { TriangleMesh } from "../src/geometry/triangle-mesh.js";
import { Engine } from "../src/tracking/engine.js";
import { orbit, pixelError, roughly } from "../test/support/footage.js";
import { type Look, renderFrame } from "../test/support/render.js";
import { boxShape, bracketShape, flangeShape, mergeShapes } from "../test/support/shapes.js";

const CAMERA = { width: 640, height: 480, fx: 600, fy: 600, cx: 319.5, cy: 239.5, skew: 0 };
const FRAMES = 40;
/** A lucky background hides a weakness. */
const BACKGROUNDS = [1, 2, 3, 4];
/** Pixels, as in the footage benchmark; a wrong pose is three times as far off. */
const TOLERANCE = 5;

interface Condition extends Look {
  readonly mesh?: TriangleMesh;
  /** What the tracker is given, if not the true shape. */
  readonly model?: TriangleMesh;
  readonly poses?: Pose[];
  readonly start?: (first: Pose) => Pose;
  /** Scales the image's brightness before sensor noise is added. */
  readonly light?: number;
}

function stretched({ positions, indices }: TriangleMesh, factors: number[]): TriangleMesh {
  return { positions: positions.map((value, index) => value * factors[index % 3]), indices };
}

const flatPart = mergeShapes(boxShape([0.14, 0.002, 0.04]), boxShape([0.03, 0.002, 0.06], [0.055, 0, 0.05]));
const rods = mergeShapes(
  boxShape([0.14, 0.003, 0.003]),
  boxShape([0.003, 0.08, 0.003], [-0.068, 0.04, 0]),
  boxShape([0.003, 0.003, 0.09], [0.068, 0, 0.045]),
  boxShape([0.003, 0.05, 0.003], [0.068, -0.025, 0.09]),
);
const flange = flangeShape();
const closeUp = orbit(FRAMES).map((_, i) => {
  const near = Math.min(1, i / 25);
  const distance = 0.3 - 0.19 * near;
  return lookAt(
    [0.55 * distance + 0.05 * near, 0.5 * distance, 0.67 * distance],
    [0.06 * near, 0, -0.01 * near],
    [0, 1, 0],
  );
});
const farOff = ({ t, q }: Pose): Pose =>
  compose({ t: [t[0] + 0.01, t[1] - 0.0075, t[2]], q }, { t: [0, 0, 0], q: fromRotationVector([0.1, -0.12, 0.078]) });

const CONDITIONS: Record<string, Condition> = {
  "flat part": { mesh: flatPart },
  "flat part, grey": { mesh: flatPart, grey: true },
  "thin rods": { mesh: rods },
  "thin rods, grey, fast": { mesh: rods, grey: true, poses: orbit(FRAMES, 4) },
  "near-symmetric flange": { mesh: flange },
  "near-symmetric flange, grey, fast": { mesh: flange, grey: true, poses: orbit(FRAMES, 4) },
  "close-up, half out of the image": { poses: closeUp },
  "small and far": { poses: orbit(FRAMES, 1.5, 1.2) },
  "dim light": { light: 0.12 },
  "dim light, grey": { light: 0.12, grey: true },
  "model 4 % off": { model: stretched(bracketShape(), [1.04, 0.96, 1]) },
  "start 10° and 25 px off": { start: farOff },
  "12° a frame": { poses: orbit(FRAMES, 12) },
};

async function run(
  { mesh = bracketShape(), model = mesh, poses = orbit(FRAMES), start = roughly, light, ...look }: Condition,
  seed: number,
) {
  const engine = await Engine.create();
  const tracker = engine.createTracker();
  tracker.setModel([{ mesh: model, occluder: false }]);
  tracker.initPose = start(poses[0]);
  return poses.map((modelToCamera, noiseSeed) => {
    const noise = light ? 2 / light : 2;
    const frame = renderFrame([{ mesh, modelToCamera }], { camera: CAMERA, seed, noise, noiseSeed, ...look });
    engine.setFrame({ ...frame, data: light ? frame.data.map((value) => value * light) : frame.data }, CAMERA);
    const result = tracker.track();
    const error = result.modelToCamera ? pixelError(mesh, result.modelToCamera, modelToCamera, CAMERA) : Infinity;
    return { error, state: result.state };
  });
}

async function measure(condition: Condition, firstSeed: number) {
  const frames = [];
  for (const background of BACKGROUNDS) frames.push(...(await run(condition, firstSeed + background)));
  const hits = frames.map(({ error }) => error).filter((error) => error <= TOLERANCE);
  return {
    hitPercent: (100 * hits.length) / frames.length,
    wrong: frames.filter(({ error, state }) => state === "tracked" && error > 3 * TOLERANCE).length,
    medianPx: hits.sort((a, b) => a - b)[hits.length >> 1],
  };
}

export async function measureConditions(only = "") {
  const rows: Record<string, object> = {};
  for (const [seed, [name, condition]] of Object.entries(CONDITIONS).entries()) {
    if (name.match(only)) rows[name] = await measure(condition, seed);
  }
  return rows;
}
