import { expect, test } from "vitest";
import { checkDate, checkDays, checkedQuotes } from "../../../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO } from "../../../../shared/rates/curves/convention.ts";

const check = (tenors: number[], rates: (number | null)[]) =>
  checkedQuotes({ date: "2024-01-02", tenors, rates }, CONTINUOUS_ZERO);

test("tenors are snapped, missing quotes dropped, and −0 becomes 0", () => {
  expect([...check([0.0833, 1, 2], [5, null, -0])]).toEqual([
    [1 / 12, 5],
    [2, 0],
  ]);
});

test.each([
  { tenors: [1, 2], rates: [5], fault: "2 tenors, but 1 rates" },
  { tenors: [201], rates: [5], fault: "201 is not a tenor" },
  { tenors: [1], rates: [999], fault: "at 1Y, 999% is absurd: rates lie between -99% and 999%" },
  { tenors: [1, 1], rates: [5, 6], fault: "1Y is quoted twice" },
])("refused: $fault", ({ tenors, rates, fault }) => {
  expect(() => check(tenors, rates)).toThrow(fault);
});

test("a date is in the future until it begins at UTC+14", () => {
  expect(() => checkDate("2024-01-03", new Date("2024-01-02T09:59Z"))).toThrow("in the future");
  expect(() => checkDate("2024-01-03", new Date("2024-01-02T10:00Z"))).not.toThrow();
});

test("days that share their tenors still have each rate checked", () => {
  const day = { date: "2024-01-02", tenors: [1, 2], rates: [4, 5], convention: CONTINUOUS_ZERO };
  expect(() => checkDays([day, day])).not.toThrow();
  expect(() => checkDays([day, { ...day, date: "2024-01-03", rates: [4, 999] }])).toThrow("2024-01-03: at 2Y");

  const twice = { ...day, tenors: [1, 1], rates: [4, 4] };
  expect(() => checkDays([twice, { ...twice, rates: [4, 5] }])).toThrow("quoted twice");
});
