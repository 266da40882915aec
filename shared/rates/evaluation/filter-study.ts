// The nonlinear filters' accuracy against their cost, on Kawakatsu's (2020) design of section 4.2.
import { diagonal, filled, times } from "../../math/autodiff/matrix.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { mean } from "../../math/statistics.ts";
import { firstOf, zip } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { nelsonSiegel } from "../curves/nelson-siegel.ts";
import { addDays } from "../dates/dates.ts";
import { filterDays } from "../models/filter.ts";
import type { ParameterSet } from "../models/types.ts";

/** The true state: Svensson's four factors, and then the logarithms of its two decays. */
export const STATE_NAMES = ["level", "slope", "curvature", "curvature2", "decay", "decay2"];
const STATE_MEANS = [2.6, -1.8, 11.7, -11.3, 0.97, 0.83];
const FACTOR_COUNT = 4;
const PERSISTENCE = 0.9;
const STATE_NOISE = 0.1;
const QUOTE_NOISE = Math.sqrt(1e-5);
const TENORS = [1 / 12, 0.5, 1, 2, 3, 5, 7, 10, 20];
/** A filter runs over these before it is timed, so that its compilation is not. */
const WARM_UP_DAYS = 200;

/** Every filter is given the true parameters. */
const TRUE_PARAMS = {
  mean: STATE_MEANS,
  sigma: filled(TENORS.length, QUOTE_NOISE),
  transition: diagonal(filled(STATE_MEANS.length, PERSISTENCE)),
  stateCov: diagonal(filled(STATE_MEANS.length, STATE_NOISE ** 2)),
};

const FILTERS = [
  { name: "extended", model: "ekf-nss", settings: {} },
  { name: "unscented", model: "ukf-nss", settings: {} },
  { name: "unscented, centre 0.5", model: "ukf-nss", settings: { centreWeight: 0.5 } },
  { name: "99 particles", model: "pf-nss", settings: { particles: 99 } },
  { name: "999 particles", model: "pf-nss", settings: { particles: 999 } },
];

interface Sample {
  /** A row a day. */
  readonly states: readonly number[][];
  readonly zeros: readonly ZeroCurve[];
}

/** `mase` is each state's mean absolute error over that of a random walk; `cost` is time over the extended filter's. */
export function filterStudy(
  { replications, days, seed }: { replications: number; days: number; seed: number },
  now: () => number,
) {
  const random = seededRandom(seed);
  const samples = times(replications, () => simulate(days, random));

  const results = FILTERS.map(({ name, model, settings }) => {
    const parameters = { model, tenors: TENORS, params: { ...TRUE_PARAMS, ...settings } };
    filterDays(parameters, firstOf(samples).zeros.slice(0, WARM_UP_DAYS));
    const startedAt = now();
    const errors = samples.map((sample) => scaledErrors(parameters, sample));
    const mase = STATE_NAMES.map((_, k) => mean(column(errors, k)));
    return { name, mase, time: now() - startedAt };
  });

  const extendedTime = firstOf(results).time;
  return results.map(({ name, mase, time }) => ({ filter: name, mase, cost: time / extendedTime }));
}

/** Each state is an autoregression, which starts from its stationary distribution. */
function simulate(days: number, random: Random): Sample {
  let state = STATE_MEANS.map((centre) => centre + (STATE_NOISE * random.normal()) / Math.sqrt(1 - PERSISTENCE ** 2));
  const states: number[][] = [];
  for (let t = 0; t < days; t++) {
    state = zip(STATE_MEANS, state).map(
      ([centre, value]) => centre + PERSISTENCE * (value - centre) + STATE_NOISE * random.normal(),
    );
    states.push(state);
  }

  const zeros = states.map((truth, t): ZeroCurve => {
    const factors = truth.slice(0, FACTOR_COUNT);
    const decays = truth.slice(FACTOR_COUNT).map(Math.exp);
    const rates = TENORS.map((tenor) => nelsonSiegel(tenor, factors, decays) + QUOTE_NOISE * random.normal());
    return { kind: "zero", date: addDays("2000-01-01", t), tenors: TENORS, rates };
  });
  return { states, zeros };
}

/** By state: the filter's mean absolute error, over the mean absolute change from one day to the next. */
function scaledErrors(parameters: ParameterSet, { states, zeros }: Sample): number[] {
  const estimates = filterDays(parameters, zeros).days.map(({ factors, decays }) => [
    ...factors,
    ...decays.map(Math.log),
  ]);
  return STATE_NAMES.map((_, k) => {
    const truth = column(states, k);
    return meanDistance(column(estimates, k), truth) / meanDistance(truth.slice(1), truth.slice(0, -1));
  });
}

const column = (rows: readonly number[][], k: number): number[] => rows.map((row) => row[k]!);

const meanDistance = (a: readonly number[], b: readonly number[]): number =>
  mean(zip(a, b).map(([x, y]) => Math.abs(x - y)));
