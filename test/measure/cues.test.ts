import { expect, test } from "vitest";
import { Measurements } from "../../src/measure/index.js";
import { entry, FILES, near } from "./support.js";

const AB = [0, 0, 200, 0];
const PQ = [20, 30, 120, 50];
const byLabel = (shapes) => Object.fromEntries(shapes.map(({ label, points }) => [label, points.flat()]));
const withCue = (called, parameters, cueFunctions = {}) =>
  new Measurements({
    measurements: [],
    references: [entry("C", called, ...parameters)],
    cues: [{ cue: "C", measurements: ["M"] }],
    cueFunctions,
  });

test.each([
  [
    "interval_reference_markers_with_base_length",
    [...AB, 0, 0, 0, 160, 50, 150, 50, 100],
    { axis: AB, "150%": [80, 5, 80, -5], "200%": [160, 5, 160, -5] },
  ],
  ["interval_reference_markers", [...AB, 25, 50, 25], { axis: AB, "25%": [50, 5, 50, -5], "50%": [100, 5, 100, -5] }],
  ["draw_ref_along_line", [0, 0, 200, 100, 25], { "": [0, 0, 200, 100], "25%": [50, 25] }],
  ["compute_offset_reference", [...AB, ...PQ, 25], { "": [45, 0] }],
  [
    "compute_offset_reference_markers",
    [...AB, ...PQ, 25],
    { axis: AB, "ref top": [20, -5, 20, 5], "25% measurement": [45, -5, 45, 5], "ref bottom": [120, -5, 120, 5] },
  ],
  ["render_landmark", ['"BH"', 3, 4], { BH: [3, 4] }],
  ["render_landmark", [' "BH" ', 3, 4], { BH: [3, 4] }],
  ["render_landmark", ['"BH"', "missing", 4], {}],
])("%s of %j", (called, parameters, expected) => {
  expect(byLabel(withCue(called, parameters).cuesFor("M"))).toEqual(expected);
});

test("on the model, markers divide the object and not its picture", () => {
  const m = new Measurements(FILES);
  m.setPoint("A", [0, 0, 1]);
  m.setPoint("B", [6, 0, 3]);
  const shapes = m.cuesFor("Span", ([x, y, z]) => [(100 * x) / z, (100 * y) / z]);
  expect(byLabel(shapes)).toEqual({ axis: AB, "50%": near([150, 5, 150, -5]), "Côté A": [0, 0] });
  expect(shapes.map(({ kind }) => kind)).toEqual(["line", "tick", "point"]);
  expect(m.cuesFor("Span")).toEqual([]);
});

test("an app's cue function gets model points as pixels", () => {
  const m = withCue("pin", ["P_x", "P_y"], { pin: (x, y) => ({ here: [[x, y]] }) });
  m.setPoint("P", [1, 2, 3]);
  expect(byLabel(m.cuesFor("M", ([x, , z]) => [x, z]))).toEqual({ here: [1, 3] });
});
