import { expect, onTestFinished, test, vi } from "vitest";
import { Race } from "../../src/workers/pixels/race.js";

test.each([
  [[9, 3, 3, 3], [40, 1, 9, 1], "second"],
  [[3, 3, 3, 3], [2.5, 2.5, 2.5, 2.5], "first"],
])("of ways that take %j and %j ms, the %s one stays", async (firstTimes, secondTimes, winner) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const wayOf = (name, times) => async () => vi.advanceTimersByTime(times.shift() ?? 99) && name;
  const [first, second] = [wayOf("first", [...firstTimes]), wayOf("second", [...secondTimes])];
  const race = new Race(0.6);
  const taken = [];
  for (let run = 0; run < 11; run++) taken.push(await race.run(first, second));
  expect(taken.slice(6)).toEqual(["first", "second", winner, winner, winner]);
});
