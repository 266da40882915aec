// Dates that are written as instants. The day of an instant depends on the time zone, which a UTC stamp does not give.

import { addDays, DAY_MS, dateOf, type IsoDate, weekdayOf } from "../../rates/dates/dates.ts";
import { localDateOf } from "../../rates/dates/local-time.ts";
import { type Cell, textOf } from "../formats/grid.ts";

const HOUR_MS = 3_600_000;
const UTC_STAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|GMT|\+00(?::?00)?)$/i;
/** Seconds, milliseconds, microseconds or nanoseconds since 1970, also as .NET writes them. */
const EPOCH = /^(?:\/Date\()?(-?\d{9,19})(?:\.\d+)?(?:[-+]\d{4})?(?:\)\/)?$/;
const MAY_BE_STAMP = /:|\d{9}/;
/** The year 2096, in seconds. A larger count is in a finer unit. */
const MOST_SECONDS = 4e9;

/** Midnight from UTC+12 to UTC+1 is this late on the day before, or later. */
const EARLIEST_EASTERN_MIDNIGHT = 10 * HOUR_MS;
/** No market that trades on Sundays closes this late. */
const LATEST_SUNDAY_CLOSE = 18 * HOUR_MS;

/** Milliseconds since 1970, if the cell is a stamp in UTC. */
export function parseInstant(cell: Cell): number | undefined {
  const text = textOf(cell);
  // Most cells are plain dates, and a long file has many.
  if (!MAY_BE_STAMP.test(text)) return undefined;
  const [, date, time] = UTC_STAMP.exec(text) ?? [];
  if (date) return Date.parse(`${date}T${time}Z`) || undefined;

  const [, digits] = EPOCH.exec(text) ?? [];
  if (!digits) return undefined;
  let milliseconds = Number(digits) * 1000;
  while (Math.abs(milliseconds) >= MOST_SECONDS * 1000) milliseconds /= 1000;
  return Math.round(milliseconds);
}

const timeOfDay = (instant: number) => ((instant % DAY_MS) + DAY_MS) % DAY_MS;
const utcDateOf = (instant: number) => dateOf(new Date(instant));

/** Stands for any zone ahead of UTC whose midnights the stamps are. */
export const LOCAL_MIDNIGHT = "local-midnight";

export function dateOfInstant(instant: number, timezone: string | undefined): IsoDate {
  if (timezone === undefined) return utcDateOf(instant);
  if (timezone !== LOCAL_MIDNIGHT) return localDateOf(new Date(instant), timezone);
  return addDays(utcDateOf(instant), timeOfDay(instant) >= EARLIEST_EASTERN_MIDNIGHT ? 1 : 0);
}

/**
 * What the stamps show of their zone:
 *
 * - `local-midnight`: some fall late on a Sunday, when only Monday's start can be meant.
 * - `doubtful`: they fall on Sundays, but a market may be open then; or on Saturdays, as Friday's close in America does.
 * - `unknown`: they are not midnights in UTC, and nothing shows a wrong day.
 */
export function judgeStamps(instants: readonly number[]): "utc" | "local-midnight" | "doubtful" | "unknown" {
  const timed = instants.filter((instant) => timeOfDay(instant) !== 0);
  if (timed.length === 0) return "utc";

  const fallingOn = (weekday: string) => timed.filter((instant) => weekdayOf(utcDateOf(instant)) === weekday);
  const sundays = fallingOn("sunday");
  const areWholeHalfHours = timed.every((instant) => instant % (HOUR_MS / 2) === 0);
  const areLate = timed.every((instant) => timeOfDay(instant) >= LATEST_SUNDAY_CLOSE);
  // A series with a value for every calendar day has all weekdays, and shows nothing.
  const hasFridays = fallingOn("friday").length > sundays.length / 2;
  if (sundays.length > 0 && !hasFridays) return areWholeHalfHours && areLate ? LOCAL_MIDNIGHT : "doubtful";

  const saturdays = fallingOn("saturday");
  return saturdays.length > 0 && fallingOn("monday").length <= saturdays.length / 2 && timed.length > 1
    ? "doubtful"
    : "unknown";
}
