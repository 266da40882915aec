import { expect, test } from "vitest";
import { instantOf, isTimezone } from "../../../../shared/rates/dates/local-time.ts";

test.each([
  ["2024-01-15", "18:00", "America/New_York", "2024-01-15T23:00Z"],
  ["2024-07-15", "18:00", "America/New_York", "2024-07-15T22:00Z"],
  // The clocks went forward at 02:00 on this day.
  ["2024-03-10", "04:00", "America/New_York", "2024-03-10T08:00Z"],
  ["2024-01-15", "08:00", "Asia/Tokyo", "2024-01-14T23:00Z"],
  ["2024-01-15", "08:00", "UTC", "2024-01-15T08:00Z"],
])("%s %s in %s is %s", (date, time, timezone, expected) => {
  expect(instantOf(date, time, timezone)).toEqual(new Date(expected));
});

test("an unknown time zone is told from a known one", () => {
  expect(isTimezone("Europe/Berlin")).toBe(true);
  expect(isTimezone("Europe/Atlantis")).toBe(false);
});
