// Whether a load is of another market than the curve that it is sent to.
// A real shock must pass, so one new day with the curve's own tenors is never refused, however far it has moved.

import { median } from "../../../math/statistics.ts";
import { firstOf, lastOf } from "../../../util/collections.ts";
import { daysBetween } from "../../dates/dates.ts";
import { type DatedRates, rateAt, tenorsOf } from "../curve.ts";
import { tenorLabel } from "../tenor.ts";
import { type BasisPoints, toBasisPoints } from "../units.ts";

/** So many stored days on each side of a load are compared with it. */
export const NEIGHBOURS = 3;
const FEWEST_COMMON_TENORS = 3;
/** A load has other tenors if it brings this many new ones, and also lacks this many. */
const FEWEST_OTHER_TENORS = 2;
const MOST_TENORS_NAMED = 4;

/** How far a whole day's quotes may be from those stored for it. One day may replace a copy of the day before. */
const LARGEST_CORRECTION = { otherTenors: 10, severalDays: 25, oneDay: 100 };
/** How far a load may be from the stored days beside it, per square root of the calendar days between them. */
const LARGEST_STEP = { otherTenors: 25, sameTenors: 100 };

/** The median distance at the common tenors. Null with too few of them. */
function distance(day: DatedRates, other: DatedRates): BasisPoints | null {
  const gaps = day.tenors.flatMap((tenor) => {
    const rate = rateAt(day, tenor);
    const otherRate = rateAt(other, tenor);
    return rate === null || otherRate === null ? [] : Math.abs(rate - otherRate);
  });
  return gaps.length < FEWEST_COMMON_TENORS ? null : toBasisPoints(median(gaps));
}

/** The tenors that the load brings, if it has another set of them than the curve. */
function foreignTenors(load: readonly DatedRates[], stored: readonly DatedRates[]): number[] {
  const brought = tenorsOf(load);
  const known = tenorsOf(stored);
  const added = brought.filter((tenor) => !known.includes(tenor));
  const lacking = known.filter((tenor) => !brought.includes(tenor));
  return Math.min(added.length, lacking.length) >= FEWEST_OTHER_TENORS ? added : [];
}

interface Overlap {
  readonly day: DatedRates;
  readonly own: DatedRates;
  readonly distance: BasisPoints;
}

function overlapsOf(load: readonly DatedRates[], stored: readonly DatedRates[]): Overlap[] {
  const storedByDate = new Map(stored.map((day) => [day.date, day]));
  return load.flatMap((day) => {
    const own = storedByDate.get(day.date);
    const apart = own ? distance(day, own) : null;
    return own && apart !== null ? { day, own, distance: apart } : [];
  });
}

/** A correction of wrong days brings them nearer to a stored day beside them. */
function isNearer({ day, own }: Overlap, neighbour: DatedRates | undefined): boolean {
  if (!neighbour) return false;
  const now = distance(day, neighbour);
  const before = distance(own, neighbour);
  return now !== null && before !== null && now < before / 2;
}

function overwrites(overlaps: readonly Overlap[], stored: readonly DatedRates[], limit: BasisPoints): string | null {
  const far = overlaps.filter((overlap) => overlap.distance > limit);
  if (2 * far.length <= overlaps.length) return null;

  const first = firstOf(far);
  const last = lastOf(far);
  const dayBefore = stored.findLast(({ date }) => date < first.day.date);
  const dayAfter = stored.find(({ date }) => date > last.day.date);
  if (isNearer(first, dayBefore) || isNearer(last, dayAfter)) return null;

  const typical = Math.round(median(far.map((overlap) => overlap.distance)));
  return `it would move ${far.length === 1 ? "a stored day" : `${far.length} stored days`} by about ${typical} bp`;
}

/** The nearest pair of days decides, so that one bad day on either side does not. */
function jumps(load: readonly DatedRates[], stored: readonly DatedRates[], limit: BasisPoints): string | null {
  const before = stored.filter(({ date }) => date < firstOf(load).date);
  const storedSide = before.length > 0 ? before.slice(-NEIGHBOURS) : stored.slice(0, NEIGHBOURS);
  const loadSide = before.length > 0 ? load.slice(0, NEIGHBOURS) : load.slice(-NEIGHBOURS);

  const distances: BasisPoints[] = [];
  let fewestDays = Number.POSITIVE_INFINITY;
  for (const day of loadSide) {
    for (const other of storedSide) {
      const apart = distance(day, other);
      if (apart === null) continue;
      distances.push(apart);
      fewestDays = Math.min(fewestDays, Math.abs(daysBetween(day.date, other.date)));
    }
  }
  const nearest = Math.min(...distances);
  if (distances.length === 0 || nearest <= limit * Math.sqrt(fewestDays)) return null;
  return `it lies about ${Math.round(nearest)} bp from the stored days beside it`;
}

function mismatchOf(load: readonly DatedRates[], stored: readonly DatedRates[], hasOtherTenors: boolean) {
  const overlaps = overlapsOf(load, stored);
  if (hasOtherTenors) {
    if (overlaps.length > 0) return overwrites(overlaps, stored, LARGEST_CORRECTION.otherTenors);
    return jumps(load, stored, LARGEST_STEP.otherTenors);
  }
  if (overlaps.length > 1) return overwrites(overlaps, stored, LARGEST_CORRECTION.severalDays);
  if (overlaps.length === 1) return overwrites(overlaps, stored, LARGEST_CORRECTION.oneDay);
  return load.length > 1 ? jumps(load, stored, LARGEST_STEP.sameTenors) : null;
}

/** Both lists are rates in date order. `stored` has the load's dates, and `NEIGHBOURS` days on each side. */
export function whyOtherMarket(load: readonly DatedRates[], stored: readonly DatedRates[]): string | null {
  if (load.length === 0 || stored.length === 0) return null;
  const foreign = foreignTenors(load, stored);
  const mismatch = mismatchOf(load, stored, foreign.length > 0);
  if (!mismatch) return null;

  const named = foreign.slice(0, MOST_TENORS_NAMED).map(tenorLabel).join(", ");
  const ofTenors = foreign.length > 0 ? `, and it has other tenors, such as ${named}` : "";
  return `It looks like another market: ${mismatch}${ofTenors}.`;
}
