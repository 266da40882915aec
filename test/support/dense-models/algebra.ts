import { determinant, Matrix, solve } from "ml-matrix";

export const column = (values: number[]) => Matrix.columnVector(values);
export const scalar = (matrix: Matrix) => matrix.get(0, 0);
export const plus = (...terms: Matrix[]) => terms.reduce((a, b) => Matrix.add(a, b));
export const minus = (a: Matrix, b: Matrix) => Matrix.sub(a, b);
export const times = (a: Matrix, by: number) => Matrix.mul(a, by);
/** A·S·A′. */
export const sandwich = (a: Matrix, s: Matrix) => a.mmul(s).mmul(a.transpose());
export const symmetrised = (a: Matrix) => times(plus(a, a.transpose()), 0.5);
export const clamp = (x: number, least: number, most: number) => Math.min(most, Math.max(least, x));
export const boundedLogDecay = (x: number) => clamp(x, Math.log(0.02), Math.log(5));

export function loadings(tenors: number[], decays: number[]): Matrix {
  const slope = (x: number) => (1 - Math.exp(-x)) / x;
  const curvature = (x: number) => slope(x) - Math.exp(-x);
  return new Matrix(
    tenors.map((tenor) => [1, slope(decays[0] * tenor), ...decays.map((decay) => curvature(decay * tenor))]),
  );
}

export function gaussianLogDensity(errors: Matrix, covariance: Matrix): number {
  const distance = scalar(errors.transpose().mmul(solve(covariance, errors)));
  return -0.5 * (errors.rows * Math.log(2 * Math.PI) + Math.log(determinant(covariance)) + distance);
}

/** By central differences. */
export function jacobian(curve: (state: number[]) => Matrix, state: number[]): Matrix {
  const columns = state.map((x, k) => {
    const change = minus(curve(state.with(k, x + 1e-5)), curve(state.with(k, x - 1e-5)));
    return times(change, 5e4).to1DArray();
  });
  return new Matrix(columns).transpose();
}

/** A day with the tenors that it does not quote left out. */
export interface QuotedDay {
  /** Which of the model's tenors are quoted. */
  readonly indices: number[];
  /** Their entries of a list by tenor. */
  pick(values: number[]): number[];
  readonly tenors: number[];
  readonly y: Matrix;
  readonly regressors: number[];
}

export function quotedDays(modelTenors: number[], days: any[]): QuotedDay[] {
  return days.map((day) => {
    const indices = [...modelTenors.keys()].filter((i) => day.tenors.includes(modelTenors[i]));
    const pick = (values: number[]) => indices.map((i) => values[i]);
    const tenors = pick(modelTenors);
    const y = column(tenors.map((tenor) => day.rates[day.tenors.indexOf(tenor)]));
    return { indices, pick, tenors, y, regressors: day.regressors ?? [] };
  });
}
