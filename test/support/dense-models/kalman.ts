// The kf, ekf and ukf models, with their GARCH shocks as the last states.
import { CholeskyDecomposition, inverse, Matrix, solve } from "ml-matrix";
import {
  column,
  gaussianLogDensity,
  jacobian,
  loadings,
  minus,
  plus,
  quotedDays,
  sandwich,
  symmetrised,
  times,
} from "./algebra.ts";

type Curve = (state: number[]) => Matrix;

function firstShockVariance(model: string, { omega, alpha, beta, psi = 0 }: any): number {
  return model === "kf-egarch" ? Math.exp(omega / (1 - beta)) : omega / (1 - alpha - beta - psi / 2);
}

function nextShockVariance(model: string, shock: any, h: number, m: number, variance: number, z: number[]): number {
  const { omega, alpha, beta, psi = 0, phi } = shock;
  const e2 = m * m + variance;
  if (model === "kf-egarch") {
    const size = Math.sqrt(e2 / h) - Math.sqrt(2 / Math.PI);
    return Math.exp(omega + (alpha * m) / Math.sqrt(h) + psi * size + beta * Math.log(h));
  }
  const response = m < 0 ? alpha + psi : alpha;
  return omega + response * e2 + beta * h + (phi ? phi[0] * z[0] : 0);
}

/** Q, with the shocks at variances h. */
function stateNoise(model: string, { mean, stateCov, shocks = [] }: any, h: number[]): Matrix {
  const size = mean.length + shocks.length;
  const fromShocks = h.map((variance, k) => {
    const entry = Matrix.zeros(size, 1).set(mean.length + k, 0, 1);
    if (model === "kf-factor-garch") entry.setSubMatrix(column(shocks[k].loading), 0, 0);
    return times(entry.mmul(entry.transpose()), variance);
  });
  return plus(Matrix.zeros(size, size).setSubMatrix(stateCov, 0, 0), ...fromShocks);
}

/** vec P = (Id − T⊗T)⁻¹·vec Q. */
function stationaryCovariance(transition: Matrix, noise: Matrix): Matrix {
  const size = transition.rows;
  const system = minus(Matrix.eye(size * size), transition.kroneckerProduct(transition));
  return Matrix.from1DArray(size, size, solve(system, column(noise.to1DArray())).to1DArray());
}

/** The mean and covariance of Z(α), and its covariance with α, by linearising at a. */
function linearMoments(curve: Curve, a: Matrix, p: Matrix) {
  const j = jacobian(curve, a.to1DArray());
  return { expected: curve(a.to1DArray()), covariance: sandwich(j, p), cross: p.mmul(j.transpose()) };
}

/** The same, from sigma points. */
function unscentedMoments(curve: Curve, a: Matrix, p: Matrix, centreWeight: number) {
  const size = a.rows;
  const root = new CholeskyDecomposition(symmetrised(p)).lowerTriangularMatrix;
  const radius = Math.sqrt(size / (1 - centreWeight));
  const columns = Array.from({ length: size }, (_, k) => times(root.getColumnVector(k), radius));
  const offsets = [times(a, 0), ...columns, ...columns.map((offset) => times(offset, -1))];
  const weightOf = (k: number) => (k === 0 ? centreWeight : (1 - centreWeight) / (2 * size));
  const average = (term: (k: number) => Matrix) => plus(...offsets.map((_, k) => times(term(k), weightOf(k))));

  const curves = offsets.map((offset) => curve(plus(a, offset).to1DArray()));
  const expected = average((k) => curves[k]);
  const deviations = curves.map((rates) => minus(rates, expected));
  return {
    expected,
    covariance: average((k) => deviations[k].mmul(deviations[k].transpose())),
    cross: average((k) => offsets[k].mmul(deviations[k].transpose())),
  };
}

export function* denseKalman({ model, tenors, params }: any, days: any[]) {
  const { lambda, sigma, shocks = [], centreWeight } = params;
  const size = params.mean.length;
  const factorCount = lambda ? size : size / 2 + 1;
  const shocksInQuotes: any[] = model === "kf-factor-garch" ? [] : shocks;
  const mean = column([...params.mean, ...shocks.map(() => 0)]);
  const transition = Matrix.zeros(mean.rows, mean.rows).setSubMatrix(params.transition, 0, 0);

  let h: number[] = shocks.map((shock: any) => firstShockVariance(model, shock));
  let a = mean;
  let p = stationaryCovariance(transition, stateNoise(model, params, h));
  for (const day of quotedDays(tenors, days)) {
    const curve: Curve = (state) => {
      const decays = lambda ?? state.slice(factorCount).map(Math.exp);
      const fromFactors = loadings(day.tenors, decays).mmul(column(state.slice(0, factorCount)));
      const fromShocks = shocksInQuotes.map(({ loading }, k) => times(column(day.pick(loading)), state[size + k]));
      return plus(fromFactors, ...fromShocks);
    };
    const moments =
      centreWeight === undefined ? linearMoments(curve, a, p) : unscentedMoments(curve, a, p, centreWeight);

    const v = minus(day.y, moments.expected);
    const f = plus(moments.covariance, Matrix.diag(day.pick(sigma).map((s) => s * s)));
    const gain = moments.cross.mmul(inverse(f));
    const filteredMean = plus(a, gain.mmul(v));
    const filteredCovariance = minus(p, sandwich(gain, f));
    yield { logLikelihood: gaussianLogDensity(v, f), factors: filteredMean.to1DArray().slice(0, factorCount) };

    h = h.map((before, k) => {
      const m = filteredMean.get(size + k, 0);
      const variance = filteredCovariance.get(size + k, size + k);
      return nextShockVariance(model, shocks[k], before, m, variance, day.regressors);
    });
    a = plus(mean, transition.mmul(minus(filteredMean, mean)));
    p = plus(sandwich(transition, filteredCovariance), stateNoise(model, params, h));
  }
}
