import type { Vector2 } from "@babylonjs/core/Maths/math.vector.js";
import { unfold } from "./net.js";

/** Width and height in millimetres. */
export const PAPERS = { A4: [210, 297], Letter: [215.9, 279.4] } as const;
export type Paper = keyof typeof PAPERS;

const MARGIN = 12;
const STEPS = [
  "Print at 100 %, best on card.",
  "Cut round the outside.",
  "Dashes: fold away from you.",
  "Dots: fold towards you.",
  "Glue the tabs on the inside.",
];

const middleOf = (values: readonly number[]): number => (Math.min(...values) + Math.max(...values)) / 2;

/** An SVG page with the paper model at its true size. */
export function drawSheet(paper: Paper): string {
  const [width, height] = PAPERS[paper];
  const { faces, tabs, folds } = unfold();
  const all = [...faces.map(({ outline }) => outline), ...tabs].flat();
  const left = width / 2 - middleOf(all.map(({ x }) => x));
  const top = height / 2 + middleOf(all.map(({ y }) => y));
  const points = (outline: readonly Vector2[]): string =>
    `points="${outline.map(({ x, y }) => `${(left + x).toFixed(2)},${(top - y).toFixed(2)}`).join(" ")}"`;
  const line = (row: number, text: string, style = ""): string =>
    `<text x="${MARGIN}" y="${MARGIN + 5 * row}" ${style}>${text}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="2.8" stroke-width="0.25">`,
    `<title>Paper model, ${paper}</title>`,
    `<style>@page { size: ${width}mm ${height}mm; margin: 0 } @media screen { svg { width: 100vw; height: 100vh } }</style>`,
    ...tabs.map((tab) => `<polyline ${points(tab)} fill="#fff" stroke="#000"/>`),
    ...faces.map(({ outline, colour }) => `<polygon ${points(outline)} fill="${colour}"/>`),
    ...folds.map(
      ({ ends, isValley }) =>
        `<polyline ${points(ends)} stroke="#000" stroke-dasharray="${isValley ? "0.4 0.8" : "3 2"}"/>`,
    ),
    line(1, "Paper model", 'font-size="5" font-weight="bold"'),
    ...STEPS.map((step, index) => line(index + 2.5, step)),
    `<path d="M${MARGIN} ${MARGIN + 40}v3h40v-3" fill="none" stroke="#000"/>`,
    line(9.5, "This must measure 40 mm."),
    "</svg>",
  ].join("\n");
}
