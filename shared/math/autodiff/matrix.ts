// Small dense algebra on traced scalars. Zeros and ones fold away, so a diagonal matrix costs only its diagonal.
import { add, div, mul, reciprocal, type Scalar, sqrt, sub, sum } from "./scalar.ts";

export type Vector = readonly Scalar[];
/** An array of rows. */
export type Matrix = readonly Vector[];

/** A matrix of anything. */
type Grid<Entry> = readonly (readonly Entry[])[];

export const times = <Item>(count: number, make: (i: number) => Item): Item[] =>
  Array.from({ length: count }, (_, i) => make(i));
export const filled = <Item>(count: number, item: Item): Item[] => new Array<Item>(count).fill(item);

export const plus = (a: Vector, b: Vector): Vector => a.map((x, i) => add(x, b[i]!));
export const minus = (a: Vector, b: Vector): Vector => a.map((x, i) => sub(x, b[i]!));
export const scaled = (a: Vector, by: Scalar): Vector => a.map((x) => mul(x, by));
export const entrywise = (a: Vector, b: Vector): Vector => a.map((x, i) => mul(x, b[i]!));
export const dot = (a: Vector, b: Vector): Scalar => sum(entrywise(a, b));

export const entryAt = <Entry>(a: Grid<Entry>, i: number, j: number): Entry => a[i]![j]!;

export const diagonal = <Entry extends Scalar>(entries: readonly Entry[]): (Entry | 0)[][] =>
  entries.map((x, i) => entries.map((_, j) => (i === j ? x : 0)));
export const diagonalOf = <Entry>(a: Grid<Entry>): Entry[] => a.map((row, i) => row[i]!);
export const identity = (size: number): number[][] => diagonal(filled(size, 1));
export const transpose = <Entry>(a: Grid<Entry>): Entry[][] => (a[0] ?? []).map((_, j) => a.map((row) => row[j]!));
export const topLeft = <Entry>(a: Grid<Entry>, size: number): Entry[][] =>
  a.slice(0, size).map((row) => row.slice(0, size));

export const blockDiagonal = <Entry extends Scalar>(a: Grid<Entry>, b: Grid<Entry>): (Entry | 0)[][] => [
  ...a.map((row) => [...row, ...filled(b.length, 0 as const)]),
  ...b.map((row) => [...filled(a.length, 0 as const), ...row]),
];

/** A·x. */
export const apply = (a: Matrix, x: Vector): Vector => a.map((row) => dot(row, x));
export const matrixSum = (a: Matrix, b: Matrix): Matrix => a.map((row, i) => plus(row, b[i]!));
export const matrixScaled = (a: Matrix, by: Scalar): Matrix => a.map((row) => scaled(row, by));

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transpose(b);
  return a.map((row) => apply(columns, row));
}

/** The rows of a symmetric matrix up to the diagonal: how a state holds one. */
export const lowerTriangle = <Entry>(a: Grid<Entry>): Entry[][] => a.map((row, i) => row.slice(0, i + 1));

/** The symmetric matrix with this lower triangle. */
export const mirrored = <Entry>(lower: Grid<Entry>): Entry[][] =>
  lower.map((row, i) => lower.map((other, j) => (j <= i ? row[j]! : other[i]!)));

/** `entry` is asked only for j ≤ i. */
export const symmetric = <Entry>(size: number, entry: (i: number, j: number) => Entry): Entry[][] =>
  mirrored(times(size, (i) => times(i + 1, (j) => entry(i, j))));

/** A·S·A′ for a symmetric S. */
export function sandwich(a: Matrix, s: Matrix): Matrix {
  const left = product(a, s);
  return symmetric(a.length, (i, j) => dot(left[i]!, a[j]!));
}

/** X′·diag(weights)·X. */
export function gram(x: Matrix, weights: Vector): Matrix {
  const columns = transpose(x);
  return symmetric(columns.length, (i, j) => dot(entrywise(columns[j]!, weights), columns[i]!));
}

/** X′·diag(weights)·y. The weights go on X, where they are often the same every day. */
export const weightedSums = (x: Matrix, weights: Vector, y: Vector): Vector =>
  transpose(x).map((column) => dot(entrywise(column, weights), y));

/** S = L·diag(pivots)·L′, with ones on the diagonal of L. */
export interface Factorisation {
  readonly lower: Matrix;
  readonly pivots: Vector;
}

export function factorise(s: Matrix): Factorisation {
  const lower: Scalar[][] = identity(s.length);
  const remainder = lowerTriangle(s);
  for (let k = 0; k < s.length; k++) {
    const pivot = entryAt(remainder, k, k);
    for (let i = k + 1; i < s.length; i++) {
      const row = remainder[i]!;
      const multiplier = div(row[k]!, pivot);
      lower[i]![k] = multiplier;
      for (let j = k + 1; j <= i; j++) row[j] = sub(row[j]!, mul(multiplier, entryAt(remainder, j, k)));
    }
  }
  return { lower, pivots: diagonalOf(remainder) };
}

/** L⁻¹·b, for a lower triangle with ones on its diagonal. */
function substitute(lower: Matrix, b: Vector): Vector {
  const x: Scalar[] = [];
  for (const [i, row] of lower.entries()) x.push(sub(b[i]!, dot(x, row)));
  return x;
}

/** L′⁻¹·b. With its rows and columns reversed, L′ is a lower triangle again. */
function substituteBack(lower: Matrix, b: Vector): Vector {
  const flipped = transpose(lower).map((row) => row.toReversed());
  return substitute(flipped.toReversed(), b.toReversed()).toReversed();
}

/** S⁻¹·b. */
export function solve({ lower, pivots }: Factorisation, b: Vector): Vector {
  const forward = substitute(lower, b);
  return substituteBack(lower, entrywise(forward, pivots.map(reciprocal)));
}

/** S⁻¹ = (L⁻¹)′·diag(1/pivots)·L⁻¹. */
export function inverse({ lower, pivots }: Factorisation): Matrix {
  const columns = identity(pivots.length).map((unit) => substitute(lower, unit));
  return gram(transpose(columns), pivots.map(reciprocal));
}

/** The lower Cholesky factor. */
export function cholesky(s: Matrix): Matrix {
  const { lower, pivots } = factorise(s);
  return lower.map((row) => entrywise(row, pivots.map(sqrt)));
}

/** A⁻¹·b for any 3×3 matrix, by Cramer's rule, which needs no pivoting. */
export function solve3(a: Matrix, b: Vector): Vector {
  const at = (i: number, j: number) => entryAt(a, i % 3, j % 3);
  const cofactor = (i: number, j: number) =>
    sub(mul(at(i + 1, j + 1), at(i + 2, j + 2)), mul(at(i + 1, j + 2), at(i + 2, j + 1)));
  const cofactors = times(3, (i) => times(3, (j) => cofactor(i, j)));
  const adjugateTimesB = apply(transpose(cofactors), b);
  const determinant = dot(a[0]!, cofactors[0]!);
  return scaled(adjugateTimesB, reciprocal(determinant));
}
