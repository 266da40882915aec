// How a load compares with the stored curve. Whoever sends a load asks this to tell the user, and the filter to hold it.

import { toZeroCurve } from "../../rates/curves/bootstrap.ts";
import type { Convention } from "../../rates/curves/convention.ts";
import { type DatedRates, rateAt } from "../../rates/curves/curve.ts";
import { type CurveDates, farGapOf, SHORTEST_FAR_GAP } from "../../rates/curves/guards/far-dates.ts";
import { NEIGHBOURS, whyOtherMarket } from "../../rates/curves/guards/other-market.ts";
import { addDays, daysBetween } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { KeyRange } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";
import type { Observation } from "../store/curve-tables.ts";
import { after } from "../store/table.ts";

/** Reads a curve's observations, from the store or through a transaction. */
export type ObservationReader = (range: KeyRange) => Promise<Observation[]>;

const DAYS_FOR_SPACING = 10;

/** The usual load is the next day at the usual tenors. It is never held, and costs no read. */
export function isUsualLoad({ input, loads }: CurveHead, days: readonly DatedRates[]): boolean {
  const [day] = days;
  if (!day || days.length > 1 || input.newest === null) return false;
  const gap = daysBetween(input.newest, day.date);
  return gap > 0 && gap <= SHORTEST_FAR_GAP && day.tenors.every((tenor) => loads.tenors?.includes(tenor));
}

/** The observations of a load's dates, with their neighbours. The load is in date order, and not empty. */
export async function observationsAround(read: ObservationReader, load: readonly DatedRates[]): Promise<Observation[]> {
  const from = firstOf(load).date;
  const to = lastOf(load).date;
  const [before, among, later] = await Promise.all([
    read({ to: addDays(from, -1), reverse: true, limit: NEIGHBOURS }),
    read({ from, to }),
    read({ from: after(to), limit: NEIGHBOURS }),
  ]);
  return [...before.reverse(), ...among, ...later];
}

export function whyOtherMarketThan(stored: readonly DatedRates[], load: readonly DatedRates[], convention: Convention) {
  const asRates = (day: DatedRates) => (convention.quote === "discount" ? toZeroCurve({ ...day, convention }) : day);
  return whyOtherMarket(load.map(asRates), stored.map(asRates));
}

/** Null for a curve of too few days to show their spacing. */
export async function curveDatesOf(read: ObservationReader): Promise<CurveDates | null> {
  const [[first], newestFirst] = await Promise.all([
    read({ limit: 1 }),
    read({ reverse: true, limit: DAYS_FOR_SPACING }),
  ]);
  const recent = newestFirst.reverse().map(({ date }) => date);
  const farGap = farGapOf(recent);
  return first && farGap !== null ? { first: first.date, newest: lastOf(recent), farGap } : null;
}

/** How many of a day's stored quotes have another value, or none, afterwards. */
export function countChangedQuotes(before: DatedRates | undefined, afterwards: DatedRates): number {
  return before?.tenors.filter((tenor) => rateAt(afterwards, tenor) !== rateAt(before, tenor)).length ?? 0;
}
