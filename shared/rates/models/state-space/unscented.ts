import {
  apply,
  cholesky,
  identity,
  type Matrix,
  minus,
  plus,
  sandwich,
  scaled,
  transpose,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { div, type Scalar, sqrt, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { type Gaussian, kalmanUpdate, regularised } from "./gaussian.ts";

/**
 * Kawakatsu (2020), appendix A. The 2s + 1 sigma points' weighted deviations are the columns of a linear model with
 * standard normal states, whose Kalman update is the unscented one.
 */
export function unscentedUpdate(
  predicted: Gaussian,
  curve: (state: Vector) => Vector,
  { values, seen }: Traced<Measurement>,
  variances: Vector,
  centreWeight: Scalar,
) {
  // The sigma points are a, and a ± √(s/(1 − w₀)) times each column of √P.
  const size = predicted.mean.length;
  const radius = sqrt(div(size, sub(1, centreWeight)));
  const columns = transpose(cholesky(regularised(predicted.covariance))).map((column) => scaled(column, radius));
  const offsets = [scaled(predicted.mean, 0), ...columns, ...columns.map((column) => scaled(column, -1))];
  const weights = offsets.map((_, k) => (k === 0 ? centreWeight : div(sub(1, centreWeight), 2 * size)));

  // ŷ = Σ wₖ·Z(a + offsetₖ).
  const curves = offsets.map((offset) => curve(plus(predicted.mean, offset)));
  const expected = apply(transpose(curves), weights);

  const weightedColumns = (points: Matrix) => transpose(points.map((point, k) => scaled(point, sqrt(weights[k]!))));
  const jacobian = weightedColumns(curves.map((rates) => minus(rates, expected)));
  const errors = minus(values, expected);
  const update = kalmanUpdate(identity(offsets.length), { errors, jacobian, seen, variances });

  const toState = weightedColumns(offsets);
  return {
    correction: apply(toState, update.correction),
    filteredCovariance: sandwich(toState, update.filteredCovariance),
    logLikelihood: update.logLikelihood,
  };
}
