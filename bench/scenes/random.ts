import { compose, type Pose, TAU, times, turn, unit, type Vector, X, Y, Z } from "./math.js";

export class Random {
  private state: number;

  /** Several numbers name a stream of its own, so that a scene does not depend on those before it. */
  constructor(...seeds: number[]) {
    this.state = seeds.reduce((state, seed) => scramble(state + scramble(seed + 1)), 1);
  }

  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scramble(this.state) / 2 ** 32;
  }

  range(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Uniform in the logarithm. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.next();
  }

  within(limit: number): number {
    return this.range(-limit, limit);
  }

  /** Both ends are included. */
  int(low: number, high: number): number {
    return Math.floor(this.range(low, high + 1));
  }

  chance(share: number): boolean {
    return this.next() < share;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items
      .map((item) => ({ item, key: this.next() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(TAU * this.next());
  }

  direction(): Vector {
    return unit(times(3, () => this.normal()));
  }

  rotation(): Pose {
    return { t: [0, 0, 0], q: unit(times(4, () => this.normal())) };
  }

  quarterTurns(): Pose {
    return compose(...[X, Y, Z].map((axis) => turn(axis, (this.int(0, 3) * TAU) / 4)));
  }

  /** A smooth function of place or time, mostly between -1 and 1. */
  waves(wavelength: number): (x: number, y?: number, z?: number) => number {
    const waves = times(5, () => [
      ...this.direction().map((x) => (x * TAU * this.scale(0.6, 1.8)) / wavelength),
      this.range(0, TAU),
    ]);
    return (x, y = 0, z = 0) => waves.reduce((sum, w) => sum + Math.sin(w[0] * x + w[1] * y + w[2] * z + w[3]), 0) / 3;
  }
}

function scramble(seed: number): number {
  let x = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return (x ^ (x >>> 15)) >>> 0;
}
