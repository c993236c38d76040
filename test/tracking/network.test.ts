import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeNetwork, encodeNetwork } from "../../src/tracking/judging/network.js";

test("weights survive being written as text that needs no escapes", () => {
  const property = fc.property(fc.array(fc.integer({ min: -40_000, max: 40_000 })), (steps) => {
    const network = { inputs: 3, weights: Float32Array.from(steps, (step) => step / 512) };
    const text = encodeNetwork(network);
    expect(JSON.stringify(text)).toBe(`"${text}"`);
    expect(decodeNetwork(3, text)).toEqual(network);
  });
  fc.assert(property, { seed: 1 });
});
