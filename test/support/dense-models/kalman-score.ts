// The kgas models.
import { inverse, Matrix, solve } from "ml-matrix";
import {
  boundedLogDecay,
  clamp,
  column,
  gaussianLogDensity,
  jacobian,
  loadings,
  minus,
  plus,
  type QuotedDay,
  quotedDays,
  sandwich,
  scalar,
  symmetrised,
  times,
} from "./algebra.ts";

/** S = blockdiag(penalty₀·M[factors], penalty₁·M[decay])⁻¹. */
function scoreScaling(m: Matrix, penalty: number[]): Matrix {
  const blocks = Matrix.zeros(m.rows, m.rows).setSubMatrix(times(m.subMatrix(0, 2, 0, 2), penalty[0]), 0, 0);
  if (m.rows > 3) blocks.set(3, 3, penalty[1] * (m.get(3, 3) + 1e-8));
  return inverse(blocks);
}

export function* denseKalmanScore({ tenors, params }: any, days: any[]) {
  const { lambda, sigma, penalty, volGain = [0], volPersistence = [0] } = params;
  const mean = column(params.mean);
  const transition = new Matrix(params.transition);
  const decaysOf = (state: number[]) => lambda ?? [Math.exp(boundedLogDecay(state[3]))];

  function firstState({ tenors: quoted, y }: QuotedDay): Matrix {
    const factors = solve(loadings(quoted, decaysOf(params.mean)), y).to1DArray();
    return column([...factors, ...params.mean.slice(3)]);
  }

  let a: Matrix | undefined;
  let p = times(Matrix.eye(mean.rows), 0.01);
  let h = 0;
  for (const day of quotedDays(tenors, days)) {
    const curve = (state: number[]) => loadings(day.tenors, decaysOf(state)).mmul(column(state.slice(0, 3)));
    a ??= firstState(day);

    const j = jacobian(curve, a.to1DArray());
    const v = minus(day.y, curve(a.to1DArray()));
    const f = plus(sandwich(j, p), Matrix.diag(day.pick(sigma).map((s) => Math.exp(h) * s * s)));
    const weigh = j.transpose().mmul(inverse(f));
    const m = weigh.mmul(j);
    const filteredMean = plus(a, p.mmul(weigh).mmul(v));
    const filteredCovariance = minus(p, sandwich(p, m));
    yield { logLikelihood: gaussianLogDensity(v, f), factors: filteredMean.to1DArray().slice(0, 3) };

    const s = scoreScaling(m, penalty);
    const residuals = minus(day.y, curve(filteredMean.to1DArray()));
    a = plus(mean, transition.mmul(minus(filteredMean, mean)), s.mmul(weigh).mmul(residuals));
    if (!lambda) a.set(3, 0, boundedLogDecay(a.get(3, 0)));
    // The penalty would multiply any rounding asymmetry each day.
    p = symmetrised(plus(sandwich(transition, filteredCovariance), sandwich(s.mmul(m), filteredCovariance)));

    const distance = scalar(sandwich(v.transpose(), inverse(f)));
    h = clamp(volPersistence[0] * h + volGain[0] * (distance / day.tenors.length - 1), -15, 15);
  }
}
