import { describe, expect, onTestFinished, test } from "vitest";
import { compose, turn, Z } from "../../../bench/scenes/math.js";
import { coloured } from "../../../bench/scenes/mesh.js";
import { box } from "../../../bench/scenes/solids.js";
import { decodeInNode } from "../../../src/importers/node-decoders.js";
import { TrackingSession } from "../../../src/session/tracking-session.js";
import { roughly } from "../../support/footage.js";
import { memoryFiles, PROJECT } from "../../support/memory-files.js";
import { glbOf, mug, photograph, printedBox, ROOM_CAMERA, standing } from "../../support/room.js";
import { workSpacesOf } from "../../support/workspaces.js";

const FROM_ABOVE = { type: "Simple", upVector: [0, 0, 1], fieldOfView: 45 };
const cereal = printedBox(1);
const otherPrint = printedBox(2, [30, 70, 190]);

/** A session on a model's GLB file, with AutoInit unless there is an init pose. */
async function open(model, parameters = {}) {
  const issues = [];
  const session = await TrackingSession.open(
    { baseUrl: PROJECT },
    { ...memoryFiles({ "model.glb": await glbOf(model) }), decode: decodeInNode },
    { parameters: { modelURI: "model.glb", metric: "m", ...parameters } },
    { onIssue: (issue) => issues.push(issue) },
  );
  onTestFinished(() => session.close());
  if (!parameters.initPose) await session.command({ name: "setWorkSpaces", param: workSpacesOf(FROM_ABOVE) });
  const see = async ({ frame, errorOf }, body = 0) => {
    const [object] = (await session.processFrame(frame, ROOM_CAMERA)).objects;
    return { ...object, error: object.t && errorOf ? errorOf(object, body) : Infinity };
  };
  const glance = async (shot) => session.command({ name: "resetHard" }).then(() => see(shot));
  const watch = async (shots) => {
    const results = [];
    for (const shot of shots) results.push(await see(shot));
    return results;
  };
  return { session, issues, see, glance, watch };
}

const walkRound = (bodies, count, step = 0.06) =>
  Array.from({ length: count }, (_, i) => photograph(bodies, { azimuth: 0.5 + step * i }));
const warningsOfColours = (issues) => issues.filter(({ info }) => info === "appearance");

describe("a printed box", () => {
  test("is found the right way round from either side", async () => {
    const { glance } = await open(cereal);
    for (const angle of [0, Math.PI])
      expect((await glance(photograph([standing(cereal, 0, 0, angle)]))).error).toBeLessThan(3);
  });

  test("is told from one of the same shape beside it", async () => {
    const { see } = await open(cereal);
    expect(
      (await see(photograph([standing(cereal, 0.07, 0.05), standing(otherPrint, -0.08, -0.06)]))).error,
    ).toBeLessThan(3);
  });

  test("with another print is not found in a still picture, however often it is shown", async () => {
    const { watch } = await open(cereal);
    const results = await watch(Array(6).fill(photograph([standing(otherPrint)])));
    expect(results.map(({ state }) => state)).toEqual(Array(6).fill("lost"));
  });

  test("with another print is confirmed by motion, with one warning that names the parameter", async () => {
    const { watch, issues } = await open(cereal);
    const shots = walkRound([standing(otherPrint)], 16);
    const results = await watch([...shots, ...Array(30).fill(shots[15])]);
    expect([results[0].state, results[15].state]).toEqual(["lost", "tracked"]);
    expect(warningsOfColours(issues)).toEqual([
      expect.objectContaining({ level: 1, message: expect.stringMatching(/appearance to "shape"/) }),
    ]);
  });

  test('with another print is never found under "realistic", and at once under "shape"', async () => {
    const shots = walkRound([standing(otherPrint)], 8, 0.1);
    const realistic = await (await open(cereal, { appearance: "realistic" })).watch(shots);
    expect(realistic.filter(({ state }) => state !== "lost")).toEqual([]);
    const { watch, issues } = await open(cereal, { appearance: "shape" });
    expect((await watch(shots)).at(-1).state).toBe("tracked");
    expect(warningsOfColours(issues)).toEqual([]);
  });

  test("with another print starts from an init pose", async () => {
    const shot = photograph([standing(otherPrint)]);
    const { see } = await open(cereal, { initPose: roughly(shot.truths[0]) });
    expect((await see(shot)).error).toBeLessThan(2);
  });

  test("is tracked by its print where textureColorSensitivity allows", async () => {
    const shot = photograph([standing(cereal)]);
    const poseWith = async (textureColorSensitivity) =>
      (await open(cereal, { initPose: roughly(shot.truths[0]), textureColorSensitivity })).see(shot);
    const [without, withPrint] = [await poseWith(0), await poseWith(0.8)];
    expect(withPrint.t).not.toEqual(without.t);
    expect(Math.max(withPrint.error, without.error)).toBeLessThan(2);
  });

  test("is found when it is 55 pixels across, well past the WorkSpace's own reach", async () => {
    const { see } = await open(cereal);
    expect((await see(photograph([standing(cereal)], { distance: 1.7 }))).error).toBeLessThan(3);
  });
});

