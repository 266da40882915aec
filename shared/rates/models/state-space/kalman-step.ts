// α(t+1) = mean + transition·(α(t) − mean) + η and y = Z(α) + ε. Every Kalman model is an option of this one step.
// The state α lists the factors, then the log decays if they move, then the GARCH shocks if there are any.

import {
  apply,
  blockDiagonal,
  diagonal,
  diagonalOf,
  entryAt,
  filled,
  identity,
  lowerTriangle,
  type Matrix,
  matrixSum,
  minus,
  mirrored,
  plus,
  sandwich,
  times,
  topLeft,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { div, exp, type Scalar, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { zip } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import { loadingMatrix, movingCurve } from "../loadings.ts";
import type { CurveRecursion } from "../model.ts";
import type { PredictiveDistribution, Rows } from "../types.ts";
import { boundedExponent, commonLoadings, type Gaussian, kalmanUpdate, stationaryCovariance } from "./gaussian.ts";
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
  /** Absent where the decays move, and so belong to the state. */
  readonly lambda?: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  readonly stateCov: Rows;
  readonly shocks?: readonly Shock[];
  /** The unscented filter's weight on its central sigma point. */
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

/** The predicted state for the coming day. It is stored in the order of these keys, sorted. */
export interface KalmanState {
  readonly mean: Vector;
  /** Its lower triangle. */
  readonly covariance: Matrix;
  readonly shockVariances: Vector;
}

export const kalmanStep = (
  options: KalmanOptions,
  params: Traced<KalmanParams>,
  tenors: readonly Years[],
): CurveRecursion<KalmanState> => new KalmanRecursion(options, params, tenors);

class KalmanRecursion implements CurveRecursion<KalmanState> {
  readonly #options: KalmanOptions;
  readonly #params: Traced<KalmanParams>;
  readonly #tenors: readonly Years[];
  readonly #shocks: Traced<readonly Shock[]>;
  readonly #factorCount: number;
  /** Of the state without its shocks. */
  readonly #size: number;
  readonly #transition: Matrix;
  readonly #stateCov: Matrix;
  readonly #intercept: Vector;

  constructor(options: KalmanOptions, params: Traced<KalmanParams>, tenors: readonly Years[]) {
    // Zeros that are constants, not parameters, fold away in the trace.
    const restricted = (matrix: Matrix) => (options.dynamics === "full" ? matrix : diagonal(diagonalOf(matrix)));
    this.#options = options;
    this.#params = params;
    this.#tenors = tenors;
    this.#shocks = params.shocks ?? [];
    this.#factorCount = 2 + options.curvatures;
    this.#size = params.mean.length;
    this.#transition = restricted(params.transition);
    this.#stateCov = restricted(params.stateCov);
    this.#intercept = minus(params.mean, apply(this.#transition, params.mean));
  }

  /** The stationary distribution. */
  start(): KalmanState {
    const rule = this.#options.shocks?.rule;
    const shockVariances = rule ? this.#shocks.map((shock) => rule.first(shock)) : [];
    const stationary = this.#stationaryCovariance(shockVariances);
    return this.#predictedState(this.#params.mean, stationary, shockVariances);
  }

  step(state: KalmanState, day: Traced<Measurement>) {
    // Update: from the predicted state (a, P) to the filtered one (a⁺, P⁺).
    const predicted = { mean: this.#withZeroShocks(state.mean), covariance: mirrored(state.covariance) };
    const { correction, filteredCovariance, logLikelihood } = this.#update(predicted, day);
    const filtered = { mean: plus(predicted.mean, correction), covariance: filteredCovariance };

    // Predict: a ← c + T·a⁺ and P ← T·P⁺·T′ + Q.
    const shockVariances = this.#nextShockVariances(state.shockVariances, filtered, day.extra);
    const nextMean = plus(this.#intercept, apply(this.#transition, filtered.mean.slice(0, this.#size)));
    const report = {
      factors: filtered.mean.slice(0, this.#factorCount),
      decays: this.#decaysOf(filtered.mean),
      nextDecays: this.#decaysOf(nextMean),
      covariance: topLeft(filtered.covariance, this.#size),
    };
    const next = this.#predictedState(nextMean, report.covariance, shockVariances);
    return { next, logLikelihood, report };
  }

  predict(state: KalmanState): Traced<PredictiveDistribution> {
    const { rates, jacobian } = this.#curveAt(state.mean);
    const common = commonLoadings(jacobian, mirrored(state.covariance));
    return { mean: rates, common, noise: this.#params.sigma, noiseSpread: 0, tailWeight: 0 };
  }

  #update(predicted: Gaussian, day: Traced<Measurement>) {
    const { sigma, centreWeight = 0 } = this.#params;
    const variances = sigma.map(square);
    const { rates, jacobian } = this.#curveAt(predicted.mean);
    if (this.#options.decay === "unscented") {
      return unscentedUpdate(predicted, (point) => this.#curveAt(point).rates, day, variances, centreWeight);
    }
    const errors = minus(day.values, rates);
    return kalmanUpdate(predicted.covariance, { errors, jacobian, seen: day.seen, variances });
  }

  #decaysOf(state: Vector): Vector {
    const logDecays = state.slice(this.#factorCount, this.#size);
    return this.#params.lambda ?? logDecays.map((logDecay) => exp(boundedExponent(logDecay)));
  }

  /** Z(α), and its Jacobian J. */
  #curveAt(state: Vector): { rates: Vector; jacobian: Matrix } {
    const decays = this.#decaysOf(state);
    if (this.#options.decay !== "fixed") return movingCurve(this.#tenors, state.slice(0, this.#factorCount), decays);

    const loadings = loadingMatrix(this.#tenors, decays);
    const jacobian = loadings.map((row, i) => [...row, ...this.#shockLoadings("quotes", i)]);
    return { rates: apply(jacobian, state), jacobian };
  }

  /** How each shock moves the i-th quote, or the i-th factor. */
  #shockLoadings(target: "quotes" | "factors", i: number): Vector {
    const isTarget = this.#options.shocks?.enter === target;
    return this.#shocks.map(({ loading }) => (isTarget ? loading[i]! : 0));
  }

  /** A shock is white noise, so its prediction is always 0. */
  #withZeroShocks(mean: Vector): Vector {
    return [...mean.slice(0, this.#size), ...filled(this.#shocks.length, 0)];
  }

  /** [[P + hΓΓ′, hΓ], [hΓ′, h]], where Γ = 0 unless the shocks enter the factors. */
  #withShockVariances(covariance: Matrix, shockVariances: Vector): Matrix {
    const count = this.#shocks.length;
    const gamma = times(this.#size, (i) => this.#shockLoadings("factors", i));
    const fromShocks = sandwich([...gamma, ...identity(count)], diagonal(shockVariances));
    return matrixSum(blockDiagonal(covariance, diagonal(filled(count, 0))), fromShocks);
  }

  #nextShockVariances(variances: Vector, filtered: Gaussian, regressors: Vector): Vector {
    const rule = this.#options.shocks?.rule;
    if (!rule) return [];
    return this.#shocks.map((shock, k) => {
      const at = this.#size + k;
      const moments = { mean: filtered.mean[at]!, variance: entryAt(filtered.covariance, at, at) };
      return rule.next(shock, variances[k]!, moments, regressors);
    });
  }

  /** The P that solves P = T·P·T′ + Q. For independent states, Pᵢᵢ = Qᵢᵢ/(1 − Tᵢᵢ²). */
  #stationaryCovariance(shockVariances: Vector): Matrix {
    if (this.#options.dynamics === "full") {
      const noise = topLeft(this.#withShockVariances(this.#stateCov, shockVariances), this.#size);
      return stationaryCovariance(this.#transition, noise);
    }
    const states = zip(diagonalOf(this.#stateCov), diagonalOf(this.#transition));
    return diagonal(states.map(([variance, persistence]) => div(variance, sub(1, square(persistence)))));
  }

  /** Tomorrow's predicted state, from its mean and today's filtered covariance. */
  #predictedState(mean: Vector, filteredCovariance: Matrix, shockVariances: Vector): KalmanState {
    const covariance = matrixSum(sandwich(this.#transition, filteredCovariance), this.#stateCov);
    return {
      mean: this.#withZeroShocks(mean),
      covariance: lowerTriangle(this.#withShockVariances(covariance, shockVariances)),
      shockVariances,
    };
  }
}
