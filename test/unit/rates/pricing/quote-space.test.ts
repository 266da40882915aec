import { expect, test } from "vitest";
import { DiscountCurve } from "../../../../shared/rates/pricing/discount-curve.ts";
import {
  quotedRates,
  requoted,
  withForwardShape,
  zeroSensitivities,
} from "../../../../shared/rates/pricing/quote-space.ts";
import { valueFlows } from "../../../../shared/rates/pricing/valuation.ts";
import { parQuotes, zerosOf } from "../../../support/curves.ts";

const [QUOTES] = parQuotes(1);
const [ZERO] = zerosOf([QUOTES]);
const closeToEach = (values: readonly number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

test("the quotes come back from their zero rates, with forwards of either shape", () => {
  const smooth = withForwardShape(ZERO, "monotone-convex");
  expect(smooth.rates.at(-1)).not.toBeCloseTo(ZERO.rates.at(-1)!, 4);
  expect(quotedRates(ZERO)).toEqual(closeToEach(QUOTES.rates, 10));
  expect(quotedRates(smooth)).toEqual(closeToEach(QUOTES.rates, 10));
  expect(withForwardShape(smooth, "flat-forward").rates).toEqual(closeToEach(ZERO.rates, 10));
});

test("the zero rates' sensitivities are those of bootstrapping again", () => {
  const sensitivities = zeroSensitivities(ZERO);
  for (const [j, rate] of QUOTES.rates.entries()) {
    const bumped = requoted(ZERO, { tenors: QUOTES.tenors, rates: QUOTES.rates.with(j, rate + 1e-6) });
    const slopes = bumped.rates.map((zero, i) => (zero - ZERO.rates[i]) / 1e-6);
    expect(sensitivities.map((row) => row[j])).toEqual(closeToEach(slopes, 5));
  }
});

test("on a smooth curve too, a flow's exposures add up to its money duration", () => {
  const curve = new DiscountCurve(withForwardShape(ZERO, "monotone-convex"));
  const { exposure, moneyDuration } = valueFlows([{ tenor: 14, amount: 1 }], curve);
  expect(exposure.filter((amount) => Math.abs(amount) > 1e-3).length).toBeGreaterThan(2);
  expect(exposure.reduce((sum, amount) => sum + amount)).toBeCloseTo(moneyDuration, 4);
});
