// Forecasts from past origins, scored against what came and against the random walk.

import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { groupBy } from "../../util/collections.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import { toBasisPoints, type Years } from "../curves/units.ts";
import { liveStep, type Stepped } from "../estimation/rolling.ts";
import { defaultForecaster, HISTORY_DAYS } from "../forecasting/default-forecast.ts";
import { type Manner, modelForecaster } from "../forecasting/model-forecast.ts";
import type { Forecaster } from "../forecasting/types.ts";
import { openFilter } from "../models/filter.ts";
import { LOG_2PI } from "../models/state-space/gaussian.ts";
import type { FilterState, ParameterSet } from "../models/types.ts";

export interface Trial extends Manner {
  readonly zeros: readonly ZeroCurve[];
  /** The index of the first origin. */
  readonly first: number;
  readonly horizons: readonly number[];
  readonly tenors: readonly Years[];
  readonly level: number;
  /** Origins are evenly spread, and at most this many. */
  readonly origins: number;
}

const PATHS = 200;
/** A percentage error means nothing at a rate nearer to zero than this. */
const LEAST_RATE = 0.05;

interface Outcome {
  readonly origin: number;
  readonly tenor: Years;
  readonly actual: number;
  readonly error: number;
  readonly walkError: number;
  readonly isCovered: boolean;
  readonly logScore: number;
}

/** The days, stepped with one set of parameters. */
export function* fixedFilter(zeros: readonly ZeroCurve[], parameters: ParameterSet): Generator<Stepped> {
  const filter = openFilter(parameters);
  let state: FilterState | null = null;
  for (const zero of zeros) {
    const stepped = liveStep(filter, state, zero);
    state = stepped.state;
    yield stepped;
  }
}

function scores(outcomes: readonly Outcome[], overlap: number) {
  const of = (field: "error" | "walkError", some = outcomes) => some.map((outcome) => outcome[field]);
  const measures = (field: "error" | "walkError") => ({
    rmse: toBasisPoints(rootMeanSquare(of(field))),
    mae: toBasisPoints(mean(of(field).map(Math.abs))),
    mape:
      100 *
      mean(
        outcomes
          .filter(({ actual }) => Math.abs(actual) >= LEAST_RATE)
          .map((outcome) => Math.abs(outcome[field] / outcome.actual)),
      ),
  });
  const own = measures("error");
  const walk = measures("walkError");
  const byOrigin = [...groupBy(outcomes, ({ origin }) => origin).values()];
  const losses = (field: "error" | "walkError") => byOrigin.map((some) => rootMeanSquare(of(field, some)) ** 2);
  return {
    forecasts: outcomes.length,
    ...own,
    rmseRatio: own.rmse / walk.rmse,
    maeRatio: own.mae / walk.mae,
    mapeRatio: own.mape / walk.mape,
    againstRandomWalk: dieboldMariano(losses("error"), losses("walkError"), overlap),
    coverage: mean(outcomes.map(({ isCovered }) => Number(isCovered))),
    logScore: mean(outcomes.map(({ logScore }) => logScore)),
  };
}

/** `stepped` yields a model's filter after each day; without it, the default forecast is scored. */
export function outOfSample(trial: Trial, stepped?: Iterable<Stepped>) {
  const { zeros, first, horizons, level } = trial;
  const stride = Math.ceil((zeros.length - first) / trial.origins);
  const outcomes = horizons.map((): Outcome[] => []);
  const states = stepped?.[Symbol.iterator]();
  for (const [origin, zero] of zeros.entries()) {
    const today: Stepped | undefined = states?.next().value;
    const within = horizons.filter((horizon) => origin + horizon < zeros.length);
    if (
      origin < first ||
      (origin - first) % stride !== 0 ||
      within.length === 0 ||
      (today && !(today.filter && today.state))
    ) {
      continue;
    }
    const history = zeros.slice(Math.max(0, origin + 1 - HISTORY_DAYS), origin + 1);
    const forecaster: Forecaster = today
      ? modelForecaster({ filter: today.filter!, state: today.state!, today: today.day, history }, trial)
      : defaultForecaster(history);
    const tenors = trial.tenors.filter((tenor) => zero.tenors.includes(tenor));
    for (const [k, step] of forecaster
      .steps({ horizons: within, tenors, level, paths: PATHS, seed: origin })
      .entries()) {
      for (const [i, tenor] of tenors.entries()) {
        const actual = rateAt(zeros[origin + step.horizon]!, tenor);
        if (actual === null) continue;
        const error = actual - step.mean[i]!;
        const deviation = step.deviation[i]!;
        const logScore = -0.5 * (LOG_2PI + (error / deviation) ** 2) - Math.log(deviation);
        const isCovered = actual >= step.lower[i]! && actual <= step.upper[i]!;
        outcomes[k]!.push({
          origin,
          tenor,
          actual,
          error,
          walkError: actual - rateAt(zero, tenor)!,
          isCovered,
          logScore,
        });
      }
    }
  }
  return horizons.map((horizon, k) => {
    const overlap = Math.ceil(horizon / stride) - 1;
    const byTenor = [...groupBy(outcomes[k]!, ({ tenor }) => tenor)].sort(([a], [b]) => a - b);
    return {
      horizon,
      ...scores(outcomes[k]!, overlap),
      byTenor: byTenor.map(([tenor, some]) => ({ tenor, ...scores(some, overlap) })),
    };
  });
}
