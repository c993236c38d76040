import { beforeEach, describe, expect, test } from "vitest";
import { resizeIntrinsics } from "../../src/geometry/intrinsics.js";
import { angleBetween } from "../../src/geometry/quaternion.js";
import { PosterFollower } from "../../src/posters/poster-follower.js";
import { cornerError, handHeldPose, posterPicture, posterPose, renderPoster, seededRandom } from "../support/poster.js";

const CAMERA = { width: 320, height: 240, fx: 300, fy: 294, cx: 163, cy: 117, skew: 0 };
const WIDTH = 0.4;
const PICTURE = posterPicture(1, 400, 300);
const LOST = { state: "lost", quality: 0 };
const follower = new PosterFollower(PICTURE, WIDTH);

const at = (pixels) => (WIDTH * CAMERA.fx) / pixels;
const show = (pose, look, picture = PICTURE) => renderPoster(picture, WIDTH, pose, CAMERA, look);
const error = (result, pose, picture = PICTURE) => cornerError(picture, WIDTH, result.modelToCamera, pose, CAMERA);
const degreesOff = (result, pose) => (angleBetween(result.modelToCamera.q, pose.q) * 180) / Math.PI;
const POSE = posterPose(at(180), 25, 60, 10);

function paint(width, height, pixelAt) {
  const data = new Uint8Array(4 * width * height);
  for (let at = 0; at < width * height; at++) {
    const [grey, alpha = 255] = [pixelAt(at % width, Math.floor(at / width))].flat();
    data.set([grey, grey, grey, alpha], 4 * at);
  }
  return { width, height, data };
}

/** Lines of letters that are each 3 by 5 dots. */
function textPicture(seed) {
  const random = seededRandom(seed);
  const dots = Array.from({ length: 100 * 75 }, () => random() < 0.55);
  return paint(400, 300, (x, y) =>
    (x >> 2) % 4 < 3 && (y >> 2) % 8 < 5 && dots[100 * (y >> 2) + (x >> 2)] ? 20 : 240,
  );
}

beforeEach(() => {
  follower.reset();
  follower.settings = { featurePrediction: true };
});

describe("finding", () => {
  test.each([
    ["facing the camera", posterPose(at(200)), {}],
    ["upside down", posterPose(at(150), 20, 0, 180, 0.1, -0.05), {}],
    ["80 pixels wide", posterPose(at(80), 15, 30, 130, -0.3, 0.2), {}],
    ["65 degrees off axis", posterPose(at(200), 65, 40, 250), {}],
    ["twice as wide as the frame", posterPose(at(640), 15, 10, 60), {}],
    ["a third covered", POSE, { covered: 0.33 }],
    ["dim and blurred", POSE, { exposure: 0.3, blur: 2 }],
  ])("a poster %s", (_, pose, look) => {
    const result = follower.track(show(pose, look), CAMERA);
    expect(result.state).toBe("tracked");
    expect(error(result, pose)).toBeLessThan(1);
    expect(degreesOff(result, pose)).toBeLessThan(2);
  });

  test("is repeatable, whatever was seen before", () => {
    const first = follower.track(show(POSE), CAMERA);
    follower.track(show(undefined, { seed: 4 }), CAMERA);
    follower.reset();
    expect(follower.track(show(POSE), CAMERA)).toEqual(first);
  });

  test("is spread over live frames, and gives the pose of the latest", () => {
    const poseAt = (index) => posterPose(at(100), 30, 90, 2 * index, -0.3 + 0.04 * index);
    const results = [0, 1, 2, 3, 4, 5, 6, 7].map((index) =>
      follower.track(show(poseAt(index)), CAMERA, { isLive: true }),
    );
    const first = results.findIndex(({ state }) => state === "tracked");
    expect(first).toBeGreaterThan(0);
    for (let index = first; index < results.length; index++)
      expect(error(results[index], poseAt(index))).toBeLessThan(1);
  });

  test("wakes when a live picture changes after a rest", () => {
    const [empty, shown] = [show(undefined), show(POSE)];
    for (let index = 0; index < 10; index++) follower.track(empty, CAMERA, { isLive: true });
    const states = [0, 1, 2, 3].map(() => follower.track(shown, CAMERA, { isLive: true }).state);
    expect(states.at(-1)).toBe("tracked");
  });

  test("takes one live frame where the device expects the poster", () => {
    const expected = { ...POSE, t: [0.01, 0, POSE.t[2]] };
    expect(error(follower.track(show(POSE), CAMERA, { isLive: true, expected }), POSE)).toBeLessThan(0.5);
  });

  test("goes on at another frame size, and survives a tiny frame", () => {
    follower.track(show(POSE), CAMERA);
    expect(
      follower.track(
        paint(3, 2, () => 9),
        resizeIntrinsics(CAMERA, 3, 2),
      ),
    ).toEqual(LOST);
    const camera = resizeIntrinsics(CAMERA, 401, 301);
    const { modelToCamera } = follower.track(renderPoster(PICTURE, WIDTH, POSE, camera), camera);
    expect(cornerError(PICTURE, WIDTH, modelToCamera, POSE, camera)).toBeLessThan(0.5);
  });
});

