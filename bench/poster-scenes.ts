// Finds and follows generated posters and two real ones, and looks for posters that are not there.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import type { Intrinsics } from "../src/geometry/intrinsics.js";
import { angleBetween } from "../src/geometry/quaternion.js";
import { PosterFollower } from "../src/posters/poster-follower.js";
import type { Frame } from "../src/tracking/types.js";
import {
  POSTER_CAMERA as CAMERA,
  cornerError,
  handHeldPose,
  posterCorners,
  posterPicture,
  posterPose,
  renderPoster,
  seededRandom,
} from "../test/support/poster.js";

type Rows = Record<string, Record<string, number>>;

/** Metres. */
const WIDTH = 0.4;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (flags: boolean[]): number => (100 * flags.filter(Boolean).length) / flags.length;
const distanceFor = (pixels: number): number => (WIDTH * CAMERA.fx) / pixels;

function timed<Result>(times: number[], work: () => Result): Result {
  const start = performance.now();
  const result = work();
  times.push(performance.now() - start);
  return result;
}

function accuracy(errors: number[], times: number[]): Rows[string] {
  return {
    frames: errors.length,
    "found %": percent(errors.map(Number.isFinite)),
    "within 2 px %": percent(errors.map((error) => error <= 2)),
    "median px": median(errors),
    ms: median(times),
  };
}

/** Live hand-held sweeps to 55 degrees, with noise, blur and changing exposure. Frames before the first find count. */
export function measureFollowing(clips = 3, frames = 150): Rows {
  const rows: Rows = {};
  for (const pixels of [130, 280, 480]) {
    const [errors, turns, times]: number[][] = [[], [], []];
    for (let seed = pixels; seed < pixels + clips; seed++) {
      const picture = posterPicture(seed);
      const follower = new PosterFollower(picture, WIDTH);
      for (let index = 0; index < frames; index++) {
        const [pose, openedAt] = [index, index - 0.25].map((time) => handHeldPose(time, seed, distanceFor(pixels)));
        const look = {
          seed,
          noiseSeed: index,
          noise: 4,
          blur: 1,
          openedAt,
          exposure: 0.85 + 0.4 * Math.sin(index / 9),
        };
        const frame = renderPoster(picture, WIDTH, pose, CAMERA, look);
        const { modelToCamera } = timed(times, () => follower.track(frame, CAMERA, { isLive: index > 0 }));
        errors.push(cornerError(picture, WIDTH, modelToCamera, pose, CAMERA));
        if (modelToCamera) turns.push((angleBetween(modelToCamera.q, pose.q) * 180) / Math.PI);
      }
    }
    rows[`follow, ${pixels} px wide`] = { ...accuracy(errors, times), "worst degrees": Math.max(...turns) };
  }
  return rows;
}

/** Single frames, at any roll. */
export function measureFinding(pictures = 4, frames = 8): Rows {
  const cases = {
    "80 px wide": { pixels: 80, tilt: 20, covered: 0 },
    "130 px, 55°": { pixels: 130, tilt: 55, covered: 0 },
    "300 px, 55°": { pixels: 300, tilt: 55, covered: 0 },
    "300 px, 70°": { pixels: 300, tilt: 70, covered: 0 },
    "a third covered": { pixels: 300, tilt: 30, covered: 1 / 3 },
    "1500 px wide": { pixels: 1500, tilt: 20, covered: 0 },
  };
  const learning: number[] = [];
  const posters = Array.from({ length: pictures }, (_, seed) => {
    const picture = posterPicture(seed, 800, 600);
    return { picture, follower: timed(learning, () => new PosterFollower(picture, WIDTH)) };
  });
  const rows: Rows = { "learn a picture": { ms: median(learning) } };
  for (const [name, { pixels, tilt, covered }] of Object.entries(cases)) {
    const random = seededRandom(pixels);
    const [errors, times]: number[][] = [[], []];
    for (const { picture, follower } of posters) {
      for (let seed = 0; seed < frames; seed++) {
        const pose = posterPose(
          distanceFor(pixels),
          tilt,
          360 * random(),
          360 * random(),
          0.05 * random(),
          0.05 * random(),
        );
        const frame = renderPoster(picture, WIDTH, pose, CAMERA, { seed, noise: 4, blur: 1, covered });
        follower.reset();
        const { modelToCamera } = timed(times, () => follower.track(frame, CAMERA));
        errors.push(cornerError(picture, WIDTH, modelToCamera, pose, CAMERA));
      }
    }
    rows[`find, ${name}`] = accuracy(errors, times);
  }
  return rows;
}

