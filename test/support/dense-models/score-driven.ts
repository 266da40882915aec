// The gas models.
import { determinant, inverse, Matrix, solve } from "ml-matrix";
import {
  clamp,
  column,
  gaussianLogDensity,
  loadings,
  minus,
  plus,
  quotedDays,
  sandwich,
  scalar,
  times,
} from "./algebra.ts";

function logGamma(x: number): number {
  if (x < 200) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x ** 3);
}

/** Given k = e′Σ⁻¹e. */
function studentLogDensity(nu: number, k: number, scale: Matrix): number {
  const p = scale.rows;
  const constant = logGamma((nu + p) / 2) - logGamma(nu / 2) - (p / 2) * Math.log(nu * Math.PI);
  return constant - Math.log(determinant(scale)) / 2 - ((nu + p) / 2) * Math.log(1 + k / nu);
}

/** A matrix with `own` on its diagonal and `cross` everywhere else, times x. */
const pooled = (own: number[], cross: number, x: number[]) =>
  own.map((diagonal, i) => x.reduce((sum, value, j) => sum + (i === j ? diagonal : cross) * value, 0));

/** I⁻¹∇ for an h at each quoted tenor. */
function tenorScores(e: Matrix, precision: Matrix, r: Matrix, w: number, g: number): number[] {
  const p = e.rows;
  const weighted = precision.mmul(e);
  const gradient = e.to1DArray().map((error, i) => (w * error * weighted.get(i, 0) - 1) / 2);
  const own = times(plus(Matrix.eye(p), Matrix.mul(r, inverse(r))), g / 4);
  const information = plus(own, times(Matrix.ones(p, p), (g - 1) / 4));
  return solve(information, column(gradient)).to1DArray();
}

export function* denseScoreDriven({ tenors, params }: any, days: any[]) {
  const { lambda, sigma, nu, rho = 0 } = params;
  const { volGain = [], volPersistence = [], volGainCross = 0, volPersistenceCross = 0 } = params;
  const isByTenor = volGain.length > 1;
  const mean = column(params.mean);
  const transition = new Matrix(params.transition);
  const gain = new Matrix(params.gain);

  let f: Matrix | undefined;
  let h: number[] = volGain.map(() => 0);
  for (const { indices, tenors: quoted, y } of quotedDays(tenors, days)) {
    const design = loadings(quoted, lambda);
    const p = quoted.length;
    f ??= solve(design, y);

    const r = plus(times(Matrix.ones(p, p), rho), times(Matrix.eye(p), 1 - rho));
    const logVarianceAt = (i: number) => h[isByTenor ? i : 0] ?? 0;
    const scale = sandwich(Matrix.diag(indices.map((i) => sigma[i] * Math.exp(logVarianceAt(i) / 2))), r);
    const precision = inverse(scale);
    const e = minus(y, design.mmul(f));
    const k = scalar(sandwich(e.transpose(), precision));
    const d = solve(sandwich(design.transpose(), precision), design.transpose().mmul(precision).mmul(e));
    const logLikelihood = nu ? studentLogDensity(nu, k, scale) : gaussianLogDensity(e, scale);
    yield { logLikelihood, factors: plus(f, d).to1DArray() };

    const w = nu ? (nu + p) / (nu + k) : 1;
    const g = nu ? (nu + p) / (nu + p + 2) : 1;
    f = plus(mean, transition.mmul(minus(f, mean)), times(gain.mmul(d), w / g));

    const sharedInformation = nu ? (p * nu) / (2 * (nu + p + 2)) : p / 2;
    const byTenor = tenorScores(e, precision, r, w, g);
    const scores = isByTenor
      ? h.map((_, i) => byTenor[indices.indexOf(i)] ?? 0)
      : [(w * k - p) / 2 / sharedInformation];
    const steps = pooled(volGain, volGainCross, scores);
    h = pooled(volPersistence, volPersistenceCross, h).map((carried, i) => clamp(carried + steps[i], -15, 15));
  }
}
