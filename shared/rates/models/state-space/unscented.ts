import {
  apply,
  cholesky,
  identity,
  minus,
  plus,
  sandwich,
  scaled,
  transpose,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { div, type Scalar, sqrt, sub } from "../../../math/autodiff/scalar.ts";
import { type Gaussian, kalmanUpdate, regular } from "./gaussian.ts";

/**
 * Kawakatsu (2020), appendix A. The 2s + 1 points' weighted deviations are the columns of a linear model with
 * standard normal states, whose Kalman update is the unscented one.
 */
export function unscentedUpdate(
  prior: Gaussian,
  curve: (state: Vector) => Vector,
  { values, seen }: Measurement,
  variances: Vector,
  centreWeight: Scalar,
) {
  const size = prior.mean.length;
  const reach = sqrt(div(size, sub(1, centreWeight)));
  const columns = transpose(cholesky(regular(prior.covariance))).map((column) => scaled(column, reach));
  const offsets = [scaled(prior.mean, 0), ...columns, ...columns.map((column) => scaled(column, -1))];
  const weights = offsets.map((_, k) => (k === 0 ? centreWeight : div(sub(1, centreWeight), 2 * size)));
  const curves = offsets.map((offset) => curve(plus(prior.mean, offset)));
  const expected = apply(transpose(curves), weights);

  const spread = (points: readonly Vector[]) => transpose(points.map((point, k) => scaled(point, sqrt(weights[k]!))));
  const jacobian = spread(curves.map((rates) => minus(rates, expected)));
  const update = kalmanUpdate(identity(offsets.length), { errors: minus(values, expected), jacobian, seen, variances });
  return {
    shift: apply(spread(offsets), update.shift),
    covariance: sandwich(spread(offsets), update.covariance),
    logLikelihood: update.logLikelihood,
  };
}
