// The curve's own past short rates, at which cash and a swap's floating leg accrue.
import { firstOf } from "../../util/collections.ts";
import type { Percent } from "../curves/units.ts";
import { curveTime, type DayNumber } from "../dates/dates.ts";

/** Oldest first. Each holds from its day until the next, continuously compounded. The hedger stores them so. */
export type ShortRates = readonly (readonly [day: DayNumber, rate: Percent])[];

/** No floating period is longer. */
export const SHORT_RATE_DAYS = 380;

/** Adds a day, and forgets those that no period which ran on the day before can need. */
export function withShortRate(rates: ShortRates, day: DayNumber, rate: Percent): ShortRates {
  const [dayBefore] = rates.at(-1) ?? [day];
  const firstNeeded = rates.findLastIndex(([known]) => known <= dayBefore - SHORT_RATE_DAYS);
  return [...rates.slice(Math.max(0, firstNeeded)), [day, rate]];
}

/** What 1 grows to between two days. Before the first rate, that rate stands in. */
export function growthBetween(rates: ShortRates, from: DayNumber, to: DayNumber): number {
  let interest = 0;
  let end = to;
  for (let i = rates.length - 1; i > 0 && end > from; i--) {
    const [day, rate] = rates[i]!;
    if (day >= end) continue;
    const start = Math.max(day, from);
    interest += rate * curveTime(start, end);
    end = start;
  }
  const [, firstRate] = firstOf(rates);
  return Math.exp((interest + firstRate * curveTime(from, end)) / 100);
}
