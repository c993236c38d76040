import fc from "fast-check";
import { expect, test } from "vitest";
import { Measurements } from "../../src/measure/index.js";
import { FILES, fixture, SEEDED } from "./support.js";

const STORED = fixture("values-v1.csv");

test("a version 1 file is read, and written again byte for byte", () => {
  const m = new Measurements(FILES);
  expect(m.importCsv(STORED, { row: "007" })).toEqual([]);
  expect(m.values()).toMatchObject({ Note: "=1+1", Passed: false, Span: 250, B_z: 0.25 });
  expect(m.toCsv({ rows: m.parseCsv(STORED).rows })).toBe(String(STORED));
  expect(m.toCsv({ exportedOnly: true })).not.toContain("A_");
});

test("any text and number survive the round trip, and no text starts a formula", () => {
  const awkward = fc.constantFrom("NA", "", " a ", "'a", "a\r\nb", '"', "1/2", "=A1", "-1", "@a", "true", "a\r", "a;b");
  const number = fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value + 0);
  const [from, to] = [new Measurements(FILES), new Measurements(FILES)];
  const property = fc.property(fc.oneof(awkward, fc.string({ unit: "grapheme" })), number, (Filename, A_x) => {
    from.set({ Filename, A_x, A_y: 0, B_x: 1, B_y: 1 });
    expect(from.toCsv().split("\r\n")[1]).toMatch(/^"?['\p{L}]/u);
    expect(to.importCsv(from.toCsv())).toEqual([]);
    expect(to.values()).toEqual(from.values());
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test("a spreadsheet's file is read, with warnings about what is not taken", () => {
  const m = new Measurements(FILES);
  const warnings = m.importCsv("Report\r\n\r\nA_x;A_y;Span;Colour\r\n1,5;NA;7;red\r\n;;;\r\n");
  expect([m.get("A_x"), m.get("A_y")]).toEqual([1.5, null]);
  expect(warnings.map(({ info }) => info)).toEqual(["Colour", "Span"]);
});

test("a legacy code page is read with a warning", () => {
  const m = new Measurements(FILES);
  expect(m.importCsv(Buffer.from("Note\ncafé", "latin1"))[0].message).toContain("Windows-1252");
  expect(m.get("Note")).toBe("café");
});

test("a column file is warned of a misspelt heading and of a legacy code page", () => {
  const columns = Buffer.from("column_name,exprot\ncafé,False", "latin1");
  expect(new Measurements({ measurements: [], columns }).warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('"exprot" is not read; did you mean "export"?'),
    expect.stringContaining("Windows-1252"),
  ]);
});

test.each([
  ["A_x,format_version\n1,2", "row 2: format_version is 2"],
  ["A_x,A_y,format_version\n1,2", "row 2: is cut short"],
  ['A_x,A_y\n"1,234",2', 'row 2: "A_x" must be a number'],
  ["A_x,A_x\n1,2", "is there twice"],
  ['A_x,Note\n1,"open', "row 2: a quote is not closed"],
  ["A_x\n1\n2", "has 2 rows"],
  ["x,y\n1,2", "has no header"],
])("%j is refused and changes nothing", (text, message) => {
  const m = new Measurements(FILES);
  m.set("A_x", 5);
  expect(() => m.importCsv(text)).toThrow(message);
  expect(m.get("A_x")).toBe(5);
});
