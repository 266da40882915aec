// The Kalman family's search space, starts and checks.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import {
  cholesky,
  diagonal,
  diagonalOf,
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
import type { ModelDimensions, StartContext } from "../model.ts";
import {
  anyNumber,
  atLeast,
  decay,
  logDecay,
  parameterSpace,
  persistence,
  square3,
  stateNoise,
} from "../parameter-space.ts";
import type { TwoStepEstimate } from "../two-step-estimate.ts";
import type { Rows } from "../types.ts";
import type { KalmanOptions, KalmanParams } from "./kalman-step.ts";

export type KalmanVariant = KalmanOptions & { readonly sharedNoise?: boolean };

/** Each estimated number once. The state's noise is held as a Cholesky factor. */
export function freeKalman({ dynamics, sharedNoise }: KalmanVariant, params: KalmanParams) {
  const isFull = dynamics === "full";
  return {
    lambda: params.lambda ?? [],
    mean: params.mean,
    sigma: sharedNoise ? params.sigma.slice(0, 1) : params.sigma,
    transition: isFull ? params.transition : [diagonalOf(params.transition)],
    root: isFull ? lowerTriangle(plain(cholesky(params.stateCov))) : [diagonalOf(params.stateCov).map(Math.sqrt)],
  };
}

export function kalmanCoordinates(variant: KalmanVariant, { tenors, noiseFloor }: ModelDimensions) {
  const moving = variant.decay === "fixed" ? 0 : variant.curvatures;
  const size = 2 + variant.curvatures + moving;
  const isFull = variant.dynamics === "full";
  return {
    lambda: filled(variant.curvatures - moving, decay),
    mean: [...filled(size - moving, anyNumber), ...filled(moving, logDecay)],
    sigma: filled(variant.sharedNoise ? 1 : tenors.length, atLeast(noiseFloor)),
    transition: isFull ? square3() : [filled(size, persistence)],
    root: isFull ? times(3, (i) => [...filled(i, anyNumber), stateNoise]) : [filled(size, stateNoise)],
  };
}

export function naturalKalman(
  variant: KalmanVariant,
  { tenors }: ModelDimensions,
  { lambda, mean, sigma, transition, root }: Traced<ReturnType<typeof freeKalman>>,
): Traced<KalmanParams> {
  const isFull = variant.dynamics === "full";
  const padded = (row: Vector) => [...row, ...filled(3 - row.length, 0)];
  return {
    ...(lambda.length > 0 && { lambda }),
    mean,
    sigma: variant.sharedNoise ? filled(tenors.length, sigma[0]!) : sigma,
    transition: isFull ? transition : diagonal(transition[0]!),
    stateCov: isFull ? sandwich(root.map(padded), identity(3)) : diagonal(root[0]!.map(square)),
    ...(variant.decay === "unscented" && { centreWeight: 1 / (2 * mean.length + 1) }),
  };
}

export const kalmanSpace = (variant: KalmanVariant, setting: ModelDimensions) =>
  parameterSpace(
    (params: KalmanParams) => freeKalman(variant, params),
    kalmanCoordinates(variant, setting),
    (free) => naturalKalman(variant, setting, free),
  );

/** Of a log decay, in a year of observations. */
const DECAY_DRIFT = 0.4;

export function kalmanStart(variant: KalmanVariant, clues: StartContext, sketch: TwoStepEstimate): KalmanParams {
  const size = 2 + variant.curvatures;
  const decays = sketch.decays.slice(0, variant.curvatures);
  const moving = variant.decay === "fixed" ? [] : decays;
  const variances = [
    ...diagonalOf(sketch.stateCov).slice(0, size),
    ...moving.map(() => DECAY_DRIFT ** 2 / clues.periodsPerYear),
  ];
  return {
    ...(variant.decay === "fixed" && { lambda: decays }),
    mean: [...sketch.mean.slice(0, size), ...moving.map(Math.log)],
    sigma: variant.sharedNoise ? sketch.sigma.map(() => rootMeanSquare(sketch.sigma)) : sketch.sigma,
    transition: diagonal([...sketch.persistence.slice(0, size), ...moving.map(() => 1 - 1 / clues.periodsPerYear)]),
    stateCov: variant.dynamics === "full" ? topLeft(sketch.stateCov, 3) : diagonal(variances),
  };
}

/** The states that the nested model lacks are all but switched off. */
export function widenKalman(variant: KalmanVariant, nested: Partial<KalmanParams>, fresh: KalmanParams): KalmanParams {
  const { lambda, mean, sigma, transition, stateCov } = nested as KalmanParams;
  if (mean.length === fresh.mean.length) {
    return { ...fresh, mean, sigma, transition, stateCov, ...(lambda && { lambda }) };
  }
  const states = mean.map((m, i) => ({ mean: m, persistence: transition[i]![i]!, variance: stateCov[i]![i]! }));
  const idle = (value: number) => ({ mean: value, persistence: 0.9, variance: 1e-10 });
  const factorCount = lambda ? 2 + lambda.length : 3;
  const factors = [...states.slice(0, factorCount), idle(0)].slice(0, 2 + variant.curvatures);
  const second = idle(fresh.lambda ? Math.log(fresh.lambda.at(-1)!) : fresh.mean.at(-1)!);
  const decays = [...(lambda?.map((x) => idle(Math.log(x))) ?? states.slice(3)), second].slice(0, variant.curvatures);
  const all = fresh.lambda ? factors : [...factors, ...decays];
  return {
    ...(fresh.lambda && { lambda: decays.map((state) => Math.exp(state.mean)) }),
    mean: all.map((state) => state.mean),
    sigma,
    transition: diagonal(all.map((state) => state.persistence)),
    stateCov: diagonal(all.map((state) => state.variance)),
  };
}

export const isDiagonal = (matrix: Rows) => matrix.every((row, i) => row.every((x, j) => i === j || x === 0));

export function kalmanFault({ dynamics }: KalmanVariant, params: KalmanParams): string | undefined {
  const { transition, stateCov, centreWeight = 0 } = params;
  if (dynamics === "diagonal" && !(isDiagonal(transition) && isDiagonal(stateCov))) {
    return "transition and stateCov must be diagonal in this model";
  }
  const eigenvaluesOf = (rows: Rows) => new EigenvalueDecomposition(new Matrix(rows as number[][]));
  const roots = eigenvaluesOf(transition);
  if (roots.realEigenvalues.some((real, i) => Math.hypot(real, roots.imaginaryEigenvalues[i]!) >= 1)) {
    return "transition must be stationary, with every eigenvalue inside the unit circle";
  }
  const isSymmetric = stateCov.every((row, i) => row.every((x, j) => Math.abs(x - stateCov[j]![i]!) < 1e-9));
  if (!isSymmetric || eigenvaluesOf(stateCov).realEigenvalues.some((x) => x < -1e-12)) {
    return "stateCov must be a covariance matrix: symmetric, with no negative eigenvalue";
  }
  return centreWeight >= 0 && centreWeight < 1 ? undefined : "centreWeight must be at least 0 and below 1";
}
