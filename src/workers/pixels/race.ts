/** Times that each way is timed. The least counts, as the first use and a busy device only ever add. */
const HEATS = 4;

/** Finds out in use which of two ways is quicker on this device. The first is taken unless the second clearly is. */
export class Race {
  private readonly least = [Infinity, Infinity];
  private runs = 0;

  /** @param lead The share of the first way's time that the second must stay below. */
  constructor(private readonly lead: number) {}

  async run<Result>(first: () => Promise<Result>, second: () => Promise<Result>): Promise<Result> {
    const { least } = this;
    if (this.runs === 2 * HEATS) return least[1] < this.lead * least[0] ? second() : first();
    const way = this.runs++ % 2;
    const start = performance.now();
    const result = await [first, second][way]();
    least[way] = Math.min(least[way], performance.now() - start);
    return result;
  }
}
