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
  const warnings = m.importCsv("Report\r\n\r\nA_x;A_y;B_x;Mid_x;Colour\r\n1,5;NA;2;7;red\r\n;;;\r\n");
  expect([m.get("A_x"), m.get("A_y")]).toEqual([1.5, null]);
  expect(warnings.map(({ info }) => info)).toEqual(["Colour", "Mid_x"]);
});

test("a length without its points is kept, used and exported, until the points give another", () => {
  const [m, again] = [new Measurements(FILES), new Measurements(FILES)];
  expect(m.importCsv("Span,10%,A_x\n8,2,NA")).toEqual([]);
  expect(m.values()).toMatchObject({ Span: 8, "10%": 2, Aspect: 0.25 });
  for (const csv of [m.toCsv(), m.toCsv({ rows: [m.values()] })]) {
    expect([again.importCsv(csv), again.values()]).toEqual([[], m.values()]);
  }
  m.setPoint("A", [0, 0]);
  expect(m.get("Span")).toBe(8);
  m.setPoint("B", [3, 4]);
  expect([m.get("Span"), m.get("Aspect")]).toEqual([5, 0.4]);
  m.setPoint("B", null);
  expect(m.get("Span")).toBeNull();
});

test("a length on the model keeps its unit without its points", () => {
  const m = new Measurements(FILES);
  m.importCsv(STORED, { row: "007" });
  const report = m.toCsv({ exportedOnly: true });
  expect([m.importCsv(report), m.getPoint("A"), m.get("Span"), m.unitOf("Span")]).toEqual([[], null, 250, "mm"]);
  for (const rows of [undefined, [m.values()], m.parseCsv(report).rows])
    expect(m.toCsv({ rows, exportedOnly: true })).toBe(report);
  m.set({ A_x: 0, A_y: 0, B_x: 3, B_y: 4 });
  expect([m.get("Span"), m.unitOf("Span")]).toEqual([5, "px"]);
  expect(m.importCsv("Span,Span unit\n2,cm")[0].message).toContain("is not px, m or mm");
});

test("headings may be in any case, and the exact one wins", () => {
  const m = new Measurements(FILES);
  expect(m.importCsv("FILENAME,a_X,SPAN,SPAN UNIT,Format_Version\na,1,2,mm,1\nb,3,4,mm,1", { row: "b" })).toEqual([]);
  expect([m.get("A_x"), m.get("Span"), m.unitOf("Span")]).toEqual([3, 4, "mm"]);
  expect([m.importCsv("a_x,A_x\n1,2").map(({ info }) => info), m.get("A_x")]).toEqual([["a_x"], 2]);
});

test("a Shift-JIS file that cannot be used gets advice", () => {
  const inShiftJis = (heading) => Buffer.from(`${heading}\n\x95\x94\x95i`, "latin1");
  const measurements = [{ target: "部品", function: "copy", parameters: [1] }];
  expect(() => new Measurements({ measurements }).importCsv(inShiftJis("\x95\x94\x95i"))).toThrow(/Shift-JIS.*UTF-8/);
  expect(() => new Measurements({ measurements, columns: inShiftJis("column_name") })).toThrow(/Shift-JIS.*UTF-8/);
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
