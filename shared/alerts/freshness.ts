import { feedSchedule } from "../loaders/publishers/registry.ts";
import { GOOD_FRIDAY, type Schedule } from "../loaders/publishers/schedule.ts";
import { addBusinessDays, type Calendar } from "../rates/dates/business-days.ts";
import { addDays, addMonths, dateOf, daysBetween, type IsoDate, nextWeekday, yearOf } from "../rates/dates/dates.ts";
import { goodFriday } from "../rates/dates/holiday-rules.ts";
import { instantOf } from "../rates/dates/local-time.ts";
import { MARKETS } from "../rates/dates/markets.ts";
import type { CurveActivity } from "./rule.ts";

export type Freshness =
  /** The next day that should have a curve, and the instant by which it should be here. */
  | { readonly status: "fresh" | "stale"; readonly expected: IsoDate; readonly deadline: string }
  /** No further day is expected, as for a simulated curve or a file that was loaded once. */
  | { readonly status: "unwatched"; readonly expected: null; readonly deadline: null };

export const UNWATCHED: Freshness = { status: "unwatched", expected: null, deadline: null };

/** Most publishers have a day's curve out by the next afternoon. */
const USUAL = { lagDays: 1, deadline: "18:00" };
/** With no calendar, a two-day holiday such as Easter must still pass. */
const LAG_WITHOUT_CALENDAR = 3;
/** A day that arrives later than this is history being loaded, not a curve being kept up. */
const CURRENT_WITHIN_DAYS = 7;

/** The mean gaps in days above which a curve counts as monthly and as weekly. */
const MONTHLY_GAP = 20;
const WEEKLY_GAP = 5;
const FEWEST_DAYS_FOR_SPACING = 3;

type Spacing = NonNullable<Schedule["every"]>;

function spacingOf({ usableDays }: CurveActivity): Spacing {
  if (!usableDays?.first || !usableDays.last || usableDays.count < FEWEST_DAYS_FOR_SPACING) return "day";
  const meanGap = daysBetween(usableDays.first, usableDays.last) / (usableDays.count - 1);
  if (meanGap > MONTHLY_GAP) return "month";
  return meanGap > WEEKLY_GAP ? "week" : "day";
}

/** Weekly and monthly curves are dated anywhere in their period, so the next is due when its period ends. */
function nextDay(newest: IsoDate, every: Spacing, calendar: Calendar): IsoDate {
  if (every === "day") return addBusinessDays(newest, 1, calendar);
  if (every === "week") return addDays(nextWeekday(newest, "sunday"), 5);
  const firstOfMonth = `${newest.slice(0, 8)}01`;
  return addDays(addMonths(firstOfMonth, 2), -1);
}

/** No curve is expected for an optional day. Nor does one count towards a deadline, since the publisher may be shut. */
function calendarAfter(
  newest: IsoDate,
  { calendar = "weekdays", holidays = [], optionalDays = [] }: Schedule,
): Calendar {
  // The longest lag is about a year.
  const years = [0, 1, 2].map((ahead) => yearOf(newest) + ahead);
  const datesIn = (year: number) =>
    optionalDays.map((day) => (day === GOOD_FRIDAY ? goodFriday(year) : `${year}-${day}`));
  return { market: calendar, holidays: [...holidays, ...years.flatMap(datesIn)] };
}

/** Days were added after the first load, and the last of them was news when it came. */
function isKeptUp({ goLive, updatedAt }: CurveActivity, newest: IsoDate, expected: IsoDate): boolean {
  const age = daysBetween(expected, dateOf(updatedAt));
  return goLive !== null && newest > goLive && age <= CURRENT_WITHIN_DAYS;
}

/** New days are expected of a curve that has a feed or a schedule of the user's, or that has been kept up. */
export function freshness(activity: CurveActivity, own: Schedule): Freshness {
  const { simulated, feed, updatedAt, now } = activity;
  if (simulated) return UNWATCHED;
  const isScheduled = feed !== undefined || Object.keys(own).length > 0;
  const schedule = { ...feedSchedule(feed), ...own };
  // A curve with no day yet is expected to start on the day when it was set up.
  const newest = activity.loadEnd ?? activity.newest ?? addDays(dateOf(updatedAt), -1);
  const calendar = calendarAfter(newest, schedule);
  const expected = nextDay(newest, schedule.every ?? spacingOf(activity), calendar);
  if (!isScheduled && !isKeptUp(activity, newest, expected)) return UNWATCHED;

  const saysWhen = schedule.calendar ?? schedule.holidays ?? schedule.deadline;
  const lagDays = schedule.lagDays ?? (saysWhen ? USUAL.lagDays : LAG_WITHOUT_CALENDAR);
  const deadline = instantOf(
    addBusinessDays(expected, lagDays, calendar),
    schedule.deadline ?? USUAL.deadline,
    schedule.timezone ?? MARKETS[calendar.market].timezone,
  );
  return { status: now > deadline ? "stale" : "fresh", expected, deadline: deadline.toISOString() };
}
