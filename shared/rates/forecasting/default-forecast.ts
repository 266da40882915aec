// Today's curve, with bands from gas-curve's covariance and the curve's own past moves.

import { seededRandom } from "../../math/random.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { GasCurveFilter } from "../models/families/gas-curve/filter.ts";
import { UNFITTED_GAS_CURVE } from "../models/families/gas-curve/model.ts";
import { type QuoteOutlook, zeroOutlook } from "../models/families/gas-curve/zero-rates.ts";
import { MoveBands } from "./move-bands.ts";
import { positionHistory } from "./position-history.ts";
import type { Forecaster, ForecastRequest, ForecastStep, Path } from "./types.ts";

export const HISTORY_DAYS = 1000;
const LEAST_FORECAST_DAYS = 30;

/**
 * A rate that is quieter than the rest of its curve is being held by policy, and when policy changes it moves for
 * months in one direction. No history of a few years shows that. So from `after` on, its band grows toward a multiple
 * that rises with how quiet it has been. The other rates revert a little, and theirs shrink to `least`.
 */
const LONG_RUN = { after: 0.2, least: 0.88, power: 2.4, mostQuietness: 2.4 };

interface RateForecast {
  readonly rate: Percent;
  readonly bands: MoveBands;
  /** The factor on its band, so many observations ahead. */
  longRunFactor(horizon: number): number;
}

/**
 * No model has beaten the random walk's mean on the curves tried, so this is what `forecast` gives unless one is named.
 * `today` is the last day's curve as it is served, with its missing quotes filled.
 */
export function defaultForecaster(
  days: readonly ZeroCurve[],
  today: ZeroCurve,
  parameters = UNFITTED_GAS_CURVE,
): Forecaster {
  const history = days.slice(-HISTORY_DAYS);
  return forecasterFrom(new GasCurveFilter(parameters).outlooks(history), history.with(-1, today));
}

/** `outlooks` are gas-curve's, one after each day of the history. */
export function forecasterFrom(outlooks: readonly QuoteOutlook[], history: readonly ZeroCurve[]): Forecaster {
  if (history.length < LEAST_FORECAST_DAYS) {
    throw new InputError(`A forecast needs ${LEAST_FORECAST_DAYS} days of history, and there are ${history.length}.`);
  }
  return {
    method: "random walk with filtered volatility",
    steps: (request) => randomWalkSteps(rateForecasts(outlooks, history, request.tenors), request),
    paths: (request) => resampledPaths(rateForecasts(outlooks, history, request.tenors), request),
  };
}

function rateForecasts(
  outlooks: readonly QuoteOutlook[],
  history: readonly ZeroCurve[],
  tenors: readonly Years[],
): RateForecast[] {
  const periods = periodsPerYear(history);
  const curveDeviation = rootMeanSquare(outlooks.map(({ volatility }) => volatility));
  const { rates, exposures } = zeroOutlook(lastOf(outlooks), lastOf(history), tenors);

  return exposures.map((exposure, i) => {
    const bands = new MoveBands(positionHistory(outlooks, exposure), periods);
    const quietness = Math.min(Math.max(1, curveDeviation / bands.usualDeviation), LONG_RUN.mostQuietness);
    const multiple = LONG_RUN.least * quietness ** LONG_RUN.power;
    const longRunFactor = (horizon: number) => multiple ** Math.max(0, 1 - (LONG_RUN.after * periods) / horizon);
    return { rate: rates[i]!, bands, longRunFactor };
  });
}

function randomWalkSteps(forecasts: readonly RateForecast[], { horizons, level }: ForecastRequest): ForecastStep[] {
  return horizons.map((horizon) => {
    const points = forecasts.map(({ rate, bands, longRunFactor }) => {
      const { halfWidth, deviation } = bands.band(horizon, level);
      const factor = longRunFactor(horizon);
      return { rate, halfWidth: factor * halfWidth, deviation: factor * deviation };
    });
    const edge = (sign: number) => points.map(({ rate, halfWidth }) => rate + sign * halfWidth);
    return {
      horizon,
      mean: edge(0),
      lower: edge(-1),
      upper: edge(1),
      deviation: points.map(({ deviation }) => deviation),
    };
  });
}

/** The past days' standardised moves without their drift, and the standard deviation of each step ahead. */
function pathIngredients({ bands, longRunFactor }: RateForecast, length: number) {
  const moves = bands.standardisedMoves(1);
  const drift = mean(moves);
  const variance = (horizon: number) => (horizon === 0 ? 0 : (bands.expected(horizon) * longRunFactor(horizon)) ** 2);
  const deviations = Array.from({ length }, (_, step) => Math.sqrt(Math.max(0, variance(step + 1) - variance(step))));
  return { moves: moves.map((move) => move - drift), deviations };
}

/** Each path replays a run of past days, the same for all tenors. */
function* resampledPaths(
  forecasts: readonly RateForecast[],
  { horizons, paths, seed }: ForecastRequest,
): Generator<Path> {
  const length = lastOf(horizons);
  const todaysRates = forecasts.map(({ rate }) => rate);
  const byTenor = forecasts.map((forecast) => pathIngredients(forecast, length));
  const pastDays = firstOf(byTenor).moves.length;
  const random = seededRandom(seed);

  for (let n = 0; n < paths; n++) {
    const firstDay = Math.floor(random.uniform() * pastDays);
    const path: Path = [];
    for (let step = 0; step < length; step++) {
      const day = (firstDay + step) % pastDays;
      const before = path.at(-1) ?? todaysRates;
      path.push(byTenor.map(({ moves, deviations }, i) => before[i]! + deviations[step]! * moves[day]!));
    }
    yield path;
  }
}