describe("following", () => {
  test("keeps the corners within a pixel through a hand-held sweep", () => {
    for (let index = 0; index < 60; index++) {
      const [pose, openedAt] = [index, index - 0.2].map((time) => handHeldPose(2 * time, 2, at(160)));
      const look = { noise: 4, noiseSeed: index, blur: 1, openedAt, exposure: 0.9 + 0.4 * Math.sin(index / 4) };
      expect(error(follower.track(show(pose, look), CAMERA, { isLive: index > 0 }), pose)).toBeLessThan(1);
    }
  });

  test("holds the tilt of a small, still poster in noise", () => {
    const pose = posterPose(at(85), 12, 40);
    const results = Array.from({ length: 20 }, (_, noiseSeed) =>
      follower.track(show(pose, { noise: 8, noiseSeed }), CAMERA),
    );
    for (let index = 5; index < results.length; index++) {
      expect(degreesOff(results[index], pose)).toBeLessThan(1.5);
      expect(degreesOff(results[index], results[index - 1].modelToCamera)).toBeLessThan(0.2);
    }
  });

  test("follows a jump that the device reports, and ignores a wrong report", () => {
    const jumped = posterPose(at(180), 25, 60, 70, 0.1);
    follower.track(show(POSE), CAMERA);
    expect(error(follower.track(show(jumped), CAMERA, { isLive: true, expected: jumped }), jumped)).toBeLessThan(0.5);
    expect(error(follower.track(show(jumped), CAMERA, { isLive: true, expected: POSE }), jumped)).toBeLessThan(0.5);
  });

  test("is critical while little shows, for maxFramesFeaturePrediction frames", () => {
    follower.settings.maxFramesFeaturePrediction = 2;
    const states = [0, 0.5, 0.77, 0.77, 0.77, 0].map(
      (covered) => follower.track(show(POSE, { covered }), CAMERA).state,
    );
    expect(states).toEqual(["tracked", "tracked", "critical", "critical", "lost", "tracked"]);
  });

  test("without featurePrediction, takes each frame by itself", () => {
    follower.settings.featurePrediction = false;
    const first = follower.track(show(POSE), CAMERA);
    expect(follower.track(show(POSE), CAMERA, { isLive: true })).toEqual(first);
    expect(follower.track(show(POSE, { covered: 0.6 }), CAMERA)).toEqual(LOST);
  });
});

describe("an absent poster", () => {
  test("is lost in the first frame without it", () => {
    follower.track(show(POSE), CAMERA);
    expect(follower.track(show(undefined), CAMERA, { expected: POSE })).toEqual(LOST);
  });

  test("is not seen in others of its style, in one that shares a part, or in its mirror image", () => {
    const mirrored = paint(400, 300, (x, y) => PICTURE.data[4 * (400 * y + 399 - x) + 1]);
    const frames = [2, 3, 4, 5].map((seed) => show(POSE, { seed }, posterPicture(seed, 400, 300)));
    for (const frame of [...frames, show(POSE, { covered: 0.7 }), show(POSE, {}, mirrored)]) {
      expect(follower.track(frame, CAMERA, { expected: POSE })).toEqual(LOST);
    }
  });

  test("is not seen in other text set in the same lines", () => {
    const [own, other] = [textPicture(1), textPicture(2)];
    const reader = new PosterFollower(own, WIDTH);
    for (const pixels of [110, 160, 260]) {
      const pose = posterPose(at(pixels), 20, 30, 15);
      expect(error(reader.track(show(pose, { blur: 1 }, own), CAMERA), pose, own)).toBeLessThan(1);
      expect(reader.track(show(pose, { blur: 1 }, other), CAMERA)).toEqual(LOST);
    }
  });
});

