// The Kalman update, and the algebra around it that several families share.
import {
  apply,
  diagonal,
  dot,
  entrywise,
  factorise,
  filled,
  gram,
  identity,
  inverse,
  type Matrix,
  matrixScaled,
  matrixSum,
  minus,
  product,
  sandwich,
  scaled,
  solve,
  solve3,
  symmetric,
  times,
  transpose,
  type Vector,
  weightedSums,
} from "../../../math/autodiff/matrix.ts";
import {
  add,
  div,
  ifPositive,
  log,
  min,
  mul,
  type Scalar,
  sqrt,
  square,
  sub,
  sum,
} from "../../../math/autodiff/scalar.ts";

export const LOG_2PI = Math.log(2 * Math.PI);

export interface Gaussian {
  readonly mean: Vector;
  readonly covariance: Matrix;
}

/** p, and whether nothing was seen (1 or 0). */
export function countOf(seen: Vector): { count: Scalar; blank: Scalar } {
  const count = sum(seen);
  return { count, blank: sub(1, min(count, 1)) };
}

/** Σ log x, with one logarithm for every eight terms. */
export function logProduct(terms: Vector): Scalar {
  return sum(times(Math.ceil(terms.length / 8), (k) => log(mul(...terms.slice(8 * k, 8 * k + 8)))));
}

/** Lets a state without any noise have an inverse covariance. */
export const regular = (covariance: Matrix): Matrix =>
  matrixSum(covariance, diagonal(filled(covariance.length, 1e-30)));

export interface Measurement {
  /** v = y − Z(a). */
  readonly errors: Vector;
  readonly jacobian: Matrix;
  readonly seen: Vector;
  /** The noise covariance is scale·diag(variances). */
  readonly variances: Vector;
  readonly scale?: Scalar;
}

/**
 * The update in information form: P⁺ = (P⁻¹ + J′WJ)⁻¹ and a⁺ − a = P⁺·J′Wv, with W the noise's inverse covariance.
 * It gives the numbers of the usual form, but solves systems of the state's size in place of F = J·P·J′ + W⁻¹.
 */
export function kalmanUpdate(prior: Matrix, { errors, jacobian, seen, variances, scale = 1 }: Measurement) {
  const weights = seen.map((isSeen, i) => div(isSeen, variances[i]!));
  const before = factorise(regular(prior));
  const precision = inverse(before);
  const information = matrixScaled(gram(jacobian, weights), div(1, scale));
  const after = factorise(matrixSum(precision, information));
  const weigh = (residuals: Vector) => scaled(weightedSums(jacobian, weights, residuals), div(1, scale));
  const shift = solve(after, weigh(errors));

  // v′F⁻¹v as a sum of two squares, which does not cancel when one quote has almost no noise.
  const left = minus(errors, apply(jacobian, shift));
  const distance = add(div(dot(weights, left.map(square)), scale), dot(shift, apply(precision, shift)));
  const logDeterminant = add(
    logProduct(variances.map((variance, i) => ifPositive(seen[i]!, variance, 1))),
    mul(sum(seen), log(scale)),
    logProduct(entrywise(before.pivots, after.pivots)),
  );
  const logLikelihood = mul(-0.5, add(add(mul(sum(seen), LOG_2PI), logDeterminant), distance));
  return { shift, covariance: inverse(after), logLikelihood, distance, precision, information, weigh };
}

/** The mean and covariance of a mixture whose weights sum to 1. */
export function mixture(parts: readonly Gaussian[], weights: Vector): Gaussian {
  const mean = apply(transpose(parts.map((part) => part.mean)), weights);
  const deviations = parts.map((part) => minus(part.mean, mean));
  const covariance = symmetric(mean.length, (i, j) =>
    dot(
      weights,
      deviations.map((d, n) => add(parts[n]!.covariance[i]![j]!, mul(d[i]!, d[j]!))),
    ),
  );
  return { mean, covariance };
}

/**
 * Solves P = T·P·T′ + Q for a full 3×3 transition; NaN unless T is stationary. The Cayley transform
 * A = (T + Id)⁻¹(T − Id) gives A·P + P·A′ = −C, whose solution is a polynomial in A.
 */
export function stationaryCovariance(transition: Matrix, noise: Matrix): Matrix {
  const shifted = (matrix: Matrix, by: Scalar) => matrixSum(matrix, matrixScaled(identity(3), by));
  const trace = (matrix: Matrix) => sum(matrix.map((row, i) => row[i]!));
  const damper = transpose(identity(3).map((unit) => solve3(shifted(transition, 1), unit)));
  const a = product(damper, shifted(transition, -1));
  const c = matrixScaled(sandwich(damper, noise), 2);

  // Faddeev-LeVerrier: det(s − A) = s³ + a1·s² + a2·s + a3, and its adjugate is s² + s·N1 + N2.
  const a1 = sub(0, trace(a));
  const n1 = shifted(a, a1);
  const a2 = mul(-1 / 2, trace(product(a, n1)));
  const n2 = shifted(product(a, n1), a2);
  const a3 = mul(-1 / 3, trace(product(a, n2)));
  // Routh-Hurwitz: T is stationary exactly when the three numbers that pass through here are positive.
  const ifStable = (x: Scalar) => square(sqrt(x));
  const outer = sandwich(n2, c);
  const middle = sandwich(n1, c);
  const cross = product(n2, c);
  const ratio = div(ifStable(a1), ifStable(a3));
  const divisor = mul(2, ifStable(sub(mul(a1, a2), a3)));
  return symmetric(3, (i, j) => {
    const terms = add(mul(a2, c[i]![j]!), middle[i]![j]!, mul(ratio, outer[i]![j]!));
    return div(sub(terms, add(cross[i]![j]!, cross[j]![i]!)), divisor);
  });
}
