import type { IsoDate } from "./dates.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

/** Throws a RangeError for an unknown zone. */
function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  if (!formats.has(timeZone)) {
    formats.set(timeZone, new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" }));
  }
  return formats.get(timeZone)!;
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
  // The first guess can lie across a change of the clocks.
  return withOffsetAt(withOffsetAt(new Date(`${date}T${time}Z`)));
}
