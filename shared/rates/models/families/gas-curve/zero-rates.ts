// gas-curve filters rates in the terms of their quotes. Here a day's zero curve is put into those terms, and back.

import { filled } from "../../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../../math/autodiff/recursion.ts";
import { weightedSum } from "../../../../math/least-squares.ts";
import { total } from "../../../../math/statistics.ts";
import { getOrCreate } from "../../../../util/collections.ts";
import { type CurvePoints, mergeQuotes, rateAt, type ZeroCurve } from "../../../curves/curve.ts";
import { sameTenors } from "../../../curves/tenor.ts";
import type { Percent, Years } from "../../../curves/units.ts";
import { DiscountCurve } from "../../../pricing/discount-curve.ts";
import { quotedRates, requoted, zeroSensitivities } from "../../../pricing/quote-space.ts";
import type { Rows } from "../../types.ts";

/** Where the followed rates stand, in the terms of their quotes, and how they may move by the next day. */
export interface QuoteOutlook extends CurvePoints {
  /** A row for each tenor, of its loadings on independent shocks of variance 1. It is lower triangular. */
  readonly loadings: Rows;
  /** The size that is expected of their next move, as a root mean square. */
  readonly volatility: Percent;
}

/** A rolling window meets the same days every week. */
const quotesByDay = new WeakMap<ZeroCurve, readonly Percent[]>();

function quotesOf(day: ZeroCurve): readonly Percent[] {
  return getOrCreate(quotesByDay, day, () => quotedRates(day));
}

export function measurementAt(tenors: readonly Years[], day: ZeroCurve): Measurement {
  const quotes = quotesOf(day);
  if (sameTenors(tenors, day.tenors)) return { values: quotes, seen: filled(tenors.length, 1), extra: [] };
  const indices = tenors.map((tenor) => day.tenors.indexOf(tenor));
  return { values: indices.map((i) => quotes[i] ?? 0), seen: indices.map((i) => Number(i >= 0)), extra: [] };
}

/** The day's zero curve, bootstrapped with the filter's estimates where it has no quote. */
export function filledCurve(zero: ZeroCurve, estimates: CurvePoints): ZeroCurve {
  if (estimates.tenors.every((tenor) => zero.tenors.includes(tenor))) return zero;
  const curve = requoted(zero, mergeQuotes([estimates, { tenors: zero.tenors, rates: quotesOf(zero) }]));
  // An estimate must never cost a quote its zero rate.
  return zero.tenors.every((tenor) => curve.tenors.includes(tenor)) ? curve : zero;
}

/** How far each zero rate moves with its own quote. */
export function ownSensitivities(zero: ZeroCurve): Map<Years, number> {
  const rows = zeroSensitivities(zero);
  return new Map(zero.tenors.map((tenor, k) => [tenor, Math.abs(rows[k]![k]!)]));
}

/** Turns a density of these quotes into one of their zero rates, which the other models' can be compared with. */
export function logJacobian(sensitivities: ReadonlyMap<Years, number>, tenors: readonly Years[]): number {
  return -total(tenors.map((tenor) => Math.log(sensitivities.get(tenor) ?? 1)));
}

/**
 * The zero rates of the day that led to an outlook, at any tenors, and each one's exposure to the followed quotes.
 * A tenor that is not followed is taken to move as the curve through those that are.
 */
export function zeroOutlook(outlook: QuoteOutlook, today: ZeroCurve, tenors: readonly Years[]) {
  const served = new DiscountCurve(filledCurve(today, outlook));
  const zeroRate = (tenor: Years) => rateAt(served.quotes, tenor) ?? served.zeroRate(tenor);
  const followed = { ...today, tenors: outlook.tenors, rates: outlook.tenors.map(zeroRate) };
  const followedCurve = new DiscountCurve(followed);
  const sensitivities = zeroSensitivities(followed);

  const exposures = tenors.map((tenor) => {
    const toZeroRates = filled(followed.tenors.length, 0);
    if (tenor === 0) toZeroRates[0] = 1;
    else followedCurve.addExposure(toZeroRates, tenor, 1 / tenor);
    return weightedSum(toZeroRates, sensitivities);
  });
  return { rates: tenors.map(zeroRate), exposures };
}
