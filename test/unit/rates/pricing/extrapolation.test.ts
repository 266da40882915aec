import { expect, test } from "vitest";
import { EXTRAPOLATION_RULES } from "../../../../shared/rates/curves/choices.ts";
import { DiscountCurve } from "../../../../shared/rates/pricing/discount-curve.ts";
import type { Extrapolation } from "../../../../shared/rates/pricing/extrapolation.ts";
import { valueFlows } from "../../../../shared/rates/pricing/valuation.ts";
import { zeros } from "../../../support/curves.ts";

const [ZERO] = zeros(200);
const curveOf = (rule: Extrapolation["rule"], rates = ZERO.rates) =>
  new DiscountCurve({ ...ZERO, rates }, { rule, decay: 0.5, ultimateForward: 3.3, alpha: 0.1 });

test.each(EXTRAPOLATION_RULES)("%s joins the curve at the last quote", (rule) => {
  expect(curveOf(rule).zeroRate(30.00001)).toBeCloseTo(ZERO.rates.at(-1)!, 4);
});

test.each(EXTRAPOLATION_RULES)("under %s, the exposures are the derivatives of the value", (rule) => {
  const flows = [0.1, 4, 45].map((tenor) => ({ tenor, amount: 100 }));
  for (const [k, exposure] of valueFlows(flows, curveOf(rule)).exposure.entries()) {
    const bumped = (by: number) =>
      valueFlows(flows, curveOf(rule, ZERO.rates.with(k, ZERO.rates[k] + by))).presentValue;
    expect(exposure).toBeCloseTo((100 * (bumped(-1e-4) - bumped(1e-4))) / 2e-4, 2);
  }
});

test("smith-wilson's forward rate tends to the ultimate one", () => {
  const curve = curveOf("smith-wilson");
  expect(curve.discountFactor(199) / curve.discountFactor(200)).toBeCloseTo(1.033, 5);
});
