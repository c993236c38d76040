import { expect, test } from "vitest";
import { ModelTargetDatabase } from "../../src/model-targets/database.js";
import { statusOf } from "../../src/model-targets/status.js";

const POSE = { t: [0, 0, 1], q: [0, 0, 0, 1] };
const LOST = { state: "lost" };
const TRACKED = { state: "tracked", ...POSE };
const DOUBTFUL = { state: "critical", ...POSE };
const CARRIED = { ...DOUBTFUL, carriedBy: "device" };

/** Gives the statuses of a database's two targets after a frame. */
function databaseOf(isAdvanced, resumesOnLoss = true) {
  const told = [];
  const targets = ["a", "b"].map((name, index) => ({
    name,
    update: (object, isLookedFor) => () => {
      told[index] = Object.values(statusOf(object, { isAdvanced, isLookedFor })).join(" ");
    },
  }));
  const database = new ModelTargetDatabase(targets, isAdvanced);
  return (a, b) => {
    database.update(
      a && [
        { name: "a", ...a },
        { name: "b", ...b },
      ],
      resumesOnLoss,
    );
    return told;
  };
}

test("a standard target asks for guidance, and a pose that no device holds is limited", () => {
  const after = databaseOf(false);
  expect(after(LOST, LOST)[0]).toBe("NO_POSE NO_DETECTION_RECOMMENDING_GUIDANCE");
  expect(after(TRACKED, LOST)).toEqual(["TRACKED NORMAL", "NO_POSE NOT_OBSERVED"]);
  expect(after(DOUBTFUL, LOST)[0]).toBe("LIMITED RELOCALIZING");
  expect(after({ ...DOUBTFUL, carriedBy: "surroundings" }, LOST)[0]).toBe("LIMITED RELOCALIZING");
  expect(after()).toEqual(["NO_POSE NOT_OBSERVED", "NO_POSE NOT_OBSERVED"]);
});

test("recognition stops while a target is tracked, and resumes when it is only carried", () => {
  const after = databaseOf(true);
  expect(after(LOST, LOST)).toEqual(["NO_POSE INITIALIZING", "NO_POSE INITIALIZING"]);
  expect(after(LOST, TRACKED)).toEqual(["NO_POSE NOT_OBSERVED", "TRACKED NORMAL"]);
  expect(after(LOST, CARRIED)).toEqual(["NO_POSE INITIALIZING", "EXTENDED_TRACKED NORMAL"]);
});

test("with the hint off, the first target stays the only one until the database is deactivated", () => {
  const after = databaseOf(true, false);
  after(TRACKED, LOST);
  expect(after(LOST, LOST)).toEqual(["NO_POSE INITIALIZING", "NO_POSE NOT_OBSERVED"]);
  after();
  expect(after(LOST, LOST)[1]).toBe("NO_POSE INITIALIZING");
});
