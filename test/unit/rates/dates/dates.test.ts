import { expect, test } from "vitest";
import {
  addMonths,
  earlierOf,
  isAfter,
  isIsoDate,
  isOnOrAfter,
  laterOf,
  nextWeekday,
  weekdaysBetween,
} from "../../../../shared/rates/dates/dates.ts";

const EARLY = "2024-01-31";
const LATE = "2024-02-01";

test("a date is after an earlier bound only", () => {
  expect(isAfter(LATE, EARLY)).toBe(true);
  expect(isAfter(LATE, LATE)).toBe(false);
  expect(isAfter(EARLY, LATE)).toBe(false);
});

test("a date is on or after itself", () => {
  expect(isOnOrAfter(LATE, EARLY)).toBe(true);
  expect(isOnOrAfter(LATE, LATE)).toBe(true);
  expect(isOnOrAfter(EARLY, LATE)).toBe(false);
});

test.each([
  [EARLY, LATE],
  [LATE, EARLY],
])("the earlier and the later of %s and %s", (date, other) => {
  expect(earlierOf(date, other)).toBe(EARLY);
  expect(laterOf(date, other)).toBe(LATE);
});

test.each([null, undefined])("a bound of %s holds nothing back", (bound) => {
  expect(isAfter(EARLY, bound)).toBe(true);
  expect(isOnOrAfter(EARLY, bound)).toBe(true);
  expect(earlierOf(EARLY, bound)).toBe(EARLY);
  expect(laterOf(EARLY, bound)).toBe(EARLY);
});

test.each([
  ["2024-02-29", true],
  ["2023-02-29", false],
  ["2024-13-01", false],
  ["2024-1-2", false],
])("%s is a real ISO date: %s", (text, isReal) => {
  expect(isIsoDate(text)).toBe(isReal);
});

test.each([
  ["2024-01-31", 1, "2024-02-29"],
  ["2024-02-29", 12, "2025-02-28"],
  ["2024-01-15", -2, "2023-11-15"],
])("%s plus %i months is %s", (date, months, expected) => {
  expect(addMonths(date, months)).toBe(expected);
});

test("the next weekday may be the day itself", () => {
  expect(nextWeekday("2024-01-05", "friday")).toBe("2024-01-05");
  expect(nextWeekday("2024-01-06", "friday")).toBe("2024-01-12");
});

test.each([
  ["2024-01-05", "2024-01-08", 1],
  ["2024-01-05", "2024-01-06", 1],
  ["2024-01-03", "2024-01-17", 10],
  ["1969-12-18", "1969-12-23", 3],
])("from %s to %s counts as %i weekdays", (from, to, weekdays) => {
  expect(weekdaysBetween(from, to)).toBe(weekdays);
});