describe("a mug without colours", () => {
  test("is not seen in a room without it", async () => {
    const { watch } = await open(mug(), { appearance: "shape" });
    const results = await watch(walkRound([standing(cereal)], 8).map(({ frame }) => ({ frame })));
    expect(results.filter(({ state }) => state !== "lost")).toEqual([]);
  });

  test("is found with its handle on the right side", async () => {
    const { glance } = await open(mug());
    for (const angle of [-0.4, 2.6])
      expect((await glance(photograph([standing(mug(), 0, 0, angle)]))).error).toBeLessThan(3);
  });

  test("is one of several alike", async () => {
    const shot = photograph([standing(mug(), -0.07, -0.05, 2.6), standing(mug(), 0.06, 0.02, -0.4)]);
    const object = await (await open(mug())).see(shot);
    expect(Math.min(shot.errorOf(object, 0), shot.errorOf(object, 1))).toBeLessThan(3);
  });

  test("that was started turned round is put right", async () => {
    const shots = walkRound([standing(mug(), 0, 0, -0.4)], 14, 0.01);
    const { session, watch } = await open(mug(), {
      initPose: compose(shots[0].truths[0], turn(Z, 2)),
      minInitQuality: 0.2,
    });
    await session.command({ name: "setWorkSpaces", param: workSpacesOf(FROM_ABOVE) });
    const results = await watch(shots);
    expect(results[0].error).toBeGreaterThan(20);
    expect(results.at(-1).error).toBeLessThan(3);
  });

  test("takes over from a wrong lock when it comes into view", async () => {
    const tin = standing(coloured(box([0.08, 0.08, 0.09], 0.025), [0.5, 0.1, 0.1]), -0.09, -0.05);
    const before = photograph([tin]);
    const { session, watch } = await open(mug(), {
      initPose: before.truths[0],
      minInitQuality: 0,
      minTrackingQuality: 0,
    });
    await session.command({ name: "setWorkSpaces", param: workSpacesOf(FROM_ABOVE) });
    const results = await watch([before, ...Array(12).fill(photograph([standing(mug(), 0.06, 0, -0.4), tin]))]);
    expect(results[0].state).toBe("tracked");
    expect(results.at(-1).error).toBeLessThan(3);
  });

  test("half covered starts from an init pose, and lowering minInitQuality lets more be covered", async () => {
    const behind = (width) =>
      photograph([
        standing(mug(), 0, 0, -0.4),
        standing(coloured(box([width, 0.005, 0.3], 0), [0.5, 0.4, 0.3]), -0.075, -0.06, -0.5),
      ]);
    const startsBehind = async (width, parameters = {}) => {
      const shot = behind(width);
      return (
        (await (await open(mug(), { initPose: roughly(shot.truths[0]), ...parameters })).see(shot)).state === "tracked"
      );
    };
    expect(await startsBehind(0.07)).toBe(true);
    expect(await startsBehind(0.15)).toBe(false);
    expect(await startsBehind(0.15, { minInitQuality: 0.2 })).toBe(true);
  });
});

test('a flat colour counts only under "realistic"', async () => {
  const [blue, red] = [mug(), mug([0.6, 0.03, 0.03])];
  const shot = photograph([standing(red, 0, 0, -0.4)]);
  expect((await (await open(blue)).see(shot)).state).toBe("tracked");
  expect((await (await open(blue, { appearance: "realistic" })).see(shot)).state).toBe("lost");
  expect((await (await open(red, { appearance: "realistic" })).see(shot)).state).toBe("tracked");
});
