// The models against twelve known truths, on the design of Koopman, Lucas and Zamojski (2017), section 4.

import { apply, cholesky, minus, plus } from "../../math/autodiff/matrix.ts";
import { plain } from "../../math/autodiff/tree.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { nelsonSiegel } from "../curves/nelson-siegel.ts";
import { toBasisPoints } from "../curves/units.ts";
import type { Fit } from "../estimation/fit.ts";
import { variancesOf } from "../models/runner.ts";
import type { KalmanParams } from "../models/state-space/kalman-step.ts";
import { fixedFilter } from "./out-of-sample.ts";

interface Truth {
  readonly name: string;
  /** The factors and volatilities follow the paths filtered from the base curve, or are drawn. */
  readonly paths: "filtered" | "drawn";
  readonly volatility: "constant" | "shared" | "own";
  readonly degrees: number | null;
  readonly correlation: number;
}

const truth = (
  name: string,
  paths: Truth["paths"],
  volatility: Truth["volatility"],
  degrees: number | null,
  correlation = 0,
): Truth => ({
  name: name.replace("*", degrees ? `t${degrees}` : "n"),
  paths,
  volatility,
  degrees,
  correlation,
});

export const TRUTHS: readonly Truth[] = [
  ...[30, null].flatMap((nu) => [
    truth("det-*-ptv-c", "filtered", "own", nu, 0.35),
    truth("det-*-ptv", "filtered", "own", nu),
    truth("det-*-1tv", "filtered", "shared", nu),
  ]),
  ...[30, 50, null].flatMap((nu) => [
    truth("sto-*-1tv", "drawn", "shared", nu),
    truth("sto-*-1c", "drawn", "constant", nu),
  ]),
];

const GAS = ["1c", "pc", "1tv", "ptv", "ptv-c"].flatMap((noise) => [`gas-n-${noise}`, `gas-t-${noise}`]);
export const THIRTEEN_MODELS = ["kf-1c", "kf-pc", "sv-t-1tv", ...GAS];
const HELD_OUT = 50;
const VOLATILITY = { persistence: 0.98, noise: 0.15 };

type Fitter = (model: string, days: readonly ZeroCurve[]) => Promise<Fit>;

async function baseOf(zeros: readonly ZeroCurve[], fit: Fitter) {
  const kalman = await fit("kf-pc", zeros);
  const gas = await fit("gas-t-ptv", zeros);
  const filtered = [...fixedFilter(zeros, gas)].filter(({ filter, state }) => filter && state);
  const days = filtered.map(({ day, filter, state }) => ({
    ...day,
    scales: variancesOf(filter!.predictor!(state!).outlook).map(Math.sqrt),
  }));
  const usual = gas.tenors.map((_, i) => rootMeanSquare(days.map(({ scales }) => scales[i]!)));
  return { tenors: gas.tenors, kalman: kalman.params as unknown as KalmanParams, days, usual };
}

function simulate(
  { tenors, kalman, days, usual }: Awaited<ReturnType<typeof baseOf>>,
  { paths, volatility, degrees, correlation }: Truth,
  random: Random,
) {
  const root = cholesky(kalman.stateCov);
  let drawn = days[0]!.factors;
  let logVariance = 0;
  return days.map(({ date, factors, decays, scales }) => {
    drawn = plain(
      plus(
        plus(kalman.mean, apply(kalman.transition, minus(drawn, kalman.mean))),
        apply(
          root,
          drawn.map(() => random.normal()),
        ),
      ),
    );
    logVariance = VOLATILITY.persistence * logVariance + VOLATILITY.noise * random.normal();
    const curve = tenors.map((tenor) =>
      paths === "drawn" ? nelsonSiegel(tenor, drawn, kalman.lambda!) : nelsonSiegel(tenor, factors, decays),
    );
    const shared = paths === "drawn" ? Math.exp(logVariance / 2) : rootMeanSquare(scales) / rootMeanSquare(usual);
    const sizes = {
      constant: usual.map(() => rootMeanSquare(usual)),
      shared: usual.map((s) => s * shared),
      own: scales,
    }[volatility];
    const tail = degrees ? Math.sqrt(degrees / random.chiSquared(degrees)) : 1;
    const common = Math.sqrt(correlation) * random.normal();
    const rates = curve.map(
      (rate, i) => rate + tail * sizes[i]! * (common + Math.sqrt(1 - correlation) * random.normal()),
    );
    return { curve, zero: { kind: "zero", date, tenors, rates } as ZeroCurve };
  });
}

/** Errors are from the true curve, in bp: of the filtered curve in sample, and of one-step predictions of the last 50 days. */
export async function modelStudy(
  zeros: readonly ZeroCurve[],
  options: { replications: number; seed: number; models: readonly string[]; truths: readonly Truth[] },
  fit: Fitter,
) {
  const base = await baseOf(zeros, fit);
  const random = seededRandom(options.seed);
  const rows = [];
  for (const truth of options.truths) {
    const results = options.models.map((): number[][] => []);
    for (let n = 0; n < options.replications; n++) {
      const sample = simulate(base, truth, random);
      const all = sample.map(({ zero }) => zero);
      const end = sample.length - HELD_OUT;
      const training = all.slice(0, end);
      for (const [k, model] of options.models.entries()) {
        const fitted = await fit(model, training);
        const stepped = [...fixedFilter(all, fitted)];
        const miss = (rates: readonly number[], t: number) =>
          rates.map((rate, i) => toBasisPoints(rate - sample[t]!.curve[i]!));
        const filtered = stepped.slice(0, end).flatMap(({ day }, t) => miss(day.fitted, t));
        const predicted = stepped
          .slice(end - 1, -1)
          .flatMap(({ filter, state }, t) => miss(filter!.predictor!(state!).outlook.mean, end + t));
        results[k]!.push([fitted.aic / end, rootMeanSquare(filtered), rootMeanSquare(predicted)]);
      }
    }
    const average = (k: number, field: number) => mean(results[k]!.map((result) => result[field]!));
    rows.push(
      ...options.models.map((model, k) => ({
        truth: truth.name,
        model,
        aicPerDay: average(k, 0),
        inSampleRmse: average(k, 1),
        outOfSampleRmse: average(k, 2),
      })),
    );
  }
  return rows;
}
