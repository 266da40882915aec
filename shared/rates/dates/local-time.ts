import { getOrCreate } from "../../util/collections.ts";
import { dateOf, type IsoDate } from "./dates.ts";

/** By time zone, since a format is slow to build. */
const formats = new Map<string, Intl.DateTimeFormat>();

/** Throws a RangeError for an unknown zone. */
function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  return getOrCreate(
    formats,
    timeZone,
    () => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }),
  );
}

export function isTimezone(name: string): boolean {
  try {
    offsetFormat(name);
    return true;
  } catch {
    return false;
  }
}

/** The instant at which the clocks of a zone show this date and `HH:MM`. */
export function instantOf(date: IsoDate, time: string, timezone: string): Date {
  const withOffsetAt = (instant: Date) => {
    const offset = /GMT([+-]\d\d:\d\d)/.exec(offsetFormat(timezone).format(instant))?.[1];
    return new Date(`${date}T${time}${offset ?? "Z"}`);
  };
  const asIfUtc = new Date(`${date}T${time}Z`);
  const firstGuess = withOffsetAt(asIfUtc);
  // The clocks may change between those two instants, so the offset is looked up again.
  return withOffsetAt(firstGuess);
}

/** The date that the clocks of a zone show at this instant. */
export function localDateOf(instant: Date, timezone: string): IsoDate {
  const offset = /GMT([+-]\d\d:\d\d)/.exec(offsetFormat(timezone).format(instant))?.[1] ?? "Z";
  const offsetMs = -Date.parse(`1970-01-01T00:00${offset}`);
  return dateOf(new Date(instant.getTime() + offsetMs));
}
