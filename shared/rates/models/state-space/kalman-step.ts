// α(t+1) = mean + transition·(α(t) − mean) + η and y = Z(α) + ε. Every Kalman model is an option of this one step.

import {
  apply,
  blockDiagonal,
  cholesky,
  diagonal,
  diagonalOf,
  filled,
  identity,
  lowerTriangle,
  type Matrix,
  matrixSum,
  minus,
  mirrored,
  plus,
  product,
  sandwich,
  topLeft,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import { clamp, div, exp, type Scalar, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import type { Years } from "../../curves/units.ts";
import { loadingMatrix, movingCurve } from "../loadings.ts";
import type { CurveRecursion } from "../model.ts";
import type { Rows } from "../types.ts";
import { type Gaussian, kalmanUpdate, regular, stationaryCovariance } from "./gaussian.ts";
import { unscentedUpdate } from "./unscented.ts";

export interface Shock {
  readonly loading: readonly number[];
  readonly omega: number;
  readonly alpha: number;
  readonly beta: number;
  readonly psi?: number;
  readonly phi?: readonly number[];
}

export interface KalmanParams {
  readonly lambda?: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  readonly stateCov: Rows;
  readonly shocks?: readonly Shock[];
  readonly centreWeight?: number;
}

/** How a shock's variance h moves, given the shock's filtered mean and variance. */
export interface VarianceRule {
  first(shock: Traced<Shock>): Scalar;
  next(shock: Traced<Shock>, h: Scalar, filtered: { mean: Scalar; variance: Scalar }, regressors: Vector): Scalar;
}

export interface KalmanOptions {
  readonly curvatures: 1 | 2;
  readonly decay: "fixed" | "extended" | "unscented";
  readonly dynamics: "diagonal" | "full";
  readonly shocks?: { readonly rule: VarianceRule; readonly enter: "quotes" | "factors" };
}

/** The prediction for the coming day: factors, log decays, shocks. */
export interface KalmanState {
  readonly mean: Vector;
  /** Its lower triangle. */
  readonly covariance: Matrix;
  readonly shockVariances: Vector;
}

export const gaussianOf = (state: KalmanState): Gaussian => ({ ...state, covariance: mirrored(state.covariance) });

/** The bounds lie far outside any market, and only keep an exponential finite. */
const decayOf = (logDecay: Scalar) => exp(clamp(logDecay, -15, 15));

export function kalmanStep(
  options: KalmanOptions,
  params: Traced<KalmanParams>,
  tenors: readonly Years[],
): CurveRecursion<KalmanState> {
  const { mean, sigma, shocks = [] } = params;
  const size = mean.length;
  const factorCount = 2 + options.curvatures;
  const restricted = (matrix: Matrix) => (options.dynamics === "full" ? matrix : diagonal(diagonalOf(matrix)));
  const transition = restricted(params.transition);
  const stateCov = restricted(params.stateCov);
  const intercept = minus(mean, apply(transition, mean));
  const entersFactors = options.shocks?.enter === "factors";

  const decaysOf = (state: Vector) => params.lambda ?? state.slice(factorCount, size).map(decayOf);

  function curveAt(state: Vector) {
    if (options.decay !== "fixed") return movingCurve(tenors, state.slice(0, factorCount), decaysOf(state));
    const jacobian = loadingMatrix(tenors, decaysOf(state)).map((row, i) => [
      ...row,
      ...shocks.map(({ loading }) => (entersFactors ? 0 : loading[i]!)),
    ]);
    return { rates: apply(jacobian, state), jacobian };
  }

  /** The noise covariance of the state with its shocks: [[Q + hΓΓ′, hΓ], [hΓ′, h]], where Γ = 0 unless they enter it. */
  function enlarged(covariance: Matrix, shockVariances: Vector): Matrix {
    const entry = mean.map((_, i) => shocks.map(({ loading }) => (entersFactors ? loading[i]! : 0)));
    const fromShocks = sandwich([...entry, ...identity(shocks.length)], diagonal(shockVariances));
    return matrixSum(blockDiagonal(covariance, diagonal(filled(shocks.length, 0))), fromShocks);
  }

  const predicted = (factors: Vector, carried: Matrix, shockVariances: Vector): KalmanState => ({
    mean: [...factors, ...filled(shocks.length, 0)],
    covariance: lowerTriangle(enlarged(matrixSum(carried, stateCov), shockVariances)),
    shockVariances,
  });

  return {
    start() {
      const shockVariances = shocks.map((shock) => options.shocks!.rule.first(shock));
      const stationary =
        options.dynamics === "full"
          ? stationaryCovariance(transition, topLeft(enlarged(stateCov, shockVariances), size))
          : diagonal(diagonalOf(stateCov).map((q, i) => div(q, sub(1, square(transition[i]![i]!)))));
      return predicted(mean, sandwich(transition, stationary), shockVariances);
    },

    step(state, day) {
      const prior = gaussianOf({ ...state, mean: [...state.mean.slice(0, size), ...filled(shocks.length, 0)] });
      const variances = sigma.map(square);
      const { rates, jacobian } = curveAt(prior.mean);
      const { shift, covariance, logLikelihood } =
        options.decay === "unscented"
          ? unscentedUpdate(prior, (point) => curveAt(point).rates, day, variances, params.centreWeight!)
          : kalmanUpdate(prior.covariance, { errors: minus(day.values, rates), jacobian, seen: day.seen, variances });
      const filtered = plus(prior.mean, shift);

      const shockVariances = shocks.map((shock, k) => {
        const moments = { mean: filtered[size + k]!, variance: covariance[size + k]![size + k]! };
        return options.shocks!.rule.next(shock, state.shockVariances[k]!, moments, day.extra);
      });
      const factors = plus(intercept, apply(transition, filtered.slice(0, size)));
      const report = {
        factors: filtered.slice(0, factorCount),
        decays: decaysOf(filtered),
        nextDecays: decaysOf(factors),
        covariance: topLeft(covariance, size),
      };
      const next = predicted(factors, sandwich(transition, report.covariance), shockVariances);
      return { next, logLikelihood, report };
    },

    predict(state) {
      const { rates, jacobian } = curveAt(state.mean);
      const common = product(jacobian, cholesky(regular(mirrored(state.covariance))));
      return { mean: rates, common, noise: sigma, noiseSpread: 0, tailWeight: 0 };
    },
  };
}
