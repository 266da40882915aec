// The nonlinear filters' accuracy against their cost, on Kawakatsu's (2020) design of section 4.2.

import { diagonal, filled, times } from "../../math/autodiff/matrix.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { mean } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { nelsonSiegel } from "../curves/nelson-siegel.ts";
import { addDays } from "../dates/dates.ts";
import { filterDays } from "../models/filter.ts";

const TENORS = [1 / 12, 0.5, 1, 2, 3, 5, 7, 10, 20];
const MEANS = [2.6, -1.8, 11.7, -11.3, 0.97, 0.83];
const PERSISTENCE = 0.9;
const STATE_NOISE = 0.1;
const NOISE = Math.sqrt(1e-5);
export const STATE_NAMES = ["level", "slope", "curvature", "curvature2", "decay", "decay2"];

const FILTERS = [
  { name: "extended", model: "ekf-nss", settings: {} },
  { name: "unscented", model: "ukf-nss", settings: {} },
  { name: "unscented, centre 0.5", model: "ukf-nss", settings: { centreWeight: 0.5 } },
  { name: "99 particles", model: "pf-nss", settings: { particles: 99 } },
  { name: "999 particles", model: "pf-nss", settings: { particles: 999 } },
];

function simulate(days: number, random: Random): { states: number[][]; zeros: ZeroCurve[] } {
  let state = MEANS.map((centre) => centre + (STATE_NOISE * random.normal()) / Math.sqrt(1 - PERSISTENCE ** 2));
  const states = times(days, () => {
    state = state.map((x, k) => MEANS[k]! + PERSISTENCE * (x - MEANS[k]!) + STATE_NOISE * random.normal());
    return state;
  });
  const quote = (truth: number[]) =>
    TENORS.map((tenor) => nelsonSiegel(tenor, truth, truth.slice(4).map(Math.exp)) + NOISE * random.normal());
  return {
    states,
    zeros: states.map((truth, t) => ({
      kind: "zero",
      date: addDays("2000-01-01", t),
      tenors: TENORS,
      rates: quote(truth),
    })),
  };
}

/** `mase` is each state's mean absolute error over that of a random walk; `cost` is time over the extended filter's. */
export function filterStudy(
  { replications, days, seed }: { replications: number; days: number; seed: number },
  elapsed: () => number,
) {
  const params = {
    mean: MEANS,
    sigma: filled(TENORS.length, NOISE),
    transition: diagonal(filled(6, PERSISTENCE)),
    stateCov: diagonal(filled(6, STATE_NOISE ** 2)),
  };
  const random = seededRandom(seed);
  const samples = times(replications, () => simulate(days, random));
  const rows = FILTERS.map(({ name, model, settings }) => {
    const run = (zeros: ZeroCurve[]) =>
      filterDays({ model, tenors: TENORS, params: { ...params, ...settings } }, zeros).days;
    run(samples[0]!.zeros.slice(0, 200));
    const began = elapsed();
    const errors = samples.map(({ states, zeros }) => {
      const filtered = run(zeros).map(({ factors, decays }) => [...factors, ...decays.map(Math.log)]);
      return MEANS.map(
        (_, k) =>
          mean(states.map((truth, t) => Math.abs(filtered[t]![k]! - truth[k]!))) /
          mean(states.slice(1).map((truth, t) => Math.abs(truth[k]! - states[t]![k]!))),
      );
    });
    return { filter: name, mase: MEANS.map((_, k) => mean(errors.map((row) => row[k]!))), cost: elapsed() - began };
  });
  return rows.map((row) => ({ ...row, cost: row.cost / rows[0]!.cost }));
}
