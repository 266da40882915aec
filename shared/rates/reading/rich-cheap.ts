// A tenor is rich or cheap when its spread to a smooth fit is unusual against that spread's own history.
// The spread itself says little, since a real curve keeps its kinks for years.

import { dotProduct, projector } from "../../math/least-squares.ts";
import { mean, variance } from "../../math/statistics.ts";
import { lastOf } from "../../util/collections.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import { loadings, USUAL_DECAY, USUAL_SECOND_DECAY } from "../curves/nelson-siegel.ts";
import { subsetOf, USUAL_MOST_TENORS } from "../curves/tenor-subset.ts";
import { type BasisPoints, toBasisPoints, type Years } from "../curves/units.ts";
import { quotedRates } from "../pricing/quote-space.ts";

/** The observations that a spread is set against, and the day itself. */
export const RICH_CHEAP_DAYS = 251;
const LEAST_HISTORY = 40;
/** The fit rests on the tenors that this share of the days quote, so that a new or absent one moves no other's spread. */
const LEAST_PRESENCE = 0.8;
/** Fixed decays keep the fit from jumping between optima. */
const DECAYS = [USUAL_DECAY, USUAL_SECOND_DECAY];
const LEAST_FITTED_TENORS = 6;
const RIDGE = 1e-8;
const UNUSUAL_DEVIATIONS = 2;
/** Nobody trades on less. */
const LEAST_GAP: BasisPoints = 1;

/** One quote against the smooth curve. */
export interface RelativeValue {
  readonly tenor: Years;
  /** The quote less a Svensson fit of the day's quotes, in bp. Null where there are too few for a fit. */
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

/** For each quote of the last of these days. Par quotes are compared as par rates. */
export function richAndCheap(days: readonly ZeroCurve[]): RelativeValue[] {
  const quoted = days.slice(-RICH_CHEAP_DAYS).map((day) => ({ ...day, rates: quotedRates(day) }));
  const { tenors } = lastOf(quoted);
  const presence = (tenor: Years) => mean(quoted.map((day) => Number(day.tenors.includes(tenor))));
  const fitted = subsetOf(
    tenors.filter((tenor) => presence(tenor) >= LEAST_PRESENCE),
    USUAL_MOST_TENORS,
  );
  if (fitted.length < LEAST_FITTED_TENORS) return tenors.map((tenor) => judged(tenor, null, []));

  const projection = projector(
    fitted.map((tenor) => loadings(tenor, DECAYS)),
    RIDGE,
  );
  const fits = quoted.flatMap((day) => {
    const rates = fitted.map((tenor) => rateAt(day, tenor));
    return rates.every((rate) => rate !== null)
      ? { day, factors: projection.map((row) => dotProduct(row, rates)) }
      : [];
  });

  return tenors.map((tenor) => {
    const row = loadings(tenor, DECAYS);
    const spreads = fits.flatMap(({ day, factors }) => {
      const rate = rateAt(day, tenor);
      return rate === null ? [] : toBasisPoints(rate - dotProduct(row, factors));
    });
    return judged(tenor, lastOf(spreads), spreads.slice(0, -1));
  });
}
