// The live gas-curve, at whatever tenors the days bring.

import { leaves, type Plain, type Traced } from "../../../../math/autodiff/tree.ts";
import { firstOf, getOrCreate } from "../../../../util/collections.ts";
import type { ZeroCurve } from "../../../curves/curve.ts";
import { logTenor, sameTenors } from "../../../curves/tenor.ts";
import type { Percent, Years } from "../../../curves/units.ts";
import { quotedDay } from "../../quoted-day.ts";
import { Runner } from "../../runner.ts";
import type { Filter, FilteredDay, FilterState, ParameterSet } from "../../types.ts";
import { atTenors, type Followed, follow } from "./followed-tenors.ts";
import type { GasCurveParams } from "./move-covariance.ts";
import { type GasCurvePrediction, type GasCurveReport, type GasCurveState, gasCurveRecursion } from "./step.ts";
import { filledCurve, logJacobian, measurementAt, ownSensitivities, type QuoteOutlook } from "./zero-rates.ts";

interface State extends Followed {
  readonly recursion: FilterState;
}

/** The number of tenors, the tenors, the observations that each has missed, and then the recursion's state. */
const pack = ({ tenors, missed, recursion }: State): FilterState => [tenors.length, ...tenors, ...missed, ...recursion];

function unpack(state: FilterState): State {
  const count = firstOf(state);
  return {
    tenors: state.slice(1, 1 + count),
    missed: state.slice(1 + count, 1 + 2 * count),
    recursion: state.slice(1 + 2 * count),
  };
}

/** The tenors enter as parameters, so the kernel depends only on their number. */
const KERNEL = {
  id: "gas-curve",
  recursion: ({ positions, ...params }: Traced<GasCurveParams & { positions: number[] }>) =>
    gasCurveRecursion(params, positions),
};

/** It has no `predictor`: `defaultForecaster` forecasts from its outlooks. */
export class GasCurveFilter implements Filter {
  readonly parameters: ParameterSet;
  readonly #runners = new Map<string, Runner<GasCurveReport, GasCurvePrediction>>();

  /** The parameters' tenors are only those that they were fitted on. */
  constructor(parameters: ParameterSet) {
    this.parameters = parameters;
  }

  step(packed: FilterState | null, zero: ZeroCurve): { state: FilterState | null; day: FilteredDay } {
    const { state, report } = this.#step(packed && unpack(packed), zero);
    const { tenors } = state;
    const curve = filledCurve(zero, { tenors, rates: report.rates });
    const sensitivities = ownSensitivities(curve);
    const deviations = new Map<Years, Percent>();
    for (const [tenor, sensitivity] of sensitivities) {
      if (zero.tenors.includes(tenor)) continue;
      deviations.set(tenor, sensitivity * Math.sqrt(report.variances[tenors.indexOf(tenor)]!));
    }

    const observed = tenors.filter((tenor) => zero.tenors.includes(tenor));
    const day = {
      ...quotedDay(curve, deviations),
      logLikelihood: packed ? report.logDensity + logJacobian(sensitivities, observed) : 0,
      volatility: this.#outlook(state).volatility,
    };
    return { state: pack(state), day };
  }

  /** The state stays in the kernel for as long as the tenors stay the same. */
  advance(packed: FilterState | null, days: readonly ZeroCurve[]): FilterState | null {
    let state = packed && unpack(packed);
    let next = 0;
    while (next < days.length) {
      let followed = follow(state, days[next]!.tenors);
      const { tenors } = followed;
      const measurements = [measurementAt(tenors, days[next++]!)];
      for (; next < days.length; next++) {
        const after = follow(followed, days[next]!.tenors);
        if (!sameTenors(after.tenors, tenors)) break;
        followed = after;
        measurements.push(measurementAt(tenors, days[next]!));
      }
      const recursion = this.#runner(tenors).advance(this.#recursionAt(state, tenors), measurements)!;
      state = { ...followed, recursion };
    }
    return state && pack(state);
  }

  outlook(packed: FilterState): QuoteOutlook {
    return this.#outlook(unpack(packed));
  }

  /** One after each of these days, filtered from the first. */
  outlooks(days: readonly ZeroCurve[]): QuoteOutlook[] {
    let state: State | null = null;
    return days.map((zero) => {
      state = this.#step(state, zero).state;
      return this.#outlook(state);
    });
  }

  #step(before: State | null, zero: ZeroCurve): { state: State; report: GasCurveReport } {
    const followed = follow(before, zero.tenors);
    const { tenors } = followed;
    // A first day has a quote at each tenor that it brings, so it always starts the recursion.
    const { report, state } = this.#runner(tenors).step(
      this.#recursionAt(before, tenors),
      measurementAt(tenors, zero),
    )!;
    return { state: { ...followed, recursion: state }, report };
  }

  #outlook({ tenors, recursion }: State): QuoteOutlook {
    return { tenors, ...this.#runner(tenors).predict(recursion) };
  }

  #recursionAt(state: State | null, tenors: readonly Years[]): FilterState | null {
    if (!state || sameTenors(state.tenors, tenors)) return state?.recursion ?? null;
    const shaped = this.#runner(state.tenors).shaped<Plain<GasCurveState>>(state.recursion);
    return leaves<number>(atTenors(shaped, state.tenors, tenors));
  }

  #runner(tenors: readonly Years[]) {
    return getOrCreate(this.#runners, String(tenors), () => {
      const params = { ...this.parameters.params, positions: tenors.map(logTenor) };
      return new Runner(KERNEL, { tenors: [...tenors.keys()], params });
    });
  }
}
