import { Matrix, solve } from "ml-matrix";
import { mirrored, topLeft } from "../../../math/autodiff/matrix.ts";
import { InputError } from "../../../util/errors.ts";
import type { ZeroCurve } from "../../curves/curve.ts";
import { filterDays, openFilter } from "../filter.ts";
import { filteredDay } from "../filtered-day.ts";
import { modelNamed } from "../registry.ts";
import { Runner, regressorCount } from "../runner.ts";
import type { FilteredDay, FilterState, ParameterSet, Rows } from "../types.ts";
import type { KalmanParams } from "./kalman-step.ts";

const matrixOf = (rows: Rows) => new Matrix(rows as number[][]);
const stateOf = (day: FilteredDay) =>
  Matrix.columnVector([...day.factors, ...day.decays.map(Math.log)].slice(0, day.covariance.length));

/**
 * Rauch, Tung and Striebel (1965). Each day's curve then rests on later days too, so it describes history and must
 * never feed a backtest. GARCH variances stay as they were filtered.
 */
export function smoothDays(unchecked: ParameterSet, zeros: readonly ZeroCurve[]): FilteredDay[] {
  const model = modelNamed(unchecked.model);
  if (!["Kalman", "Moving decay", "GARCH"].includes(model.family) || model.open) {
    throw new InputError(`${model.id} has no smoother. Choose a kf, ekf or ukf model.`);
  }
  const filter = openFilter(unchecked);
  const { parameters } = filter;
  const runner = new Runner(model, parameters, regressorCount(parameters.params));
  const transition = matrixOf((parameters.params as unknown as KalmanParams).transition);
  const steps = zeros.filter((zero) => zero.tenors.some((tenor) => parameters.tenors.includes(tenor)));
  const { days } = filterDays(parameters, steps);
  let state: FilterState | null = null;
  const predictions = steps.map((zero) => {
    state = filter.advance(state, [zero]);
    return runner.shaped<{ mean: number[]; covariance: Rows }>(state!);
  });

  for (let t = days.length - 2; t >= 0; t--) {
    const today = days[t]!;
    const later = days[t + 1]!;
    const size = transition.rows;
    const predicted = matrixOf(topLeft(mirrored(predictions[t]!.covariance), size)).add(Matrix.eye(size).mul(1e-30));
    const gain = solve(predicted, transition.mmul(matrixOf(today.covariance))).transpose();
    const surprise = stateOf(later).sub(Matrix.columnVector(predictions[t]!.mean.slice(0, size)));
    const mean = stateOf(today).add(gain.mmul(surprise)).to1DArray();
    const narrowing = gain.mmul(matrixOf(later.covariance).sub(predicted)).mmul(gain.transpose());
    const count = today.factors.length;
    const report = {
      factors: mean.slice(0, count),
      decays: size > count ? mean.slice(count).map(Math.exp) : today.decays,
      nextDecays: later.decays,
      covariance: narrowing.add(matrixOf(today.covariance)).to2DArray(),
    };
    days[t] = filteredDay(steps[t]!, today.tenors, report, today.logLikelihood, today.volatility);
  }
  return days;
}
