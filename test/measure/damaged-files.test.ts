import fc from "fast-check";
import { expect, test } from "vitest";
import { CommandError, Measurements } from "../../src/measure/index.js";
import { damaged } from "../support/damage.js";
import { FILES, fixture, SEEDED } from "./support.js";

const ALL = { ...FILES, values: fixture("values-v1.csv") };

function numbersFrom({ values, ...files }) {
  const m = new Measurements(files);
  m.importCsv(values, { row: 0 });
  const drawn = m.cuesFor("Span").flatMap(({ points }) => points.flat());
  return [...Object.values(m.values()).filter((value) => typeof value === "number"), ...drawn];
}

test("the undamaged files give numbers", () => expect(numbersFrom(ALL)).toContain(5));

test.each(Object.keys(ALL))("a damaged file of %s gives finite numbers or an error that names a file", (kind) => {
  const property = fc.property(damaged(String(ALL[kind])), (text) => {
    let numbers = [];
    try {
      numbers = numbersFrom({ ...ALL, [kind]: text });
    } catch (error) {
      expect(error).toBeInstanceOf(CommandError);
      expect(error.message).toMatch(/^[\w-]+\.(json|csv):/);
    }
    expect(numbers.every(Number.isFinite)).toBe(true);
  });
  fc.assert(property, { ...SEEDED, numRuns: 300 });
});
