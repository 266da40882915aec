import { feedSchedule } from "../loaders/publishers/registry.ts";
import type { Schedule } from "../loaders/publishers/schedule.ts";
import type { CurveHead } from "../pipeline/store/curve-head.ts";
import { addBusinessDays, type Calendar } from "../rates/dates/business-days.ts";
import { addDays, addMonths, dateOf, daysBetween, type IsoDate, nextWeekday } from "../rates/dates/dates.ts";
import { instantOf } from "../rates/dates/local-time.ts";
import { MARKETS } from "../rates/dates/markets.ts";
import type { CurveNow } from "./rule.ts";

export interface Freshness {
  /** `unwatched`: no further day is expected, as for a simulated curve or a file that was loaded once. */
  readonly status: "fresh" | "stale" | "unwatched";
  /** The next day that should have a curve, and the instant by which it should be here. */
  readonly expected: IsoDate | null;
  readonly deadline: string | null;
}

export const UNWATCHED: Freshness = { status: "unwatched", expected: null, deadline: null };

/** Most publishers have a day's curve out by the next afternoon. */
const USUAL = { lagDays: 1, deadline: "18:00" };
/** With no calendar, a two-day holiday such as Easter must still pass. */
const LAG_WITHOUT_CALENDAR = 3;
/** A day that arrives later than this is history being loaded, not a curve being kept up. */
const CURRENT_WITHIN_DAYS = 7;

function spacingOf({ screening }: CurveHead): NonNullable<Schedule["every"]> {
  if (!screening?.first || !screening.last || screening.count < 3) return "day";
  const meanGap = daysBetween(screening.first, screening.last) / (screening.count - 1);
  if (meanGap > 20) return "month";
  return meanGap > 5 ? "week" : "day";
}

/** Weekly and monthly curves are dated anywhere in their period, so the next is due when its period ends. */
function nextDay(newest: IsoDate, every: NonNullable<Schedule["every"]>, calendar: Calendar): IsoDate {
  if (every === "day") return addBusinessDays(newest, 1, calendar);
  if (every === "week") return addDays(nextWeekday(newest, "sunday"), 5);
  return addDays(addMonths(`${newest.slice(0, 8)}01`, 2), -1);
}

/** Days were added after the first load, and the last of them was news when it came. */
function isKeptUp({ goLive, updatedAt }: CurveHead, newest: IsoDate, expected: IsoDate): boolean {
  const age = daysBetween(expected, dateOf(new Date(updatedAt)));
  return goLive !== null && newest > goLive && age <= CURRENT_WITHIN_DAYS;
}

/** New days are expected of a curve that has a feed or a schedule of the user's, or that has been kept up. */
export function freshness({ head, feed, now }: CurveNow, own: Schedule): Freshness {
  if (head.settings.simulated) return UNWATCHED;
  const promised = feed !== undefined || Object.keys(own).length > 0;
  const schedule = { ...feedSchedule(feed), ...own };
  const calendar = { market: schedule.calendar ?? "weekdays", holidays: schedule.holidays ?? [] } as const;
  const newest = head.expecting ?? head.newest ?? addDays(dateOf(new Date(head.updatedAt)), -1);
  const expected = nextDay(newest, schedule.every ?? spacingOf(head), calendar);
  if (!promised && !isKeptUp(head, newest, expected)) return UNWATCHED;

  const saysWhen = schedule.calendar ?? schedule.holidays ?? schedule.deadline;
  const lagDays = schedule.lagDays ?? (saysWhen ? USUAL.lagDays : LAG_WITHOUT_CALENDAR);
  const deadline = instantOf(
    addBusinessDays(expected, lagDays, calendar),
    schedule.deadline ?? USUAL.deadline,
    schedule.timezone ?? MARKETS[calendar.market].timezone,
  );
  return { status: now > deadline ? "stale" : "fresh", expected, deadline: deadline.toISOString() };
}
