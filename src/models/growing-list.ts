/** A typed array that grows at its end. */
export class GrowingList<Values extends Float32Array | Uint32Array | Uint8Array> {
  length = 0;
  /** Longer than the list, and replaced when it grows. */
  values: Values;

  constructor(private readonly create: new (length: number) => Values) {
    this.values = new create(1024);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(this.length + 1);
    this.values[this.length++] = value;
  }

  pushThree(a: number, b: number, c: number): void {
    const { length } = this;
    if (length + 3 > this.values.length) this.reserve(length + 3);
    const { values } = this;
    values[length] = a;
    values[length + 1] = b;
    values[length + 2] = c;
    this.length = length + 3;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(this.length + values.length);
    this.values.set(values, this.length);
    this.length += values.length;
  }

  padTo(length: number, value: number): void {
    if (length <= this.length) return;
    this.reserve(length);
    this.values.fill(value, this.length, length);
    this.length = length;
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }

  private reserve(length: number): void {
    if (length <= this.values.length) return;
    const longer = new this.create(Math.max(length, 2 * this.values.length));
    longer.set(this.values);
    this.values = longer;
  }
}
