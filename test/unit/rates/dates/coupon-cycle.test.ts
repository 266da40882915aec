import { expect, test } from "vitest";
import { following } from "../../../../shared/rates/dates/business-days.ts";
import { CouponCycle } from "../../../../shared/rates/dates/coupon-cycle.ts";
import { dayNumber, fromDayNumber } from "../../../../shared/rates/dates/dates.ts";

test.each([
  ["2025-02-28", true, ["2025-02-28", "2024-08-31", "2024-02-29"]],
  ["2025-02-28", false, ["2025-02-28", "2024-08-28", "2024-02-28"]],
  ["2024-08-30", true, ["2024-08-30", "2024-02-29", "2023-08-30"]],
  // Across both ends of the months that are kept in a table.
  ["1900-08-31", true, ["1900-08-31", "1900-02-28", "1899-08-31"]],
  ["2202-08-31", true, ["2202-08-31", "2202-02-28", "2201-08-31"]],
])("back from %s, with the month-end rule %s", (maturity, endOfMonth, expected) => {
  const cycle = new CouponCycle(maturity, 2, endOfMonth);
  expect(fromDayNumber(cycle.maturity)).toBe(maturity);
  expect([0, 1, 2].map((index) => fromDayNumber(cycle.dateAt(index)))).toEqual(expected);
});

test("a payment moves past a holiday after the days that are remembered, too", () => {
  expect(fromDayNumber(following("target", dayNumber("2250-01-01")))).toBe("2250-01-02");
});
