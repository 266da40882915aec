// The smoother of Rauch, Tung and Striebel (1965).

import { Matrix, solve } from "ml-matrix";
import { mirrored, topLeft } from "../../../math/autodiff/matrix.ts";
import { InputError } from "../../../util/errors.ts";
import type { ZeroCurve } from "../../curves/curve.ts";
import { regressorCount } from "../check-parameters.ts";
import { filterDays, openFilter } from "../filter.ts";
import { filteredDay } from "../filtered-day.ts";
import type { Model } from "../model.ts";
import { modelNamed } from "../registry.ts";
import { Runner } from "../runner.ts";
import type { Filter, FilteredDay, FilterState, ParameterSet, Rows } from "../types.ts";
import { JITTER } from "./gaussian.ts";

/** A predicted state, as `Model.smootherTransition` promises it. */
interface PredictedState {
  readonly mean: readonly number[];
  /** Its lower triangle. */
  readonly covariance: Rows;
}

const matrixOf = (rows: Rows) => new Matrix(rows as number[][]);

/** The factors, followed by the log decays where they move. */
function stateOf({ factors, decays, covariance }: FilteredDay): Matrix {
  return Matrix.columnVector([...factors, ...decays.map(Math.log)].slice(0, covariance.length));
}

/** After each day, the state that is predicted for the next. */
function predictedStates(model: Model, filter: Filter, zeros: readonly ZeroCurve[]): PredictedState[] {
  const runner = new Runner(model, filter.parameters, regressorCount(filter.parameters));
  let state: FilterState | null = null;
  return zeros.map((zero) => {
    state = filter.advance(state, [zero]);
    // One quote starts a Kalman filter, and each of these days has one.
    return runner.shaped<PredictedState>(state!);
  });
}

/** Today's smoothed state (â, V), from its filtered one (a⁺, P⁺) and tomorrow's predicted (a, P) and smoothed ones. */
function smoothedReport(transition: Matrix, today: FilteredDay, predicted: PredictedState, tomorrow: FilteredDay) {
  const size = transition.rows;
  const predictedMean = Matrix.columnVector(predicted.mean.slice(0, size));
  const jitter = Matrix.eye(size).mul(JITTER);
  const predictedCovariance = matrixOf(topLeft(mirrored(predicted.covariance), size)).add(jitter);
  const filteredCovariance = matrixOf(today.covariance);

  // G = P⁺·T′·P⁻¹.
  const gain = solve(predictedCovariance, transition.mmul(filteredCovariance)).transpose();

  // â = a⁺ + G·(â(t+1) − a) and V = P⁺ + G·(V(t+1) − P)·G′.
  const meanRevision = stateOf(tomorrow).sub(predictedMean);
  const covarianceRevision = matrixOf(tomorrow.covariance).sub(predictedCovariance);
  const mean = stateOf(today).add(gain.mmul(meanRevision)).to1DArray();
  const covariance = gain.mmul(covarianceRevision).mmul(gain.transpose()).add(filteredCovariance);

  const factorCount = today.factors.length;
  return {
    factors: mean.slice(0, factorCount),
    decays: size > factorCount ? mean.slice(factorCount).map(Math.exp) : today.decays,
    nextDecays: tomorrow.decays,
    covariance: covariance.to2DArray(),
  };
}

/**
 * Each day's curve rests on later days too, so it describes history and must never feed a backtest.
 * GARCH variances stay as they were filtered.
 */
export function smoothDays(unchecked: ParameterSet, zeros: readonly ZeroCurve[]): FilteredDay[] {
  const model = modelNamed(unchecked.model);
  if (!model.smootherTransition) throw new InputError(`${model.id} has no smoother. Choose a kf, ekf or ukf model.`);
  const filter = openFilter(unchecked);
  const { tenors, params } = filter.parameters;
  const transition = matrixOf(model.smootherTransition(params));

  const quoted = zeros.filter((zero) => zero.tenors.some((tenor) => tenors.includes(tenor)));
  const { days } = filterDays(filter.parameters, quoted);
  const predicted = predictedStates(model, filter, quoted);

  for (let t = days.length - 2; t >= 0; t--) {
    const today = days[t]!;
    const report = smoothedReport(transition, today, predicted[t]!, days[t + 1]!);
    days[t] = filteredDay(quoted[t]!, today.tenors, report, today.logLikelihood, today.volatility);
  }
  return days;
}
