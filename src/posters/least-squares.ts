/** A symmetric 2 by 2 matrix: how firmly an image position is known in each direction. */
export type Firmness = readonly [uu: number, uv: number, vv: number];

export const EVENLY_FIRM: Firmness = [1, 0, 1];

export function squaredError(firmness: Firmness, du: number, dv: number): number {
  return firmness[0] * du * du + 2 * firmness[1] * du * dv + firmness[2] * dv * dv;
}

/** The normal equations of one Gauss-Newton step on image positions. */
export class NormalEquations {
  /** The lower triangle, row by row, of a square matrix. */
  private readonly matrix: Float64Array;
  private readonly vector: Float64Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.vector = new Float64Array(size);
  }

  /** A position that should move by (du, dv), with the derivatives of its u and v. */
  add(ofU: number[], ofV: number[], du: number, dv: number, firmness: Firmness, weight = 1): void {
    const { size, matrix, vector } = this;
    for (let row = 0; row < size; row++) {
      const u = weight * (firmness[0] * ofU[row] + firmness[1] * ofV[row]);
      const v = weight * (firmness[1] * ofU[row] + firmness[2] * ofV[row]);
      vector[row] += u * du + v * dv;
      for (let column = 0; column <= row; column++) matrix[row * size + column] += u * ofU[column] + v * ofV[column];
    }
  }

  /** One unknown should be near a value. */
  addPrior(unknown: number, value: number, weight: number): void {
    this.matrix[unknown * (this.size + 1)] += weight;
    this.vector[unknown] += weight * value;
  }

  /** By Cholesky's method, once. Nothing if the unknowns are not determined. */
  solve(): Float64Array | undefined {
    const { size, matrix, vector } = this;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = matrix[row * size + column];
        for (let k = 0; k < column; k++) sum -= matrix[row * size + k] * matrix[column * size + k];
        if (column === row && !(sum > 0)) return undefined;
        matrix[row * size + column] = column === row ? Math.sqrt(sum) : sum / matrix[column * (size + 1)];
      }
      for (let k = 0; k < row; k++) vector[row] -= matrix[row * size + k] * vector[k];
      vector[row] /= matrix[row * (size + 1)];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let k = row + 1; k < size; k++) vector[row] -= matrix[k * size + row] * vector[k];
      vector[row] /= matrix[row * (size + 1)];
    }
    return vector;
  }

  /** After `solve`: one over the last unknown's variance, while the others are free. */
  get lastInformation(): number {
    return this.matrix[this.matrix.length - 1] ** 2;
  }
}
