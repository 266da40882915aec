// Checks a curve that has been read before it is believed. A single bad quote is left to the guards.

import { median } from "../../math/statistics.ts";
import { FIRST_DATE } from "../../rates/curves/check.ts";
import type { QuotedCurve } from "../../rates/curves/curve.ts";
import { isAmong, tenorLabel } from "../../rates/curves/tenor.ts";
import type { Percent, Years } from "../../rates/curves/units.ts";
import { firstOf, getOrCreate, lastOf, zip } from "../../util/collections.ts";
import { sampleOf } from "../formats/grid.ts";

const SAMPLED_DAYS = 400;
/** No market's rates are mostly outside these, unless it has very high inflation. */
const USUAL_RATES = { lowest: -5, highest: 60 };
const LAST_CREDIBLE_DATE = "2200-01-01";

const rounded = (value: number) => Number(value.toPrecision(3));

/** Each tenor's median rate. Discount factors count by the zero rate that they imply. */
function typicalRates(curves: readonly QuotedCurve[], tenors: readonly Years[] | undefined): [Years, Percent][] {
  const samples = new Map<Years, Percent[]>();
  for (const day of sampleOf(curves, SAMPLED_DAYS)) {
    for (const [tenor, quote] of zip(day.tenors, day.rates)) {
      const isFactor = day.convention.quote === "discount";
      if ((tenors && !isAmong(tenors, tenor)) || (isFactor && tenor === 0)) continue;
      const rate = isFactor ? (-100 * Math.log(Math.max(quote, Number.MIN_VALUE))) / tenor : quote;
      getOrCreate(samples, tenor, () => []).push(rate);
    }
  }
  return Array.from(samples, ([tenor, rates]): [Years, Percent] => [tenor, median(rates)]).sort(([a], [b]) => a - b);
}

/** Whether one is in another unit than the other, or is no rate: a price, a spread in basis points, a fraction. */
function areOutOfScale([shorter, first]: [Years, Percent], [, second]: [Years, Percent]): boolean {
  const larger = Math.max(Math.abs(first), Math.abs(second));
  const smaller = Math.min(Math.abs(first), Math.abs(second));
  if (larger - smaller > 20) return larger > 4 * smaller;
  // Near zero, short rates may be a hundredth of long ones. But rates do not fall so, nor rise so between two bonds.
  const isHundredfold = larger > 2 && larger > 50 * smaller && larger < 200 * smaller;
  return isHundredfold && (shorter >= 2 || Math.abs(first) === larger);
}

/** Why these cannot be a market's rates as they were read, if they cannot. */
export function doubtAboutRates(
  curves: readonly QuotedCurve[],
  tenors: readonly Years[] | undefined,
): string | undefined {
  const typical = typicalRates(curves, tenors);
  const describe = ([tenor, rate]: [Years, Percent]) => `${rounded(rate)}% at ${tenorLabel(tenor)}`;
  const odd = zip(typical.slice(0, -1), typical.slice(1)).find(([shorter, longer]) => areOutOfScale(shorter, longer));
  const absurd = typical.find(([, rate]) => rate < USUAL_RATES.lowest || rate > USUAL_RATES.highest);

  if (absurd && firstOf(curves).convention.quote === "discount") {
    return `as discount factors, the numbers give rates of ${describe(absurd)}. If they are rates, give --quote zero or par, and for bills at a discount --compounding bank-discount.`;
  }
  if (odd) {
    return `the rates are about ${describe(odd[0])} and ${describe(odd[1])}, which cannot be one curve. Leave one out with --tenors or --columns. If both are right, confirm their --unit.`;
  }
  return absurd && `the rates would be about ${describe(absurd)}. If they are rates, give their --unit.`;
}

/** Why the dates cannot be those of observations, if they cannot. */
export function doubtAboutDates(curves: readonly QuotedCurve[]): string | undefined {
  const outside = [firstOf(curves), lastOf(curves)].find(({ date }) => date < FIRST_DATE || date > LAST_CREDIBLE_DATE);
  if (!outside) return undefined;
  return `${outside.date} cannot be the date of a curve. Name the column of dates, as in --columns "#1=date", or give their --date-format.`;
}
