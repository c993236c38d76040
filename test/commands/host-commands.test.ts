import { expect, test, vi } from "vitest";
import { runHostCommand } from "../../src/commands/host-commands.js";

test("a session's commands are left to it", () => {
  for (const command of [{ name: "resetHard" }, { name: "getAttribute", param: { att: "metric" } }, null]) {
    expect(runHostCommand({}, command)).toBeUndefined();
  }
});

test.each([
  ["createTracker", {}, "param.uri"],
  ["createTrackerFromString", { str: 5 }, "param.str"],
  ["setTargetFPS", { targetFPS: -1 }, "param.targetFPS"],
  ["setAttribute", { att: "imageSource.enabled", val: "maybe" }, "param.val"],
])("%s with %j is refused before the host hears of it", async (name, param, info) => {
  const call = vi.fn();
  const host = { createTracker: call, createTrackerFromString: call, setTargetFPS: call, imageSourceEnabled: true };
  await expect(runHostCommand(host, { name, param })).rejects.toMatchObject({ errorCode: 703, command: name, info });
  expect([call.mock.calls, host.imageSourceEnabled]).toEqual([[], true]);
});

test("imageSource.enabled takes C#'s spelling, as the other switches do", async () => {
  const host = { imageSourceEnabled: true };
  await runHostCommand(host, { name: "setAttribute", param: { att: "imageSource.enabled", val: "False" } });
  expect(host.imageSourceEnabled).toBe(false);
});
