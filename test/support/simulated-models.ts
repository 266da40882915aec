import { diagonal } from "../../shared/math/autodiff/matrix.ts";
import { type Random, seededRandom } from "../../shared/math/random.ts";
import { interpolate } from "../../shared/rates/curves/interpolation.ts";
import { nelsonSiegel } from "../../shared/rates/curves/nelson-siegel.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { drawFrom } from "../../shared/rates/forecasting/simulation.ts";
import { openFilter } from "../../shared/rates/models/filter.ts";

export const SIMULATED_TENORS = [0.5, 1, 2, 3, 5, 7, 10, 30];
const tenors = SIMULATED_TENORS;
const DAYS = 600;

export const simulatedDay = (rates: number[], t: number) => ({
  kind: "zero" as const,
  date: addDays("2001-01-01", t),
  tenors,
  rates,
});

export const ratesFromFactors = (factors: number[]) => tenors.map((tenor) => nelsonSiegel(tenor, factors, [0.6]));

const mean = [5, -2, 2];
const sigma = [0.04, 0.03, 0.03, 0.02, 0.02, 0.03, 0.03, 0.04];
/** What most of the models have in common. */
export const COMMON_TRUTH = { lambda: [0.6], mean, sigma, transition: diagonal([0.95, 0.93, 0.9]) };
const kalman = { ...COMMON_TRUTH, stateCov: diagonal([0.004, 0.006, 0.02]) };
const volatility = { volGain: [0.15], volPersistence: [0.9] };

export const TRUTHS: Record<string, object> = {
  "kf-ns": kalman,
  "ekf-ns": {
    mean: [...mean, Math.log(0.6)],
    sigma,
    transition: diagonal([0.95, 0.93, 0.9, 0.95]),
    stateCov: diagonal([0.004, 0.006, 0.02, 0.002]),
  },
  "kf-garch": { ...kalman, shocks: [{ loading: [2, -1, -2, 0, 2, 1, -1, 0.5], omega: 1e-4, alpha: 0.3, beta: 0.6 }] },
  "gas-t-1tv": { ...COMMON_TRUTH, gain: diagonal([0.8, 0.8, 0.6]), nu: 8, ...volatility },
  "kgas-3f-v": { ...COMMON_TRUTH, penalty: [0.5], ...volatility },
  "sv-t-1tv": { ...kalman, volPersistence: [0.95], volNoise: [0.2] },
  "ret-garch": { lambda: [0.6], omega: 2e-5, alpha: 0.3, beta: 0.5 },
};

/** Each day is drawn from what the true filter expects. */
function fromFilter(model: string, random: Random) {
  const filter = openFilter({ model, tenors, params: TRUTHS[model] as any });
  const days = [simulatedDay(ratesFromFactors(mean), 0)];
  let predictor = filter.predictor!(filter.advance(null, days)!);
  while (days.length < DAYS) {
    const rates = drawFrom(predictor.outlook, random);
    days.push(simulatedDay(rates, days.length));
    predictor = predictor.after(rates);
  }
  return days;
}

function withLatentVolatility(random: Random) {
  let factors = mean;
  let h = 0;
  return Array.from({ length: DAYS }, (_, t) => {
    factors = factors.map(
      (x, k) => mean[k] + kalman.transition[k][k] * (x - mean[k]) + Math.sqrt(kalman.stateCov[k][k]) * random.normal(),
    );
    h = 0.95 * h + 0.2 * random.normal();
    const scale = Math.sqrt((Math.exp(h) * 50) / random.chiSquared(50));
    const rates = ratesFromFactors(factors).map((rate, i) => rate + scale * sigma[i] * random.normal());
    return simulatedDay(rates, t);
  });
}

/** The rates that would give these excess returns after `before`. */
function ratesAfter(before: ReturnType<typeof simulatedDay>, returns: number[]): number[] {
  return tenors.map((tenor, i) => {
    const yesterdaysTenor = tenor + 1 / 252;
    const breakEven = (yesterdaysTenor * interpolate(before, yesterdaysTenor) - before.rates[0] / 252) / tenor;
    return breakEven - returns[i];
  });
}

/** The likelihood counts all 8 residuals, though 3 are fitted away, so draws are scaled to variance v after the fit. */
function withGarchReturns(random: Random) {
  // With σ = 1, this filter's log-likelihood gives the day's sum of squared residuals.
  const probe = openFilter({ model: "ret-ns", tenors, params: { lambda: [0.6], sigma: [1] } });
  const days = [simulatedDay(ratesFromFactors(mean), 0)];
  let v = 1e-4;
  while (days.length < DAYS) {
    const before = days[days.length - 1];
    const noise = tenors.map(() => Math.sqrt((v * 8) / 5) * random.normal());
    const returns = ratesFromFactors(mean.map(() => 0.15 * random.normal())).map((x, i) => x + noise[i]);
    const today = simulatedDay(ratesAfter(before, returns), days.length);
    days.push(today);

    const { logLikelihood } = probe.step(probe.advance(null, [before]), today).day;
    const squares = -2 * logLikelihood - 8 * Math.log(2 * Math.PI);
    v = 2e-5 + (0.3 * squares) / 8 + 0.5 * v;
  }
  return days;
}

/** Days from one of the models in `TRUTHS`. */
export function simulateModel(model: string, seed: number) {
  const random = seededRandom(seed);
  if (model === "sv-t-1tv") return withLatentVolatility(random);
  if (model === "ret-garch") return withGarchReturns(random);
  return fromFilter(model, random);
}
