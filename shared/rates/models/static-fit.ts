// Nelson-Siegel and Svensson fits of one curve on its own.

import { times } from "../../math/autodiff/matrix.ts";
import { dotProduct, regress } from "../../math/least-squares.ts";
import { leastBy } from "../../math/statistics.ts";
import { lruCache } from "../../util/cache.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { CurveEstimate } from "./types.ts";

type Quotes = Pick<ZeroCurve, "tenors" | "rates">;

/** Diebold and Li (2006): 0.0609 a month. */
export const USUAL_DECAY = 0.7308;
const USUAL_SECOND_DECAY = 0.1;
const LOWEST = Math.log(0.04);
const HIGHEST = Math.log(6);
/** Two curvatures with nearly one decay would cancel each other with huge factors. */
const LEAST_SEPARATION = Math.log(1.3);
/** The noise that is assumed when the quotes are too few to measure it. */
const ASSUMED_NOISE = 0.05;

/** With few quotes, a ridge keeps the slope and curvatures small. */
function regression({ tenors, rates }: Quotes, decays: readonly number[]) {
  const rows = tenors.map((tenor) => loadings(tenor, decays));
  return regress(rows, rates, tenors.length > decays.length + 2 ? 1e-10 : 1e-5);
}

export function fitAtDecays(quotes: Quotes, decays: readonly number[]): CurveEstimate {
  const { coefficients, squaredError, inverse } = regression(quotes, decays);
  const spare = quotes.rates.length - coefficients.length;
  const variance = spare > 0 ? squaredError / spare : ASSUMED_NOISE ** 2;
  return { factors: coefficients, decays, covariance: inverse.map((row) => row.map((x) => x * variance)) };
}

/**
 * The least squared error at some log decays, times a penalty: of two fits that are about as close, the one with
 * smaller factors wins. It runs hundreds of times a day, so it orthogonalises in place and allocates nothing.
 */
function costFunction({ tenors, rates }: Quotes, count: number): (logDecays: readonly number[]) => number {
  const size = 2 + count;
  const columns = times(size + 1, () => new Float64Array(tenors.length));
  const overlaps = times(size, () => new Float64Array(size + 1));
  const factors = new Float64Array(size);
  return (point) => {
    const isOutside = point.some((x) => x < LOWEST || x > HIGHEST);
    if (isOutside || Math.abs(point[0]! - (point[1] ?? 99)) < LEAST_SEPARATION) return Number.POSITIVE_INFINITY;
    columns[0]!.fill(1);
    columns[size]!.set(rates);
    for (let k = 0; k < count; k++) {
      const decay = Math.exp(point[k]!);
      for (let i = 0; i < tenors.length; i++) {
        const x = decay * tenors[i]!;
        const discount = Math.exp(-x);
        const slope = x === 0 ? 1 : (1 - discount) / x;
        if (k === 0) columns[1]![i] = slope;
        columns[2 + k]![i] = slope - discount;
      }
    }
    for (let k = 0; k < size; k++) {
      const axis = columns[k]!;
      const norm = dotProduct(axis, axis) + 1e-14;
      for (let j = k + 1; j <= size; j++) {
        const column = columns[j]!;
        const overlap = dotProduct(axis, column) / norm;
        overlaps[k]![j] = overlap;
        for (let i = 0; i < axis.length; i++) column[i]! -= overlap * axis[i]!;
      }
    }
    factors.fill(0);
    for (let k = size - 1; k >= 0; k--) factors[k] = overlaps[k]![size]! - dotProduct(factors, overlaps[k]!);
    return (dotProduct(columns[size]!, columns[size]!) + 1e-12) * (1 + dotProduct(factors, factors) / 50 ** 2);
  };
}

/** A grid over the bounded log decays, then a pattern search from its best point. */
function searchDecays(quotes: Quotes, count: 1 | 2): number[] {
  const cost = costFunction(quotes, count);
  const cells = count === 1 ? 16 : 12;
  const width = (HIGHEST - LOWEST) / cells;
  const axis = times(cells, (i) => [LOWEST + (i + 0.5) * width]);
  const pairs = (values: number[][]) => (count === 1 ? values : values.flatMap((a) => values.map((b) => [...a, ...b])));
  const moves = pairs([[-1], [0], [1]]).filter((move) => move.some(Boolean));

  function descend(start: number[]): number[] {
    let best = start;
    let lowest = cost(start);
    for (let [reach, tries] = [width / 2, 0]; reach > 1e-4 && tries < 60; tries++) {
      const near = moves.map((move) => best.map((x, i) => x + reach * move[i]!));
      const costs = near.map(cost);
      const least = Math.min(...costs);
      if (least < lowest) {
        best = near[costs.indexOf(least)]!;
        lowest = least;
      } else {
        reach /= 3;
      }
    }
    return best;
  }
  // Svensson's fit has an optimum for each order of the two decays.
  const halves = count === 1 ? [axis] : [1, -1].map((sign) => pairs(axis).filter(([a, b]) => sign * (a! - b!) > 0));
  return leastBy(
    halves.map((half) => descend(leastBy(half, cost))),
    cost,
  ).map(Math.exp);
}

/** Rolling windows meet the same days again and again. */
const searched = lruCache<number[]>(4000);

/** The decays are searched only where the quotes outnumber the unknowns. */
export function staticFit(quotes: Quotes, curvatures: 1 | 2): CurveEstimate {
  const canSearch = quotes.rates.length > 2 + 2 * curvatures;
  const usual = [USUAL_DECAY, USUAL_SECOND_DECAY].slice(0, curvatures);
  return fitAtDecays(
    quotes,
    canSearch
      ? searched(`${curvatures} ${quotes.tenors} ${quotes.rates}`, () => searchDecays(quotes, curvatures))
      : usual,
  );
}
