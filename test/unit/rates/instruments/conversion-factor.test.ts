import { expect, test } from "vitest";
import { dayNumber } from "../../../../shared/rates/dates/dates.ts";
import { accruedInterest, bondOf } from "../../../../shared/rates/instruments/bond.ts";
import { cmeConversionFactor } from "../../../../shared/rates/instruments/conversion-factor.ts";
import { yieldOf } from "../../../../shared/rates/pricing/bond-yield.ts";

test.each([
  [1.5, "2026-01-31", "2026-01-01"],
  [4.25, "2029-05-31", "2029-05-01"],
  [3.875, "2031-02-15", "2030-12-01"],
  [8, "2049-11-15", "2049-09-01"],
])("at its factor, a coupon of %f due on %s yields 6 percent to %s", (coupon, maturity, cutMaturity) => {
  const price = 100 * cmeConversionFactor(coupon, maturity, "2024-03-28");
  const bond = bondOf({ type: "bond", coupon, maturity: cutMaturity, dayCount: "30/360" }, { market: "us" });
  const yieldAt = (clean: number) => {
    const day = dayNumber("2024-03-01");
    return yieldOf(bond, day, clean + accruedInterest(bond, day)).yield;
  };
  // The factor is rounded to four places.
  expect(yieldAt(price - 0.005)).toBeGreaterThan(6);
  expect(yieldAt(price + 0.005)).toBeLessThan(6);
});
