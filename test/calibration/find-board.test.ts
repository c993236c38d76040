import fc from "fast-check";
import { expect, test } from "vitest";
import { Calibrator } from "../../src/calibration/calibrator.js";
import { BOARD_CAMERA, GOOD_VIEWS, renderBoard, trueCorners } from "../support/chessboard.js";

const TILTED = GOOD_VIEWS[1];
const look = (frame) => new Calibrator().see(frame, false);

function worstMiss({ corners }, truth) {
  const missAt = (i) => Math.min(...truth.map(([x, y]) => Math.hypot(x - corners[2 * i], y - corners[2 * i + 1])));
  return Math.max(...Array.from({ length: corners.length / 2 }, (_, i) => missAt(i)));
}

test("corners come row by row from the top left, within a fifth of a pixel", () => {
  const { corners } = look(renderBoard(TILTED));
  expect(corners).toHaveLength(2 * 54);
  for (const [i, value] of trueCorners(TILTED).flat().entries()) expect(Math.abs(corners[i] - value)).toBeLessThan(0.2);
});

const PHONE = { ...BOARD_CAMERA, width: 2400, height: 1800, fx: 2100, fy: 2100, cx: 1200, cy: 900 };
const WIDE = { ...BOARD_CAMERA, fx: 330, fy: 330, distortion: [-0.3, 0.1, 0, 0, -0.012] };

test.each([
  ["few squares", TILTED, { columns: 5, rows: 3 }, 0.2],
  ["as many rows as columns", {}, { columns: 7, rows: 7 }, 0.2],
  ["many squares", { size: 0.3, tilt: [20, 10] }, { columns: 24, rows: 17 }, 0.3],
  ["squares of 8 pixels", { ...TILTED, size: 0.13 }, {}, 0.3],
  ["a steep tilt", { tilt: [60, 15], roll: 40 }, {}, 0.3],
  ["blur", TILTED, { blur: 3 }, 0.5],
  ["noise", TILTED, { noise: 15 }, 0.4],
  ["deep shade", TILTED, { shade: 0.92 }, 0.3],
  ["clutter", TILTED, { clutter: 3000 }, 0.2],
  ["a wide lens", TILTED, { camera: WIDE }, 0.2],
  ["a large photo", TILTED, { camera: PHONE, blur: 0 }, 0.4],
])("the whole board is found with %s", (_, view, options, pixels) => {
  const seen = look(renderBoard(view, options));
  expect(seen).toMatchObject({ columns: options.columns ?? 9, rows: options.rows ?? 6 });
  expect(worstMiss(seen, trueCorners(view, options))).toBeLessThan(pixels);
});

test("of a board that is cut off or covered, the rest is used", () => {
  const cut = { at: [0.08, 0.5], size: 0.6 };
  const seen = look(renderBoard(cut));
  expect([seen.columns, seen.rows]).toEqual([6, 6]);
  expect(worstMiss(seen, trueCorners(cut))).toBeLessThan(0.3);

  const frame = renderBoard(TILTED);
  const [x, y] = trueCorners(TILTED)[26].map(Math.round);
  for (let row = y - 2; row < y + 15; row++) frame.data.fill(150, 4 * (640 * row + x - 2), 4 * (640 * row + x + 40));
  const covered = look(frame);
  expect([covered.columns, covered.rows]).toEqual([8, 6]);
  expect(worstMiss(covered, trueCorners(TILTED))).toBeLessThan(0.3);
});

test("clutter and noise show no board", () => {
  for (let seed = 0; seed < 5; seed++) {
    const seen = look(renderBoard(undefined, { seed, clutter: 4000, noise: 12 * seed }));
    expect(seen).toEqual({ isKept: false, views: 0, progress: 0, advice: expect.stringContaining("No chessboard") });
  }
});

test("no frame of any size or pattern makes it fail", () => {
  const side = fc.integer({ min: 0, max: 330 });
  const pattern = fc.uint8Array({ minLength: 1, maxLength: 7 });
  const property = fc.property(side, side, fc.integer({ min: 1, max: 30 }), pattern, (width, height, cell, shades) => {
    const cellOf = (pixel) => Math.floor((pixel % width) / cell) + Math.floor(pixel / width / cell);
    const data = new Uint8Array(4 * width * height).map((_, i) => shades[cellOf(i >> 2) % shades.length]);
    const { corners = [], progress } = new Calibrator().see({ width, height, data });
    expect(corners.every(Number.isFinite) && progress < 1).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
