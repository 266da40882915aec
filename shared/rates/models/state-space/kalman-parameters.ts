// The Kalman family's parameters: their search space, their starts and their checks.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import {
  cholesky,
  diagonal,
  diagonalOf,
  entryAt,
  filled,
  identity,
  lowerTriangle,
  sandwich,
  times,
  topLeft,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import { square } from "../../../math/autodiff/scalar.ts";
import { plain, type Traced } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { firstOf, lastOf, zip } from "../../../util/collections.ts";
import type { ModelDimensions, StartContext } from "../model.ts";
import { isDiagonal, whyNotPositive } from "../parameter-rules.ts";
import {
  anyMatrix,
  anyNumber,
  atLeast,
  decay,
  logDecay,
  parameterSpace,
  persistence,
  stateNoise,
} from "../parameter-space.ts";
import type { TwoStepEstimate } from "../two-step-estimate.ts";
import type { Rows } from "../types.ts";
import type { KalmanOptions, KalmanParams } from "./kalman-step.ts";

export type KalmanVariant = KalmanOptions & { readonly sharedNoise?: boolean };

/** Each estimated number once. The state's noise is held as a Cholesky factor, and a diagonal matrix as one row. */
export function kalmanToFree({ dynamics, sharedNoise }: KalmanVariant, params: KalmanParams) {
  const isFull = dynamics === "full";
  return {
    lambda: params.lambda ?? [],
    mean: params.mean,
    sigma: sharedNoise ? params.sigma.slice(0, 1) : params.sigma,
    transition: isFull ? params.transition : [diagonalOf(params.transition)],
    root: isFull ? lowerTriangle(plain(cholesky(params.stateCov))) : [diagonalOf(params.stateCov).map(Math.sqrt)],
  };
}

export function kalmanTransforms(variant: KalmanVariant, { tenors, noiseFloor }: ModelDimensions) {
  const factorCount = 2 + variant.curvatures;
  const movingDecays = variant.decay === "fixed" ? 0 : variant.curvatures;
  const size = factorCount + movingDecays;
  const isFull = variant.dynamics === "full";
  return {
    lambda: filled(variant.curvatures - movingDecays, decay),
    mean: [...filled(factorCount, anyNumber), ...filled(movingDecays, logDecay)],
    sigma: filled(variant.sharedNoise ? 1 : tenors.length, atLeast(noiseFloor)),
    transition: isFull ? anyMatrix(size) : [filled(size, persistence)],
    root: isFull ? times(size, (i) => [...filled(i, anyNumber), stateNoise]) : [filled(size, stateNoise)],
  };
}

/** L·L′, from the rows of L up to its diagonal. */
function covarianceFromRoot(root: readonly Vector[]) {
  const padded = root.map((row) => [...row, ...filled(root.length - row.length, 0)]);
  return sandwich(padded, identity(root.length));
}

/** Every sigma point then has the same weight. */
export const equalCentreWeight = (stateSize: number): number => 1 / (2 * stateSize + 1);

export function kalmanFromFree(
  variant: KalmanVariant,
  { tenors }: ModelDimensions,
  { lambda, mean, sigma, transition, root }: Traced<ReturnType<typeof kalmanToFree>>,
): Traced<KalmanParams> {
  const isFull = variant.dynamics === "full";
  return {
    ...(lambda.length > 0 && { lambda }),
    mean,
    sigma: variant.sharedNoise ? filled(tenors.length, firstOf(sigma)) : sigma,
    transition: isFull ? transition : diagonal(firstOf(transition)),
    stateCov: isFull ? covarianceFromRoot(root) : diagonal(firstOf(root).map(square)),
    ...(variant.decay === "unscented" && { centreWeight: equalCentreWeight(mean.length) }),
  };
}

export const kalmanSpace = (variant: KalmanVariant, dimensions: ModelDimensions) =>
  parameterSpace(
    (params: KalmanParams) => kalmanToFree(variant, params),
    kalmanTransforms(variant, dimensions),
    (free) => kalmanFromFree(variant, dimensions, free),
  );

/** The standard deviation of a log decay's change in a year, at the start of a search. */
const DECAY_VOLATILITY = 0.4;

