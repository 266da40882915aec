// Today's quotes, with bands from the curve's own past moves, each rescaled from the volatility of its time to today's.

import { seededRandom } from "../../math/random.ts";
import { mean, quantile, rootMeanSquare } from "../../math/statistics.ts";
import { firstOf, lastOf, zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { USUAL_DECAY } from "../models/static-fit.ts";
import { applyWeights, type TenorWeights, tenorWeights } from "./tenor-weights.ts";
import type { Forecaster, ForecastRequest, ForecastStep, Path } from "./types.ts";

export const HISTORY_DAYS = 1000;
const LEAST_DAYS = 30;
/** The volatility estimates of the first days rest on too few moves to divide by. */
const WARM_UP_DAYS = LEAST_DAYS / 2;
const LEAST_VOLATILITY: Percent = 0.001;
/** The history must hold this many moves of a length. Longer moves borrow the shape of the longest that it does. */
const LEAST_SPANS = 20;

/** One tenor's history. */
interface Series {
  readonly rates: readonly Percent[];
  /** The standard deviation of the next move, as it was expected after each day. */
  readonly volatilities: readonly Percent[];
}

/** Of standardised moves: the size that the band's share of them stay within, and their root mean square. */
interface MoveShape {
  readonly halfWidth: number;
  readonly deviation: number;
}

/** No model has beaten the random walk's mean on the curves tried, so this is what `forecast` gives unless one is named. */
export function defaultForecaster(days: readonly ZeroCurve[]): Forecaster {
  const history = days.slice(-HISTORY_DAYS);
  if (history.length < LEAST_DAYS) {
    throw new InputError(`A forecast needs ${LEAST_DAYS} days of history, and there are ${history.length}.`);
  }
  return {
    method: "random walk with filtered volatility",
    steps: (request) => randomWalkSteps(history, request),
    paths: (request) => resampledPaths(history, request),
  };
}

function randomWalkSteps(history: readonly ZeroCurve[], { horizons, tenors, level }: ForecastRequest): ForecastStep[] {
  const allSeries = seriesAt(history, tenors);
  const longestSpan = Math.ceil(history.length / LEAST_SPANS);
  const shapesBySpan = new Map<number, MoveShape[]>();

  return horizons.map((horizon) => {
    const span = Math.min(horizon, longestSpan);
    const shapes = shapesBySpan.get(span) ?? allSeries.map((series) => moveShape(series, span, level));
    shapesBySpan.set(span, shapes);

    const points = zip(allSeries, shapes).map(([{ rates, volatilities }, shape]) => ({
      rate: lastOf(rates),
      scale: lastOf(volatilities) * Math.sqrt(horizon),
      shape,
    }));
    const band = (sign: number) => points.map(({ rate, scale, shape }) => rate + sign * shape.halfWidth * scale);
    // A rate that has never moved still gets a positive deviation.
    const deviation = points.map(({ scale, shape }) => scale * (shape.deviation || 1));
    return { horizon, mean: band(0), lower: band(-1), upper: band(1), deviation };
  });
}

function moveShape(series: Series, span: number, level: number): MoveShape {
  const moves = standardisedMoves(series, span);
  return { halfWidth: quantile(moves.map(Math.abs), level), deviation: rootMeanSquare(moves) };
}

/** Each path replays a run of past days, the same for all tenors, without their drift and at today's volatility. */
function* resampledPaths(history: readonly ZeroCurve[], request: ForecastRequest): Generator<Path> {
  const allSeries = seriesAt(history, request.tenors);
  const todaysRates = allSeries.map(({ rates }) => lastOf(rates));
  const movesByTenor = allSeries.map((series) => {
    const moves = standardisedMoves(series, 1);
    const drift = mean(moves);
    return moves.map((move) => lastOf(series.volatilities) * (move - drift));
  });
  const pastDays = firstOf(movesByTenor).length;
  const random = seededRandom(request.seed);

  for (let n = 0; n < request.paths; n++) {
    const firstDay = Math.floor(random.uniform() * pastDays);
    const path: Path = [];
    for (let step = 0; step < lastOf(request.horizons); step++) {
      const day = (firstDay + step) % pastDays;
      const before = path.at(-1) ?? todaysRates;
      path.push(movesByTenor.map((moves, i) => before[i]! + moves[day]!));
    }
    yield path;
  }
}

/** Each move over `span` days, divided by the standard deviation that was expected of it. */
function standardisedMoves({ rates, volatilities }: Series, span: number): number[] {
  const moves: number[] = [];
  for (let t = WARM_UP_DAYS; t + span < rates.length; t++) {
    moves.push((rates[t + span]! - rates[t]!) / (volatilities[t]! * Math.sqrt(span)));
  }
  return moves;
}

function seriesAt(history: readonly ZeroCurve[], tenors: readonly Years[]): Series[] {
  const rows = ratesAt(history, tenors);
  const periods = periodsPerYear(history);
  return tenors.map((_, i) => {
    const rates = rows.map((row) => row[i]!);
    return { rates, volatilities: expectedVolatilities(rates, periods) };
  });
}

/** The rates at some tenors, a row a day. A missing one is read off that day's other quotes. */
function ratesAt(days: readonly ZeroCurve[], tenors: readonly Years[]): Percent[][] {
  const weightsByQuotedTenors = new Map<string, TenorWeights>();
  return days.map((day) => {
    const quotes = tenors.map((tenor) => rateAt(day, tenor));
    if (quotes.every((rate) => rate !== null)) return quotes;

    const key = String(day.tenors);
    const weights = weightsByQuotedTenors.get(key) ?? tenorWeights(day.tenors, [USUAL_DECAY], tenors);
    weightsByQuotedTenors.set(key, weights);
    return applyWeights(weights, day.rates);
  });
}

/** A geometric mean of two moving averages: nine parts of the last month's volatility, and one of the last two years'. */
function expectedVolatilities(rates: readonly Percent[], periodsInYear: number): Percent[] {
  const gainFor = (halfLife: number) => 1 - 0.5 ** (1 / halfLife);
  const fastGain = gainFor(Math.max(4, periodsInYear / 12));
  const slowGain = gainFor(2 * periodsInYear);
  let recentVariance = 0;
  let longRunVariance = 0;
  return rates.map((rate, t) => {
    if (t > 0) {
      const squaredMove = (rate - rates[t - 1]!) ** 2;
      // At first, a gain of 1/t makes each a plain average.
      recentVariance += Math.max(fastGain, 1 / t) * (squaredMove - recentVariance);
      longRunVariance += Math.max(slowGain, 1 / t) * (squaredMove - longRunVariance);
    }
    return Math.max(LEAST_VOLATILITY, recentVariance ** 0.45 * longRunVariance ** 0.05);
  });
}
