import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import sharp from "sharp";
import type { Calibration } from "../../src/config/types.js";
import { type Intrinsics, project } from "../../src/geometry/intrinsics.js";
import { compose, lookAt, type Pose, scalePose, transformPoint } from "../../src/geometry/pose.js";
import { fromRotationVector } from "../../src/geometry/quaternion.js";
import type { TriangleMesh } from "../../src/geometry/triangle-mesh.js";
import { configurationOf } from "./configurations.js";
import { toObj } from "./model-files.js";
import { type Look, renderFrame, TEST_CAMERA } from "./render.js";
import { bracketShape, scaleShape, trianglesOf } from "./shapes.js";

/** Poses in metres of a camera that circles the origin from above. */
export function orbit(count: number, degreesPerFrame = 1.5, distance = 0.3): Pose[] {
  return Array.from({ length: count }, (_, i) => {
    const angle = ((35 + i * degreesPerFrame) * Math.PI) / 180;
    const eye = [0.87 * distance * Math.sin(angle), 0.5 * distance, 0.87 * distance * Math.cos(angle)] as const;
    return lookAt(eye, [0.03 * distance * Math.sin(i / 5), 0, 0], [0, 1, 0]);
  });
}

/** A few pixels and degrees off, as when someone lines up the start outline. */
export function roughly({ t, q }: Pose): Pose {
  const moved: Pose = { t: [t[0] + 0.012 * t[2], t[1] - 0.008 * t[2], 1.02 * t[2]], q };
  return compose(moved, { t: [0, 0, 0], q: fromRotationVector([0.03, -0.04, 0.02]) });
}

/** The mean distance in the image between a mesh's corners under two poses. */
export function pixelError(mesh: TriangleMesh, pose: Pose, truth: Pose, camera = TEST_CAMERA): number {
  const errors = trianglesOf(mesh)
    .flat()
    .map((corner) => {
      const [[u, v], [x, y]] = [pose, truth].map((each) => project(camera, transformPoint(each, corner)));
      return Math.hypot(u - x, v - y);
    });
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

export function toCalibration({ width, height, fx, fy, cx, cy }: Intrinsics): Calibration {
  return { width, height, fx: fx / width, fy: fy / height, cx: (cx + 0.5) / width, cy: (cy + 0.5) / height };
}

export interface FootageOptions extends Look {
  /** In metres; the bracket by default. */
  readonly mesh?: TriangleMesh;
  /** In metres, one for each frame; `undefined` leaves the object out. The first, roughly, is the init pose. */
  readonly poses?: readonly (Pose | undefined)[];
  /** The unit of the files and of the result. */
  readonly metric?: "m" | "mm";
  readonly format?: "png" | "jpg";
  /** More `tracker.parameters`. */
  readonly parameters?: object;
}

/** Writes `track.vl`, `model.obj` and `frames/0.png`, `frames/1.png`, … and gives the truth in model units. */
export async function writeFootage(folder: string, options: FootageOptions = {}) {
  const { mesh = bracketShape(), poses = orbit(12), metric = "m", format = "png", camera = TEST_CAMERA } = options;
  await mkdir(join(folder, "frames"), { recursive: true });
  for (const [i, modelToCamera] of poses.entries()) {
    const frame = renderFrame(modelToCamera ? [{ mesh, modelToCamera }] : [], { ...options, noiseSeed: i });
    const image = sharp(frame.data, { raw: { width: frame.width, height: frame.height, channels: 4 } }).removeAlpha();
    await image.toColourspace(options.grey ? "b-w" : "srgb").toFile(join(folder, "frames", `${i}.${format}`));
  }
  const unitsPerMetre = metric === "mm" ? 1000 : 1;
  const truth = {
    mesh: scaleShape(mesh, unitsPerMetre),
    poses: poses.map((pose) => pose && scalePose(pose, unitsPerMetre)),
  };
  const start = truth.poses.find(Boolean);
  const configuration = configurationOf(
    { modelURI: "project-dir:model.obj", metric, initPose: start && roughly(start), ...options.parameters },
    { uri: `project-dir:frames/*.${format}`, calibration: toCalibration(camera) },
  );
  const path = join(folder, "track.vl");
  await writeFile(join(folder, "model.obj"), toObj(truth.mesh));
  await writeFile(path, JSON.stringify(configuration, undefined, 2));
  return { folder, path, ...truth };
}

export type Footage = Awaited<ReturnType<typeof writeFootage>>;

export function toPng({ width, height, data }) {
  return sharp(data, { raw: { width, height, channels: 4 } })
    .png({ compressionLevel: 1 })
    .toBuffer();
}

/** Writes a `.vl` file of any tracker type, by default for injected frames, and gives its path. */
export async function writeConfiguration(folder, type, parameters, source = { type: "inject" }, name = "tracker.vl") {
  const input = { imageSources: [{ name: "source", ...source }] };
  const path = join(folder, name);
  await writeFile(path, JSON.stringify({ ...configurationOf({}), tracker: { type, parameters }, input }, undefined, 2));
  return path;
}