export function kalmanStart(variant: KalmanVariant, context: StartContext, estimate: TwoStepEstimate): KalmanParams {
  const factorCount = 2 + variant.curvatures;
  const decays = estimate.decays.slice(0, variant.curvatures);
  const movingDecays = variant.decay === "fixed" ? [] : decays;

  // A log decay starts out reverting to its mean in about a year.
  const decayPersistences = movingDecays.map(() => 1 - 1 / context.periodsPerYear);
  const decayVariances = movingDecays.map(() => DECAY_VOLATILITY ** 2 / context.periodsPerYear);
  const variances = [...diagonalOf(estimate.stateCov).slice(0, factorCount), ...decayVariances];
  return {
    ...(variant.decay === "fixed" && { lambda: decays }),
    mean: [...estimate.mean.slice(0, factorCount), ...movingDecays.map(Math.log)],
    sigma: variant.sharedNoise ? filled(estimate.sigma.length, rootMeanSquare(estimate.sigma)) : estimate.sigma,
    transition: diagonal([...estimate.persistence.slice(0, factorCount), ...decayPersistences]),
    stateCov: variant.dynamics === "full" ? topLeft(estimate.stateCov, factorCount) : diagonal(variances),
  };
}

/** One state of a model with diagonal dynamics: a Gaussian AR(1). */
export interface Autoregression {
  readonly mean: number;
  readonly persistence: number;
  /** Of its innovation. */
  readonly variance: number;
}

export function autoregressionsOf(params: KalmanParams): Autoregression[] {
  return params.mean.map((mean, i) => ({
    mean,
    persistence: entryAt(params.transition, i, i),
    variance: entryAt(params.stateCov, i, i),
  }));
}

/** A state that is all but switched off. */
const nearlyConstant = (mean: number): Autoregression => ({ mean, persistence: 0.9, variance: 1e-10 });

/** The states that the nested model lacks start nearly constant: a second curvature at 0, a decay at its value. */
export function kalmanFromNested(
  { curvatures }: KalmanVariant,
  partial: Partial<KalmanParams>,
  fresh: KalmanParams,
): KalmanParams {
  const nested = partial as KalmanParams;
  const { lambda, mean, sigma, transition, stateCov } = nested;
  if (mean.length === fresh.mean.length) {
    return { ...fresh, mean, sigma, transition, stateCov, ...(lambda && { lambda }) };
  }

  // A nested model whose decay moves is Nelson-Siegel's, with three factors.
  const nestedStates = autoregressionsOf(nested);
  const nestedFactorCount = lambda ? 2 + lambda.length : 3;
  const nestedFactors = nestedStates.slice(0, nestedFactorCount);
  const nestedLogDecays = lambda?.map((x) => nearlyConstant(Math.log(x))) ?? nestedStates.slice(nestedFactorCount);

  const freshLogDecay = fresh.lambda ? Math.log(lastOf(fresh.lambda)) : lastOf(fresh.mean);
  const factors = [...nestedFactors, nearlyConstant(0)].slice(0, 2 + curvatures);
  const logDecays = [...nestedLogDecays, nearlyConstant(freshLogDecay)].slice(0, curvatures);
  const states = fresh.lambda ? factors : [...factors, ...logDecays];
  return {
    ...(fresh.lambda && { lambda: logDecays.map((state) => Math.exp(state.mean)) }),
    mean: states.map((state) => state.mean),
    sigma,
    transition: diagonal(states.map((state) => state.persistence)),
    stateCov: diagonal(states.map((state) => state.variance)),
  };
}

const eigenvaluesOf = (rows: Rows) => new EigenvalueDecomposition(new Matrix(rows as number[][]));

function isStationary(transition: Rows): boolean {
  const { realEigenvalues, imaginaryEigenvalues } = eigenvaluesOf(transition);
  return !zip(realEigenvalues, imaginaryEigenvalues).some(([real, imaginary]) => Math.hypot(real, imaginary) >= 1);
}

/** Up to rounding. */
function isCovariance(matrix: Rows): boolean {
  const isSymmetric = matrix.every((row, i) => row.every((x, j) => Math.abs(x - entryAt(matrix, j, i)) < 1e-9));
  return isSymmetric && !eigenvaluesOf(matrix).realEigenvalues.some((x) => x < -1e-12);
}

export function whyInvalidKalman({ dynamics }: KalmanVariant, params: KalmanParams): string | undefined {
  const { sigma, lambda, transition, stateCov, centreWeight = 0 } = params;
  const notPositive = whyNotPositive({ sigma, lambda });
  if (notPositive) return notPositive;

  if (dynamics === "diagonal" && !(isDiagonal(transition) && isDiagonal(stateCov))) {
    return "transition and stateCov must be diagonal in this model";
  }
  if (!isStationary(transition)) return "transition must be stationary, with every eigenvalue inside the unit circle";
  if (!isCovariance(stateCov)) return "stateCov must be a covariance matrix: symmetric, with no negative eigenvalue";
  if (centreWeight < 0 || centreWeight >= 1) return "centreWeight must be at least 0 and below 1";
  return undefined;
}
