import { expect, test } from "vitest";
import { DiscountCurve } from "../../../../shared/rates/pricing/discount-curve.ts";
import { zeroCurve } from "../../../support/books.ts";

const ZERO = zeroCurve("2020-01-01", { 1: 2, 2: 3, 4: 3 });
const FLAT_FORWARD = { rule: "flat-forward", decay: 0.5, ultimateForward: 3.3, alpha: 0.1 } as const;

test("the rate is flat before the first quote, and the forward rate is flat between quotes", () => {
  const curve = new DiscountCurve(ZERO, FLAT_FORWARD);
  expect(curve.zeroRate(0.5)).toBeCloseTo(2, 12);
  // A year at 2%, and half a year at the forward rate of 4%.
  expect(curve.discountFactor(1.5)).toBeCloseTo(Math.exp(-0.04), 12);
});

test("quotes past the last tenor are ignored, and the forward rate before it continues", () => {
  const curve = new DiscountCurve(ZERO, { ...FLAT_FORWARD, lastTenor: 2 });
  expect(curve.quotes.tenors).toEqual([1, 2]);
  expect(curve.zeroRate(4)).toBeCloseTo((2 + 3 * 4) / 4, 12);
});
