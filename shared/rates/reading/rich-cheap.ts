// A tenor is rich or cheap when its spread to a smooth fit is unusual against that spread's own history.
// The spread itself says little, since a real curve keeps its kinks for years.

import { dotProduct, projector } from "../../math/least-squares.ts";
import { leastBy, mean, variance } from "../../math/statistics.ts";
import { lastOf } from "../../util/collections.ts";
import { type DatedRates, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { loadings, USUAL_DECAY } from "../curves/nelson-siegel.ts";
import { subsetOf, USUAL_MOST_TENORS } from "../curves/tenor-subset.ts";
import { type BasisPoints, toBasisPoints, type Years } from "../curves/units.ts";
import { quotedRates } from "../pricing/quote-space.ts";

/** The observations that a spread is set against, and the day itself. */
export const RICH_CHEAP_DAYS = 251;
const LEAST_HISTORY = 40;
/** The fit rests on the tenors that this share of the days quote, so that a new or absent one moves no other's spread. */
const LEAST_PRESENCE = 0.8;
/** A fixed decay keeps the fit from jumping between optima. A second curvature would hide a move of the longest quote. */
const DECAYS = [USUAL_DECAY];
const LEAST_FITTED_TENORS = 6;
const RIDGE = 1e-8;
const UNUSUAL_DEVIATIONS = 2;
/** Nobody trades on less. */
const LEAST_GAP: BasisPoints = 1;

/** One quote against the smooth curve. */
export interface RelativeValue {
  readonly tenor: Years;
  /** The quote less a Nelson-Siegel fit of the day's quotes, in bp. Null where there are too few for a fit. */
  readonly spread: BasisPoints | null;
  /** That spread's mean over the last 250 observations. Null with fewer than 40. */
  readonly usual: BasisPoints | null;
  /** The spread less its mean, in its standard deviations. */
  readonly zScore: number | null;
  /** Cheap yields more than usual, and rich less, by two standard deviations and 1 bp. */
  readonly verdict: "rich" | "cheap" | null;
}

function judged(tenor: Years, spread: BasisPoints | null, history: readonly BasisPoints[]): RelativeValue {
  if (spread === null || history.length < LEAST_HISTORY)
    return { tenor, spread, usual: null, zScore: null, verdict: null };
  const usual = mean(history);
  const gap = spread - usual;
  const deviation = Math.sqrt(variance(history));
  const isUnusual = Math.abs(gap) >= Math.max(LEAST_GAP, UNUSUAL_DEVIATIONS * deviation);
  const side = gap > 0 ? "cheap" : "rich";
  return { tenor, spread, usual, zScore: deviation > 0 ? gap / deviation : null, verdict: isUnusual ? side : null };
}

/** Each of the last day's quotes against a fit to those at `fitted`, which the earlier days get too. */
function againstFit(days: readonly DatedRates[], fitted: readonly Years[]): RelativeValue[] {
  const design = fitted.map((tenor) => loadings(tenor, DECAYS));
  const projection = projector(design, RIDGE);
  const fits = days.flatMap((day) => {
    const rates = fitted.map((tenor) => rateAt(day, tenor));
    return rates.every((rate) => rate !== null)
      ? { day, factors: projection.map((row) => dotProduct(row, rates)) }
      : [];
  });

  return lastOf(days).tenors.map((tenor) => {
    const row = loadings(tenor, DECAYS);
    const spreads = fits.flatMap(({ day, factors }) => {
      const rate = rateAt(day, tenor);
      return rate === null ? [] : toBasisPoints(rate - dotProduct(row, factors));
    });
    return judged(tenor, lastOf(spreads), spreads.slice(0, -1));
  });
}

/** For each quote of the last of these days. Par quotes are compared as par rates. */
export function richAndCheap(history: readonly ZeroCurve[]): RelativeValue[] {
  const days = history.slice(-RICH_CHEAP_DAYS).map((day) => ({ ...day, rates: quotedRates(day) }));
  const { tenors } = lastOf(days);
  const isUsual = (tenor: Years) => mean(days.map((day) => Number(day.tenors.includes(tenor)))) >= LEAST_PRESENCE;
  const fitted = subsetOf(tenors.filter(isUsual), USUAL_MOST_TENORS);
  if (fitted.length < LEAST_FITTED_TENORS) return tenors.map((tenor) => judged(tenor, null, []));

  const values = againstFit(days, fitted);
  const unusual = values.filter(({ tenor, verdict }) => verdict && fitted.includes(tenor));
  if (unusual.length === 0) return values;
  // The quote that is furthest out of line pulls the fit, and gives its neighbours the opposite tag. So it is left out.
  const furthest = leastBy(unusual, ({ zScore }) => -Math.abs(zScore ?? Number.POSITIVE_INFINITY));
  return againstFit(
    days,
    fitted.filter((tenor) => tenor !== furthest.tenor),
  );
}
