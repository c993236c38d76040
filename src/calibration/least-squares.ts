/** The sums JᵀJ and Jᵀr of a least-squares problem. */
export class NormalEquations {
  /** Row by row. Only the lower triangle is filled. */
  readonly matrix: Float64Array;
  readonly vector: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.vector = new Float64Array(size);
  }

  /** Adds the equation `row · x = value`. */
  add(row: readonly number[], value: number, weight = 1): void {
    const { size, matrix, vector } = this;
    for (let i = 0; i < size; i++) {
      const factor = weight * row[i];
      vector[i] += factor * value;
      for (let j = 0; j <= i; j++) matrix[i * size + j] += factor * row[j];
    }
  }

  /**
   * Removes the first `count` unknowns by Gaussian elimination, in place. The rows and columns after them then hold
   * the equations of the others (the Schur complement). False if the equations do not determine them.
   */
  eliminate(count: number): boolean {
    const { size, matrix, vector } = this;
    for (let k = 0; k < count; k++) {
      const pivot = matrix[k * size + k];
      if (!(pivot > 0)) return false;
      for (let i = k + 1; i < size; i++) {
        const factor = matrix[i * size + k] / pivot;
        vector[i] -= factor * vector[k];
        for (let j = k + 1; j <= i; j++) matrix[i * size + j] -= factor * matrix[j * size + k];
      }
    }
    return true;
  }

  /** The eliminated unknowns, given all the others. */
  substitute(others: readonly number[]): number[] {
    const { size, matrix, vector } = this;
    const count = size - others.length;
    const x = [...new Array<number>(count).fill(0), ...others];
    for (let k = count - 1; k >= 0; k--) {
      let rest = vector[k];
      for (let i = k + 1; i < size; i++) rest -= matrix[i * size + k] * x[i];
      x[k] = rest / matrix[k * size + k];
    }
    return x.slice(0, count);
  }

  copy(): NormalEquations {
    const copy = new NormalEquations(this.size);
    copy.matrix.set(this.matrix);
    copy.vector.set(this.vector);
    return copy;
  }

  solve(): number[] | undefined {
    const copy = this.copy();
    return copy.eliminate(this.size) ? copy.substitute([]) : undefined;
  }

  /** An unknown's variance if each equation's is 1: its entry on the diagonal of the inverse. */
  variance(index: number): number {
    const copy = this.copy();
    copy.vector.fill(0)[index] = 1;
    return copy.solve()?.[index] ?? Infinity;
  }
}
