// Small regressions that run once a day or more, where ml-matrix's allocations would cost more than the arithmetic.
type Rows = readonly (readonly number[])[];

export const dotProduct = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i]! * b[i]!;
  return total;
};

/** The same for long series. A loop that meets both kinds of array runs several times slower on each. */
export function seriesProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i]! * b[i]!;
  return total;
}

/** Σ weightᵢ·rowᵢ. Weights of 0 cost nothing. */
export function weightedSum(weights: readonly number[], rows: Rows): number[] {
  const sum = rows[0]!.map(() => 0);
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i]!;
    if (weight === 0) continue;
    const row = rows[i]!;
    for (let j = 0; j < sum.length; j++) sum[j]! += weight * row[j]!;
  }
  return sum;
}

/** Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. Overwrites its argument. */
export function invertPositive(matrix: number[][]): number[][] {
  const size = matrix.length;
  for (let k = 0; k < size; k++) {
    const pivotRow = matrix[k]!;
    const scale = 1 / pivotRow[k]!;
    pivotRow[k] = 1;
    for (let j = 0; j < size; j++) pivotRow[j]! *= scale;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const row = matrix[i]!;
      const multiple = row[k]!;
      row[k] = 0;
      for (let j = 0; j < size; j++) row[j]! -= multiple * pivotRow[j]!;
    }
  }
  return matrix;
}

/** (X′WX + ridge·Id)⁻¹. The first column is the level, which is not shrunk. */
export function inverseGram(rows: Rows, ridge: number, weights?: readonly number[]): number[][] {
  const columns = [...rows[0]!.keys()];
  const gram = columns.map((i) => columns.map((j) => (i === j && i > 0 ? ridge : 0)));
  for (let n = 0; n < rows.length; n++) {
    const row = rows[n]!;
    for (let i = 0; i < row.length; i++) {
      const weighted = row[i]! * (weights?.[n] ?? 1);
      const sums = gram[i]!;
      for (let j = 0; j < row.length; j++) sums[j]! += weighted * row[j]!;
    }
  }
  return invertPositive(gram);
}

/** (X′WX + ridge·Id)⁻¹X′W: a row for each coefficient, whose product with the values gives it. */
export function projector(rows: Rows, ridge: number, weights?: readonly number[]): number[][] {
  return inverseGram(rows, ridge, weights).map((inverseRow) =>
    rows.map((row, n) => dotProduct(inverseRow, row) * (weights?.[n] ?? 1)),
  );
}

/** Ridge regression: the coefficients (X′X + ridge·Id)⁻¹X′y, their sum of squared errors, and that inverse. */
export function regress(rows: Rows, values: readonly number[], ridge: number) {
  const inverse = inverseGram(rows, ridge);
  const sums = inverse.map((_, i) => rows.reduce((total, row, n) => total + row[i]! * values[n]!, 0));
  const coefficients = inverse.map((inverseRow) => dotProduct(inverseRow, sums));
  const squaredError = rows.reduce((total, row, n) => total + (values[n]! - dotProduct(row, coefficients)) ** 2, 0);
  return { coefficients, squaredError, inverse };
}
