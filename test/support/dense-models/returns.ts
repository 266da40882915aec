// The ret models.
import { Matrix, solve } from "ml-matrix";
import {
  boundedLogDecay,
  column,
  gaussianLogDensity,
  jacobian,
  loadings,
  minus,
  type QuotedDay,
  quotedDays,
  scalar,
  times,
} from "./algebra.ts";

const PERIOD = 1 / 252;

/** Linear between the quotes, and flat after the last. */
function rateAt({ tenors, y }: QuotedDay, tenor: number): number {
  const rates = y.to1DArray();
  const i = tenors.findLastIndex((quoted) => quoted <= tenor);
  if (i === tenors.length - 1) return rates[i];
  return rates[i] + ((rates[i + 1] - rates[i]) * (tenor - tenors[i])) / (tenors[i + 1] - tenors[i]);
}

function excessReturn(before: QuotedDay, today: QuotedDay, tenor: number): number {
  const logReturn = (tenor + PERIOD) * rateAt(before, tenor + PERIOD) - tenor * rateAt(today, tenor);
  return (logReturn - PERIOD * scalar(before.y)) / tenor;
}

export function* denseReturns({ tenors, params }: any, days: any[]) {
  const { lambda, sigma, omega, alpha, beta, decayPersistence = 0, decayGain = 0 } = params;
  const meanLogDecay = Math.log(lambda[0]);
  const quoted = quotedDays(tenors, days);

  // The first day has no return.
  yield { logLikelihood: 0 };

  let x = meanLogDecay;
  let v = sigma ? sigma[0] ** 2 : omega / (1 - alpha - beta);
  for (const [t, today] of quoted.slice(1).entries()) {
    const before = quoted[t];
    const shared = today.tenors.filter((tenor) => before.tenors.includes(tenor));
    const returns = column(shared.map((tenor) => excessReturn(before, today, tenor)));
    const f = solve(loadings(shared, [Math.exp(x)]), returns);
    const curve = ([logDecay]: number[]) => loadings(shared, [Math.exp(logDecay)]).mmul(f);
    const e = minus(returns, curve([x]));
    yield { logLikelihood: gaussianLogDensity(e, times(Matrix.eye(shared.length), v)) };

    const d = jacobian(curve, [x]);
    const score = e.dot(d) / Math.sqrt(v * d.dot(d) + 1e-30);
    x = boundedLogDecay(meanLogDecay + decayPersistence * (x - meanLogDecay) + decayGain * score);
    if (!sigma) v = omega + (alpha * e.dot(e)) / shared.length + beta * v;
  }
}
