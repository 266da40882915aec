// What a load will do to the stored curve, as its sender is told. Loads that the filter has yet to read do not count.

import type { Convention } from "../../rates/curves/convention.ts";
import { type DatedRates, mergeQuotes } from "../../rates/curves/curve.ts";
import { type CurveDates, farGapOf, whyFar } from "../../rates/curves/guards/far-dates.ts";
import { earlierOf, laterOf } from "../../rates/dates/dates.ts";
import { byDate, firstOf, lastOf } from "../../util/collections.ts";
import type { KeyRange, Store } from "../ports/ports.ts";
import { countChangedQuotes, curveDatesOf, observationsAround, whyOtherMarketThan } from "../queries/load-checks.ts";
import { observations } from "../store/curve-tables.ts";

export interface LoadPreview {
  /** The stored quotes that get another value, and the days that they are on. Held days are not counted. */
  readonly changedQuotes: number;
  readonly changedDays: number;
  /** Its days that wait for a person to release them, if any do. */
  readonly held: { readonly days: number; readonly reason: string } | null;
}

export const NO_CHANGE: LoadPreview = { changedQuotes: 0, changedDays: 0, held: null };

interface PreviewedLoad {
  readonly curve: string;
  readonly convention: Convention;
  /** In date order. The strays lie far from the others, and are sent after them. */
  readonly main: readonly DatedRates[];
  readonly strays: readonly DatedRates[];
  readonly hasGuards: boolean;
  readonly judgesDates: boolean;
}

/** `otherMarket` is why the whole load is to be held, if it is. */
export async function previewLoad(store: Store, load: PreviewedLoad): Promise<LoadPreview & { otherMarket?: string }> {
  const { curve, convention, main, strays, hasGuards } = load;
  const read = (range: KeyRange) => observations.range(store, curve, range);
  const all = byDate([...main, ...strays], ({ date }) => date);
  const stored = await observationsAround(read, all);

  const otherMarket = hasGuards ? whyOtherMarketThan(stored, main, convention) : null;
  if (otherMarket) return { ...NO_CHANGE, held: { days: all.length, reason: otherMarket }, otherMarket };

  const storedByDate = new Map(stored.map((day) => [day.date, day]));
  const changes = all.map((day) => {
    const before = storedByDate.get(day.date);
    return before ? countChangedQuotes(before, { date: day.date, ...mergeQuotes([before, day]) }) : 0;
  });
  const reasons = load.judgesDates ? farDays(load, await curveDatesOf(read)) : [];
  return {
    changedQuotes: changes.reduce((sum, count) => sum + count, 0),
    changedDays: changes.filter((count) => count > 0).length,
    held: reasons.length > 0 ? { days: reasons.length, reason: firstOf(reasons) } : null,
  };
}

/** A reason for each day that is far from the curve, as that grows with the days before it. */
function farDays({ main, strays }: PreviewedLoad, storedDates: CurveDates | null): string[] {
  const through = lastOf(main).date;
  const farGap = storedDates?.farGap ?? farGapOf(main.map(({ date }) => date));
  if (farGap === null) return [];

  // A curve's first load sets its dates.
  let dates = storedDates ?? { first: firstOf(main).date, newest: through, farGap };
  const reasons: string[] = [];
  for (const day of [...main, ...strays]) {
    const reason = whyFar(day.date, strays.includes(day) ? day.date : through, dates);
    if (reason) reasons.push(reason);
    else dates = { farGap, first: earlierOf(day.date, dates.first), newest: laterOf(day.date, dates.newest) };
  }
  return reasons;
}
