// Whether a day lies so far outside a curve's dates that its date is probably mistyped.

import { lastOf, zip } from "../../../util/collections.ts";
import { daysBetween, type IsoDate } from "../../dates/dates.ts";

/** In calendar days. No curve's limit is shorter, and holidays close no market for so long. */
export const SHORTEST_FAR_GAP = 31;
const USUAL_GAPS = 5;
const FEWEST_DAYS_FOR_SPACING = 3;
/** Earlier days that span this many calendar days are history, and no slip of the pen. */
const HISTORY_SPAN = 90;

const MOST_STRAY_DAYS = 3;
/** A load of fewer days cannot tell which of its ends is the wrong one. */
const FEWEST_DAYS_BEFORE_A_STRAY = 10;

export interface CurveDates {
  readonly first: IsoDate;
  readonly newest: IsoDate;
  /** A longer gap, in calendar days, is far. */
  readonly farGap: number;
}

/** Of ascending dates. Null while they are too few to show their spacing. */
export function farGapOf(dates: readonly IsoDate[], shortest = SHORTEST_FAR_GAP): number | null {
  if (dates.length < FEWEST_DAYS_FOR_SPACING) return null;
  const gaps = zip(dates.slice(0, -1), dates.slice(1)).map(([from, to]) => daysBetween(from, to));
  // The lower median, since one of two gaps may be the mistyped one.
  const usualGap = gaps.sort((a, b) => a - b)[Math.floor((gaps.length - 1) / 2)] ?? 0;
  return Math.max(shortest, USUAL_GAPS * usualGap);
}

/** `through` is the last day of the day's load. */
export function whyFar(date: IsoDate, through: IsoDate, { first, newest, farGap }: CurveDates): string | null {
  const daysAfter = daysBetween(newest, date);
  if (daysAfter > farGap) return `${date} is ${daysAfter} days after the curve's newest day, ${newest}.`;

  const isApart = daysBetween(through, first) > farGap;
  if (!isApart || daysBetween(date, through) >= HISTORY_SPAN) return null;
  return `${date} is ${daysBetween(date, first)} days before the curve's first day, ${first}.`;
}

function splitAtFarGaps<Day extends { readonly date: IsoDate }>(days: readonly Day[]): Day[][] {
  const farGap = farGapOf(days.map(({ date }) => date)) ?? SHORTEST_FAR_GAP;
  const runs: Day[][] = [];
  for (const day of days) {
    const run = runs.at(-1);
    if (run && daysBetween(lastOf(run).date, day.date) <= farGap) run.push(day);
    else runs.push([day]);
  }
  return runs;
}

/** Takes from the ends of a load, in date order, the few days that lie far from the rest of it. */
export function separateStrays<Day extends { readonly date: IsoDate }>(
  days: readonly Day[],
  { isFirstLoad }: { isFirstLoad: boolean },
) {
  const runs = splitAtFarGaps(days);
  const hasLongRun = runs.some((run) => run.length >= FEWEST_DAYS_BEFORE_A_STRAY);
  const late = hasLongRun ? leadingStrays(runs.toReversed()) : 0;
  // Where there is a stored curve, that tells whether a short load's first days belong to it.
  const early = hasLongRun || !isFirstLoad ? leadingStrays(runs) : 0;
  const end = days.length - late;
  return { main: days.slice(early, end), strays: [...days.slice(0, early), ...days.slice(end)] };
}

/** How many days the first short runs have. More than a few are sparse history, and none of them is a stray. */
function leadingStrays(runs: readonly (readonly unknown[])[]): number {
  const firstLong = runs.findIndex((run) => run.length > MOST_STRAY_DAYS);
  const count = runs.slice(0, firstLong < 0 ? runs.length - 1 : firstLong).flat().length;
  return count <= MOST_STRAY_DAYS ? count : 0;
}
