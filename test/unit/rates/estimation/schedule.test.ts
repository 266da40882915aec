import { expect, test } from "vitest";
import { addDays, addMonths } from "../../../../shared/rates/dates/dates.ts";
import { dueRefits, isSearchDue, periodEnd } from "../../../../shared/rates/estimation/schedule.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";

const everyDay = { ...DEFAULT_REFIT, minimum: 1 };

test.each([
  ["2024-03-25", "week", "2024-03-29"],
  ["2024-03-29", "week", "2024-03-29"],
  ["2024-03-30", "week", "2024-04-05"],
  ["2024-02-01", "month", "2024-02-23"],
  ["2024-02-26", "month", "2024-03-29"],
  ["2024-01-02", "quarter", "2024-03-29"],
  ["2024-12-30", "quarter", "2025-03-28"],
  ["2021-06-01", "year", "2021-12-31"],
] as const)("%s belongs to the %s that ends on %s", (date, every, end) => {
  expect(periodEnd(date, { every, day: "friday" })).toBe(end);
});

test("a refit is due only once an observation of its Friday or later exists", () => {
  expect(dueRefits(["2024-03-27", "2024-03-28"], everyDay)).toEqual([]);
  expect(dueRefits(["2024-03-28", "2024-03-29"], everyDay)).toEqual(["2024-03-29"]);
  expect(dueRefits(["2024-03-28", "2024-04-01"], everyDay)).toEqual(["2024-03-29"]);
});

test("a week that added no observation has no refit", () => {
  expect(dueRefits(["2024-03-01", "2024-03-20", "2024-03-25"], everyDay)).toEqual(["2024-03-01", "2024-03-22"]);
});

test("the first fit needs 250 daily, 105 weekly or 60 monthly observations", () => {
  const countAtFirstFit = (next: (i: number) => string) => {
    const dates = Array.from({ length: 400 }, (_, i) => next(i));
    const [first] = dueRefits(dates, DEFAULT_REFIT);
    return dates.filter((date) => date <= first!).length;
  };
  expect(countAtFirstFit((i) => addDays("2020-01-06", i + 2 * Math.floor(i / 5)))).toBe(250);
  expect(countAtFirstFit((i) => addDays("2020-01-03", 7 * i))).toBe(105);
  expect(countAtFirstFit((i) => addMonths("2000-01-31", i))).toBe(60);
});

test("the first refit of all, and of each quarter, searches", () => {
  expect(isSearchDue("2024-02-09", null, DEFAULT_REFIT)).toBe(true);
  expect(isSearchDue("2024-03-29", "2024-03-22", DEFAULT_REFIT)).toBe(false);
  expect(isSearchDue("2024-04-05", "2024-03-29", DEFAULT_REFIT)).toBe(true);
});
