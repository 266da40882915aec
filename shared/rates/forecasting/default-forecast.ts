// Today's quotes, with bands from the curve's own past moves, each rescaled from the volatility of its time to today's.

import { dotProduct } from "../../math/least-squares.ts";
import { seededRandom } from "../../math/random.ts";
import { mean, quantile, rootMeanSquare } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import { periodsPerYear } from "../curves/interpolation.ts";
import type { Percent, Years } from "../curves/units.ts";
import { USUAL_DECAY } from "../models/static-fit.ts";
import { tenorWeights } from "./tenor-weights.ts";
import type { Forecaster, Path } from "./types.ts";

export const HISTORY_DAYS = 1000;
const LEAST_DAYS = 30;
const LEAST_VOLATILITY: Percent = 0.001;
/** The shape of longer moves is taken from the longest that the history holds this many of. */
const LEAST_SPANS = 20;

/** The rates at some tenors, a row a day. A missing one is read off that day's other quotes. */
function ratesAt(days: readonly ZeroCurve[], tenors: readonly Years[]): number[][] {
  const readers = new Map<string, number[][]>();
  return days.map((day) => {
    if (tenors.every((tenor) => day.tenors.includes(tenor))) return tenors.map((tenor) => rateAt(day, tenor)!);
    const key = String(day.tenors);
    if (!readers.has(key)) readers.set(key, tenorWeights(day.tenors, [USUAL_DECAY], tenors));
    return readers.get(key)!.map((row) => dotProduct(row, day.rates));
  });
}

/** One tenor's volatility as it was expected after each day: mostly that of the last weeks, partly of the last years. */
function volatilities(path: readonly number[], periods: number): number[] {
  const [fast, slow] = [Math.max(4, periods / 12), 2 * periods].map((halfLife) => 1 - 0.5 ** (1 / halfLife)) as [
    number,
    number,
  ];
  let recent = 0;
  let usual = 0;
  return path.map((rate, t) => {
    const square = t === 0 ? 0 : (rate - path[t - 1]!) ** 2;
    recent += Math.max(fast, 1 / (t || 1)) * (square - recent);
    usual += Math.max(slow, 1 / (t || 1)) * (square - usual);
    return Math.max(LEAST_VOLATILITY, recent ** 0.45 * usual ** 0.05);
  });
}

/** No model has beaten the random walk's mean on the curves tried, so this is what `forecast` gives unless one is named. */
export function defaultForecaster(all: readonly ZeroCurve[]): Forecaster {
  const history = all.slice(-HISTORY_DAYS);
  if (history.length < LEAST_DAYS) {
    throw new InputError(`A forecast needs ${LEAST_DAYS} days of history, and there are ${history.length}.`);
  }
  const warmUp = LEAST_DAYS / 2;
  const last = history.length - 1;
  function seriesAt(tenors: readonly Years[]) {
    const rows = ratesAt(history, tenors);
    return tenors
      .map((_, i) => rows.map((row) => row[i]!))
      .map((path) => ({ path, volatility: volatilities(path, periodsPerYear(history)) }));
  }
  const standardMoves = ({ path, volatility }: ReturnType<typeof seriesAt>[number], span: number) =>
    path
      .slice(warmUp, -span)
      .map((rate, t) => (path[warmUp + t + span]! - rate) / (volatility[warmUp + t]! * Math.sqrt(span)));

  return {
    method: "random walk with filtered volatility",
    steps({ horizons, tenors, level }) {
      const series = seriesAt(tenors);
      const shapes = new Map<number, { reach: number; size: number }[]>();
      return horizons.map((horizon) => {
        const span = Math.min(horizon, Math.ceil(history.length / LEAST_SPANS));
        if (!shapes.has(span)) {
          const moves = series.map((one) => standardMoves(one, span));
          shapes.set(
            span,
            moves.map((past) => ({ reach: quantile(past.map(Math.abs), level), size: rootMeanSquare(past) })),
          );
        }
        const scales = series.map(({ volatility }) => volatility[last]! * Math.sqrt(horizon));
        const shape = shapes.get(span)!;
        const band = (sign: number) => series.map(({ path }, i) => path[last]! + sign * shape[i]!.reach * scales[i]!);
        return {
          horizon,
          mean: band(0),
          lower: band(-1),
          upper: band(1),
          deviation: scales.map((scale, i) => scale * (shape[i]!.size || 1)),
        };
      });
    },
    *paths({ horizons, tenors, paths, seed }) {
      const series = seriesAt(tenors);
      const moves = series.map((one) => standardMoves(one, 1));
      const drifts = moves.map(mean);
      const random = seededRandom(seed);
      for (let n = 0; n < paths; n++) {
        const block = Math.floor(random.uniform() * moves[0]!.length);
        const drawn: Path = [];
        for (let step = 0; step < horizons.at(-1)!; step++) {
          const move = (i: number) => moves[i]![(block + step) % moves[i]!.length]! - drifts[i]!;
          drawn.push(
            series.map(({ path, volatility }, i) => (drawn.at(-1)?.[i] ?? path[last]!) + volatility[last]! * move(i)),
          );
        }
        yield drawn;
      }
    },
  };
}
