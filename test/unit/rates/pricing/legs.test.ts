import { expect, test } from "vitest";
import { total } from "../../../../shared/math/statistics.ts";
import { keepTenors, type ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { DiscountCurve } from "../../../../shared/rates/pricing/discount-curve.ts";
import { DEFAULT_EXTRAPOLATION } from "../../../../shared/rates/pricing/extrapolation.ts";
import { discountOf, flowsOfLegs, sensitivitiesOf, valueOfLegs } from "../../../../shared/rates/pricing/legs.ts";
import { withForwardShape } from "../../../../shared/rates/pricing/quote-space.ts";
import { valueFlows } from "../../../../shared/rates/pricing/valuation.ts";

const ZERO: ZeroCurve = { kind: "zero", date: "2024-01-02", tenors: [0.5, 2, 5, 10, 20], rates: [5, 4.3, 3.9, 4, 4.4] };
/** Out of order, on quotes, and past both ends. */
const LEG = { start: 0.25, tenors: [0.3, 2, 7, 35, 1, 20, 0.5, 12], amounts: [3, -8, 5, 100, 2, 40, 1, 9] };
const FEWER = keepTenors(ZERO, (tenor) => tenor !== 5);

test.each([
  ["flat forwards", new DiscountCurve(ZERO)],
  ["smooth forwards", new DiscountCurve(withForwardShape(ZERO, "monotone-convex"))],
  ["Smith-Wilson's long end", new DiscountCurve(ZERO, { ...DEFAULT_EXTRAPOLATION, rule: "smith-wilson" })],
  ["fewer key rates than quotes", new DiscountCurve(ZERO, DEFAULT_EXTRAPOLATION, FEWER)],
  ["one quote", new DiscountCurve(keepTenors(ZERO, (tenor) => tenor === 5))],
])("with %s, a whole leg has the value and the exposures of its payments one by one", (_, curve) => {
  const oneByOne = valueOfLegs([LEG], (tenor) => curve.discountFactor(tenor));
  const { presentValue, exposure } = sensitivitiesOf([LEG], curve);
  expect(valueOfLegs([LEG], discountOf(curve))).toBeCloseTo(oneByOne, 11);
  expect(presentValue).toBeCloseTo(oneByOne, 11);

  const expected = valueFlows(flowsOfLegs([LEG], curve), curve).exposure;
  expect(exposure).toEqual(expected.map((amount) => expect.closeTo(amount, 9)));
});

test("duration and convexity are the derivatives by a parallel move", () => {
  const curve = new DiscountCurve(ZERO);
  const step = 1e-5;
  const valueAt = (move: number) => valueOfLegs([LEG], discountOf(curve.shifted(ZERO.rates.map(() => 100 * move))));
  const { moneyDuration, moneyConvexity, exposure } = sensitivitiesOf([LEG], curve);
  expect(moneyDuration).toBeCloseTo((valueAt(-step) - valueAt(step)) / (2 * step), 3);
  expect(moneyConvexity).toBeCloseTo((valueAt(-step) - 2 * valueAt(0) + valueAt(step)) / step ** 2, 1);
  expect(total(exposure)).toBeCloseTo(moneyDuration, 9);
});