describe("a guessed focal length", () => {
  test.each([0.5, 1.8])("that is %s times the true one converges, and the poster is never lost", (wrong) => {
    let camera = { ...CAMERA, fx: wrong * CAMERA.fx, fy: wrong * CAMERA.fy };
    const frame = show(posterPose(at(220), 40, 60, 10));
    for (let index = 0; index < 25; index++) {
      const { state, focalFactor } = follower.track(frame, camera, { refinesFocalLength: true });
      expect(state).toBe("tracked");
      camera = { ...camera, fx: camera.fx * focalFactor ** 0.2, fy: camera.fy * focalFactor ** 0.2 };
    }
    expect(camera.fx / CAMERA.fx).toBeCloseTo(1, 1.7);
  });

  test("is left alone unless asked, and while the poster faces the camera", () => {
    expect(follower.track(show(POSE), CAMERA)).not.toHaveProperty("focalFactor");
    const result = follower.track(show(posterPose(at(220), 2)), CAMERA, { refinesFocalLength: true });
    expect(result.state).toBe("tracked");
    expect(result).not.toHaveProperty("focalFactor");
  });
});

describe("pictures", () => {
  test.each([
    [
      "a round sticker",
      (x, y) => [PICTURE.data[4 * (400 * y + x) + 1], Math.hypot(x - 200, y - 150) < 130 ? 255 : 0],
      undefined,
    ],
    [
      "black ink on nothing, printed on white",
      (x, y) => [0, PICTURE.data[4 * (400 * y + x) + 1] < 110 ? 255 : 0],
      paint(320, 240, () => 235),
    ],
  ])("%s is found", (_, pixelAt, background) => {
    const picture = paint(400, 300, pixelAt);
    const result = new PosterFollower(picture, WIDTH).track(show(POSE, { background }, picture), CAMERA);
    expect(error(result, POSE)).toBeLessThan(1);
    expect(result.quality).toBeGreaterThan(0.9);
  });

  test.each([
    ["blank", paint(200, 200, () => 128), /too little detail.*Use a sharp picture/],
    ["striped", paint(200, 200, (x) => (x & 8 ? 0 : 255)), /too little detail/],
    [
      "one square",
      paint(200, 200, (x, y) => (Math.max(Math.abs(x - 99), Math.abs(y - 99)) < 40 ? 0 : 255)),
      /too little detail/,
    ],
    ["wholly transparent", paint(200, 200, (x, y) => [(x * y) % 255, 0]), /too little detail/],
    ["a chessboard", paint(320, 240, (x, y) => ((x ^ y) & 32 ? 0 : 255)), /repeats itself|too little detail/],
    ["one tile repeated", paint(320, 240, (x, y) => PICTURE.data[4 * (400 * (y % 40) + (x % 40))]), /repeats itself/],
    ["too small", posterPicture(1, 20, 20), /20 by 20 pixels.*at least 48/],
    ["too large", { width: 4000, height: 3000, data: new Uint8Array(0) }, /at most 2048/],
    ["too narrow", posterPicture(1, 1000, 50), /too narrow/],
    ["short of bytes", { ...PICTURE, data: PICTURE.data.subarray(4) }, /480000 bytes/],
  ])("a picture (%s) is refused with the reason", (_, picture, message) => {
    expect(() => new PosterFollower(picture, WIDTH)).toThrow(message);
  });

  test.each([0, -1, Number.NaN, Infinity])("a width of %s is refused", (width) => {
    expect(() => new PosterFollower(PICTURE, width)).toThrow(/width must be above 0/);
  });
});
