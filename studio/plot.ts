import { element } from "../kit/panel.js";

const FRAME_COUNT = 150;

/** A figure over the latest frames, in the page's `figure` of that id. */
export class Plot {
  private values: number[] = [];

  /** @param leastTop The scale doubles from here until every value fits. */
  constructor(
    private readonly id: string,
    private readonly unit: string,
    private readonly leastTop: number,
  ) {}

  add(value: number): void {
    this.values = [...this.values.slice(1 - FRAME_COUNT), value];
  }

  clear(): void {
    this.values = [];
  }

  draw(): void {
    const { values, unit, leastTop } = this;
    const top = leastTop * 2 ** Math.ceil(Math.log2(Math.max(leastTop, ...values) / leastTop));
    const points = values.map((value, index) => `${(100 * index) / (FRAME_COUNT - 1)},${100 - (100 * value) / top}`);
    const latest = values.at(-1);
    element(this.id).querySelector("polyline")?.setAttribute("points", points.join(" "));
    element(`${this.id}-now`).textContent = latest === undefined ? "–" : `${Math.round(latest)} ${unit}`;
    element(`${this.id}-scale`).textContent = `0 to ${top} ${unit}`;
  }
}
