import fc from "fast-check";
import { expect, test } from "vitest";
import { Measurements } from "../../src/measure/index.js";
import { entry, FILES, near, SEEDED } from "./support.js";

test.each([
  ["length", [0, 0, 3, 4], 5],
  ["copy", [7], 7],
  ["copy", ['"text"'], "text"],
  ["ratio", [3, 4], 0.75],
  ["ratio", [3, 0], null],
  ["parametric_point", [10, 20, 0.25], 12.5],
])("%s of %j is %j", (called, parameters, result) => {
  expect(new Measurements({ measurements: [entry("R", called, ...parameters)] }).get("R")).toBe(result);
});

test("values follow their inputs in any file order, each calculated once, and null spreads", () => {
  const chain = [1, 2, 3, 4, 5].map((i) => entry(`v${i}`, "sum", `v${i - 1}`, "v0"));
  const property = fc.property(fc.shuffledSubarray(chain, { minLength: 5 }), fc.integer(), (measurements, start) => {
    const calls = [];
    const sum = (a, b) => calls.push(a) && a + b;
    const m = new Measurements({ measurements, functions: { sum } });
    m.set("v0", start);
    expect([m.get("v5"), calls.length]).toEqual([6 * start, 5]);
    m.set("v0", null);
    expect(m.get("v5")).toBeNull();
  });
  fc.assert(property, SEEDED);
});

test.each([
  [{ measurements: [entry("T", "copy", "U"), entry("U", "copy", "T")] }, '"U" is in a cycle: U → T → U'],
  [{ measurements: [entry("T", "lenght", 1)] }, '"T" calls the unknown function "lenght"; did you mean "length"?'],
  [{ measurements: [entry("T", "constructor", 1)] }, '"T" calls the unknown function'],
  [{ measurements: [entry("T", "ratio", 1)] }, '"T" gives ratio 1 parameters, but it takes 2'],
  [{ measurements: [entry("T", "ratio", 1, '"a"')] }, '"T" needs a number as parameter 2'],
  [{ measurements: [entry("Span", "copy", "Q")] }, '"Span" uses the unknown column "Q"', FILES.columns],
  [{ measurements: [entry("T", "copy", 1)] }, '"T" is an unknown column', FILES.columns],
  [{ references: [entry("T", "interval_reference_markers", 0, 0, 1, 1, 0, 9, 0)] }, '"T" has a step of 0'],
  [{ references: [entry("T", "interval_reference_markers", 0, 0, 1, 1, 0, 9, 1e-9)] }, '"T" has over 1000 markers'],
  [{ cues: { format_version: 2, other: [] } }, "CueConfig.json: format_version is 2"],
  [{ measurements: '[\n{"target":"T","function":"x","parameters":[]}]' }, "MeasurementConf.json:2: "],
  [{ columns: "column_name,export\nA,maybe" }, 'CSV-Columns.csv: row 2: export of "A" must be True or False'],
])("a fault is named at load: %#", (...[files, message, columns]) => {
  expect(() => new Measurements({ measurements: [], columns, ...files })).toThrow(message);
});

test("files read the same parsed, as text and as UTF-16, and list what they define", () => {
  const measurements = { configuration: JSON.parse(String(FILES.measurements)) };
  const columns = Buffer.from(`\uFEFF${FILES.columns}`.replaceAll("\n", "\r\n"), "utf16le");
  const m = new Measurements({ ...FILES, measurements, cues: String(FILES.cues), columns });
  expect(m.columns).toEqual(new Measurements(FILES).columns);
  expect(m.warnings).toEqual([]);
  expect(m.measurements.map(({ name, landmarks, ends }) => [name, landmarks, ends])).toEqual([
    ["Span", ["A", "B"], ["A", "B"]],
    ["10%", ["10%_start", "10%_end"], ["10%_start", "10%_end"]],
    ["Aspect", ["10%_start", "10%_end", "A", "B"], undefined],
  ]);
  expect(m.landmarks).toContainEqual({ name: "Mid", placeable: false });
  expect(new Measurements({ ...FILES, references: [] }).warnings[0].message).toContain('"Steps" is never drawn');
});

test("listeners hear of each change once, and a refused change leaves everything as it was", () => {
  const m = new Measurements(FILES);
  const heard = [];
  const stop = m.onChange((names) => heard.push(names));
  m.set({ A_x: 0, B_x: 4 });
  m.set("A_x", 0);
  expect(() => m.set({ A_x: 9, B_x: Number.NaN })).toThrow('"B_x" must be a finite number');
  expect(() => m.set("Span", 1)).toThrow("is calculated");
  expect(() => m.get("span")).toThrow('did you mean "Span"?');
  expect(m.get("Mid_x")).toBe(2);
  stop();
  m.clear();
  expect([heard, m.get("A_x")]).toEqual([[["A_x", "B_x", "Mid_x"]], null]);
});

test("lengths on the model are true distances, in the column's unit", () => {
  const metres = fc.integer({ min: -999, max: 999 }).map((millimetres) => millimetres / 1000);
  const point = fc.tuple(metres, metres, metres);
  const m = new Measurements(FILES);
  const property = fc.property(point, point, (a, b) => {
    m.setPoint("A", a);
    m.setPoint("B", b);
    expect(m.get("Span")).toBeCloseTo(1000 * Math.hypot(...a.map((value, i) => value - b[i])), 9);
    expect(m.getPoint("Mid")).toEqual(near(a.map((value, i) => (value + b[i]) / 2)));
  });
  fc.assert(property, SEEDED);
  expect(m.unitOf("Span")).toBe("mm");
  m.setPoint("A", [0, 0]);
  expect([m.get("Span"), m.getPoint("Mid")]).toEqual([null, null]);
  m.setPoint("B", [3, 4]);
  expect([m.get("Span"), m.unitOf("Span")]).toEqual([5, "px"]);
});

test("a length whose ends are copied from landmarks works on the model too", () => {
  const copies = ["x", "y"].flatMap((c) => [
    entry(`SNDF_${c}_start`, "copy", `SN_${c}`),
    entry(`SNDF_${c}_end`, "copy", `DF_${c}`),
  ]);
  const length = entry("SNDF", "length", "SNDF_x_start", "SNDF_y_start", "SNDF_x_end", "SNDF_y_end");
  const m = new Measurements({ measurements: [length, ...copies] });
  m.setPoint("SN", [0, 0, 0]);
  m.setPoint("DF", [0, 0.3, 0.4]);
  expect([m.get("SNDF"), m.unitOf("SNDF"), m.measurements[0].landmarks]).toEqual([0.5, "m", ["SN", "DF"]]);
});
