// The Kalman update, and the algebra around it that several families share.

import {
  apply,
  cholesky,
  diagonal,
  diagonalOf,
  dot,
  entryAt,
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
  transpose,
  type Vector,
  weightedSums,
} from "../../../math/autodiff/matrix.ts";
import {
  add,
  clamp,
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

/** The number of values that were seen, and whether there were none (1 or 0). */
export function countOf(seen: Vector): { count: Scalar; blank: Scalar } {
  const count = sum(seen);
  return { count, blank: sub(1, min(count, 1)) };
}

const LARGEST_EXPONENT = 15;

/** For a log variance or a log decay. The bounds lie far outside any market, and only keep an exponential finite. */
export const boundedExponent = (x: Scalar): Scalar => clamp(x, -LARGEST_EXPONENT, LARGEST_EXPONENT);

/** A logarithm is slow, and a product of this many variances does not underflow. */
const TERMS_PER_LOGARITHM = 8;

/** Σ log x. */
function sumOfLogs(terms: Vector): Scalar {
  const logs: Scalar[] = [];
  for (let from = 0; from < terms.length; from += TERMS_PER_LOGARITHM) {
    logs.push(log(mul(...terms.slice(from, from + TERMS_PER_LOGARITHM))));
  }
  return sum(logs);
}

/** Added to a covariance's diagonal, so that a state without any noise still has an inverse covariance. */
export const JITTER = 1e-30;

export const regularised = (covariance: Matrix): Matrix =>
  matrixSum(covariance, diagonal(filled(covariance.length, JITTER)));

/** J·√P: how independent standard normals move the quotes, when the state's covariance is P. */
export const commonLoadings = (jacobian: Matrix, covariance: Matrix): Matrix =>
  product(jacobian, cholesky(regularised(covariance)));

/** A day's prediction errors, and the measurement equation linearised at the predicted state a. */
export interface Innovation {
  /** v = y − Z(a). */
  readonly errors: Vector;
  /** J = ∂Z/∂α at a. */
  readonly jacobian: Matrix;
  readonly seen: Vector;
  /** The noise covariance is scale·diag(variances). */
  readonly variances: Vector;
  readonly scale?: Scalar;
}

/**
 * The update in information form, from the predicted state (a, P) to the filtered one (a⁺, P⁺). W is the noise's
 * inverse covariance, and 0 where nothing was seen. It gives the numbers of the usual form, but solves systems of the
 * state's size in place of F = J·P·J′ + W⁻¹.
 */
export function kalmanUpdate(predictedCovariance: Matrix, innovation: Innovation) {
  const { errors, jacobian, seen, variances, scale = 1 } = innovation;
  const weights = seen.map((isSeen, i) => div(isSeen, variances[i]!));

  // (P⁺)⁻¹ = P⁻¹ + J′WJ.
  const predictedFactors = factorise(regularised(predictedCovariance));
  const predictedPrecision = inverse(predictedFactors);
  const information = matrixScaled(gram(jacobian, weights), div(1, scale));
  const filteredPrecision = factorise(matrixSum(predictedPrecision, information));

  // a⁺ − a = P⁺·J′Wv.
  const weigh = (residuals: Vector) => scaled(weightedSums(jacobian, weights, residuals), div(1, scale));
  const correction = solve(filteredPrecision, weigh(errors));

  // v′F⁻¹v = r′Wr + (a⁺ − a)′P⁻¹(a⁺ − a) with r = v − J(a⁺ − a). Nothing cancels when a quote has almost no noise.
  const residuals = minus(errors, apply(jacobian, correction));
  const noiseDistance = div(dot(weights, residuals.map(square)), scale);
  const stateDistance = dot(correction, apply(predictedPrecision, correction));
  const distance = add(noiseDistance, stateDistance);

  // det F = det W⁻¹ · det P / det P⁺.
  const logDeterminant = add(
    sumOfLogs(variances.map((variance, i) => ifPositive(seen[i]!, variance, 1))),
    mul(sum(seen), log(scale)),
    sumOfLogs(entrywise(predictedFactors.pivots, filteredPrecision.pivots)),
  );
  const logLikelihood = mul(-0.5, add(mul(sum(seen), LOG_2PI), logDeterminant, distance));

  const filteredCovariance = inverse(filteredPrecision);
  return { correction, filteredCovariance, logLikelihood, distance, predictedPrecision, information, weigh };
}

/** The moments of a mixture whose weights sum to 1: m = Σ wₙ·mₙ and P = Σ wₙ·(Pₙ + (mₙ − m)(mₙ − m)′). */
export function mixture(parts: readonly Gaussian[], weights: Vector): Gaussian {
  const mean = apply(transpose(parts.map((part) => part.mean)), weights);
  const centred = parts.map((part) => ({ offset: minus(part.mean, mean), covariance: part.covariance }));
  const covariance = symmetric(mean.length, (i, j) => {
    const moments = centred.map((part) => add(entryAt(part.covariance, i, j), mul(part.offset[i]!, part.offset[j]!)));
    return dot(weights, moments);
  });
  return { mean, covariance };
}

/**
 * Solves P = T·P·T′ + Q for a full 3×3 transition; NaN unless T is stationary. The Cayley transform
 * A = (T + Id)⁻¹(T − Id) gives A·P + P·A′ = −C, whose solution is a polynomial in A.
 */
export function stationaryCovariance(transition: Matrix, noise: Matrix): Matrix {
  const shifted = (matrix: Matrix, by: Scalar) => matrixSum(matrix, matrixScaled(identity(3), by));
  const trace = (matrix: Matrix) => sum(diagonalOf(matrix));

  // With B = (T + Id)⁻¹: A = B·(T − Id) and C = 2·B·Q·B′.
  const b = transpose(identity(3).map((unit) => solve3(shifted(transition, 1), unit)));
  const a = product(b, shifted(transition, -1));
  const c = matrixScaled(sandwich(b, noise), 2);

  // Faddeev-LeVerrier: det(s − A) = s³ + a1·s² + a2·s + a3, and its adjugate is s² + s·N1 + N2.
  const a1 = sub(0, trace(a));
  const n1 = shifted(a, a1);
  const a2 = mul(-1 / 2, trace(product(a, n1)));
  const n2 = shifted(product(a, n1), a2);
  const a3 = mul(-1 / 3, trace(product(a, n2)));

  // P = (a2·C + N1·C·N1′ + (a1/a3)·N2·C·N2′ − N2·C − C·N2′) / 2(a1·a2 − a3).
  // Routh-Hurwitz: T is stationary exactly when a1, a3 and a1·a2 − a3 are positive.
  const nanIfNegative = (x: Scalar) => square(sqrt(x));
  const aroundN2 = sandwich(n2, c);
  const aroundN1 = sandwich(n1, c);
  const cross = product(n2, c);
  const ratio = div(nanIfNegative(a1), nanIfNegative(a3));
  const divisor = mul(2, nanIfNegative(sub(mul(a1, a2), a3)));
  return symmetric(3, (i, j) => {
    const terms = add(mul(a2, entryAt(c, i, j)), entryAt(aroundN1, i, j), mul(ratio, entryAt(aroundN2, i, j)));
    const crossTerms = add(entryAt(cross, i, j), entryAt(cross, j, i));
    return div(sub(terms, crossTerms), divisor);
  });
}