/** Other posters of the same style, every second of which shares a quarter of the picture. */
export function measureAbsence(pictures = 4, frames = 30): Rows {
  const [whole, live]: number[][] = [[], []];
  let wrong = 0;
  for (let seed = 0; seed < pictures; seed++) {
    const picture = posterPicture(seed);
    const [follower, liveFollower] = [0, 1].map(() => new PosterFollower(picture, WIDTH));
    for (let index = 0; index < frames; index++) {
      const pose = handHeldPose(9 * index, seed, distanceFor(100 + 15 * index));
      const [other, covered] = index % 2 ? [picture, 0.75] : [posterPicture(100 + index), 0];
      const frame = renderPoster(other, WIDTH, pose, CAMERA, { seed: index, covered });
      if (timed(whole, () => follower.track(frame, CAMERA, { expected: pose })).modelToCamera) wrong++;
      if (timed(live, () => liveFollower.track(frame, CAMERA, { isLive: true })).modelToCamera) wrong++;
    }
  }
  return { "absent, generated": { frames: 2 * whole.length, wrong, ms: median(whole), "live ms": median(live) } };
}

export async function readFrame(path: string, side: number): Promise<Frame> {
  const image = sharp(path).resize(side, side, { fit: "inside", withoutEnlargement: true });
  const { data, info } = await image.toColourspace("srgb").ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

function guessedCamera({ width, height }: Frame): Intrinsics {
  const focal = 0.83 * Math.max(width, height);
  return { width, height, fx: focal, fy: focal, cx: (width - 1) / 2, cy: (height - 1) / 2, skew: 0 };
}

/** Shows one photograph again and again, so that the guessed focal length settles. */
export function settleOn(follower: PosterFollower, frame: Frame) {
  let camera = guessedCamera(frame);
  let result = follower.track(frame, camera, { refinesFocalLength: true });
  const isFoundAtOnce = result.state === "tracked";
  for (let repeat = 0; repeat < 20; repeat++) {
    const focal = camera.fx * (result.focalFactor ?? 1) ** 0.3;
    camera = { ...camera, fx: focal, fy: focal };
    result = follower.track(frame, camera, { refinesFocalLength: true });
  }
  return { ...result, camera, isFoundAtOnce };
}

export async function measurePhotographs(folder: string): Promise<Rows> {
  const posters = join(folder, "posters");
  if (!existsSync(posters)) return {};
  const rows: Rows = {};
  const followers = [new PosterFollower(posterPicture(0), WIDTH)];
  for (const [name, scene] of [
    ["box.png", "box_in_scene.png"],
    ["graf1.jpg", "graf3.jpg"],
  ]) {
    const picture = await readFrame(join(posters, name), 2048);
    const follower = new PosterFollower(picture, WIDTH);
    followers.push(follower);
    const { modelToCamera, quality, camera, isFoundAtOnce } = settleOn(
      follower,
      await readFrame(join(posters, scene), 640),
    );
    rows[scene] = { frames: 1, "found %": percent([isFoundAtOnce]), quality };
    if (name !== "graf1.jpg" || !modelToCamera) continue;
    const h = readFileSync(join(posters, "H1to3p.xml"), "utf8")
      .split(/<\/?data>/)[1]
      .trim()
      .split(/\s+/)
      .map(Number);
    const errors = posterCorners(picture, WIDTH, modelToCamera, camera).map(([u, v], at) => {
      const [x, y] = [(at % 3 ? picture.width : 0) - 0.5, (at < 2 ? 0 : picture.height) - 0.5];
      const [trueU, trueV] = [0, 3].map(
        (row) => (h[row] * x + h[row + 1] * y + h[row + 2]) / (h[6] * x + h[7] * y + h[8]),
      );
      const shrunk = camera.width / picture.width;
      return Math.hypot(u + 0.5 - (trueU + 0.5) * shrunk, v + 0.5 - (trueV + 0.5) * shrunk);
    });
    rows[scene]["worst corner px"] = Math.max(...errors);
  }
  const images = join(folder, "field/images");
  const names = existsSync(images) ? readdirSync(images).filter((name) => /\.(jpg|png)$/.test(name)) : [];
  let wrong = 0;
  for (const name of names) {
    const frame = await readFrame(join(images, name), 640);
    for (const follower of followers) {
      follower.reset();
      if (follower.track(frame, guessedCamera(frame)).modelToCamera) wrong++;
    }
  }
  return { ...rows, "absent, photographs": { frames: names.length * followers.length, wrong } };
}
