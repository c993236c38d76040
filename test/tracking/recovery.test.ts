import { describe, expect, test } from "vitest";
import { compose, type Pose } from "../../src/geometry/pose.js";
import { fromRotationVector } from "../../src/geometry/quaternion.js";
import { filmed } from "../support/engine.js";
import { orbit, roughly } from "../support/footage.js";
import { boxShape, bracketShape } from "../support/shapes.js";

const shifted = ({ t, q }: Pose, x: number, y: number, z = 0): Pose => ({ t: [t[0] + x, t[1] + y, t[2] + z], q });

describe("starting", () => {
  test("from ten degrees and twenty pixels off", async () => {
    const [truth] = orbit(1);
    const turned = compose(truth, { t: [0, 0, 0], q: fromRotationVector([0.1, 0.12, -0.07]) });
    const { film } = await filmed({ initPose: shifted(turned, 0.014, -0.012) });
    expect(film(truth).error).toBeLessThan(1);
  });

  test.each([
    ["bracket", bracketShape()],
    ["box", boxShape([0.1, 0.05, 0.07])],
  ])("never on clutter alone, with a %s", async (_, mesh) => {
    for (let seed = 1; seed <= 8; seed++) {
      const { film } = await filmed({ mesh, seed, initPose: orbit(8, 20)[seed - 1] });
      expect(film(undefined).state).toBe("lost");
    }
  });

  test("with a plate seen face on", async () => {
    const faceOn: Pose = { t: [0, 0, 0.3], q: [0, 0, 0, 1] };
    const { film } = await filmed({ mesh: boxShape([0.12, 0.08, 0.001]), initPose: shifted(faceOn, 0.006, 0.004) });
    expect(film(faceOn).error).toBeLessThan(1);
  });

  test("not below minInitQuality", async () => {
    const [truth] = orbit(1);
    const { film } = await filmed({ initPose: truth, settings: { minInitQuality: 1 } });
    const { state, quality } = film(truth);
    expect(state).toBe("lost");
    expect(quality).toBeGreaterThan(0.7);
  });
});

describe("losing the object", () => {
  const poses = orbit(20, 4);
  const afterLoss = async () => {
    const scene = await filmed({ initPose: roughly(poses[0]) });
    for (const pose of poses) scene.film(pose);
    const states = Array.from({ length: 3 }, () => scene.film(undefined).state);
    return { ...scene, states };
  };

  test("is reported at once", async () => {
    const { states } = await afterLoss();
    expect(states).not.toContain("tracked");
    expect(states.at(-1)).toBe("lost");
  });

  test.each([
    ["as it was last seen", 19],
    ["from a side seen earlier", 9],
  ])("it is found again elsewhere, %s", async (_, index) => {
    const { film } = await afterLoss();
    const { state, error } = film(shifted(poses[index], -0.06, 0.04, 0.05));
    expect(state).toBe("tracked");
    expect(error).toBeLessThan(1.5);
  });

  test("resetHard forgets the views, and leaves the init pose", async () => {
    const { film, tracker } = await afterLoss();
    tracker.resetHard();
    expect(film(shifted(poses[19], -0.06, 0.04, 0.05)).state).toBe("lost");
    expect(film(poses[0]).error).toBeLessThan(1);
  });
});
