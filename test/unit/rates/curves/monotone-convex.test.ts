import fc from "fast-check";
import { expect, test } from "vitest";
import { bootstrap, parRate } from "../../../../shared/rates/curves/bootstrap.ts";
import { monotoneConvex } from "../../../../shared/rates/curves/monotone-convex.ts";

const ZERO = { tenors: [1, 2, 3, 5, 7, 10, 20, 30], rates: [4.1, 4.25, 4.2, 4.35, 4.45, 4.55, 4.9, 4.7] };

// QuantLib 1.44's ConvexMonotoneInterpolation, with quadraticity 0, monotonicity 0.7 and no forced sign.
test.each([
  [0.5, 4.08125],
  [1.5, 4.475],
  [2.3, 4.0622216066],
  [2.9, 4.1715187757],
  [4, 4.6375],
  [6, 4.7072916667],
  [8, 4.7474448884],
  [9.5, 4.8406070708],
  [15, 5.4460537885],
  [19, 5.0540327974],
  [29, 4.069625],
])("the forward rate at %f years is QuantLib's", (tenor, expected) => {
  expect(monotoneConvex(ZERO).forwardRate(tenor)).toBeCloseTo(expected, 9);
});

const wiggles = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 8, maxLength: 8 });
const levels = fc.integer({ min: -5, max: 4 });
const ratesOf = (level: number, bp: number[]) => ZERO.rates.map((rate, i) => rate + level + bp[i] / 100);

test("it keeps each zero rate, its forwards have no jump, and they are the slope of its discount factors", () => {
  const property = fc.property(levels, wiggles, (level, bp) => {
    const rates = ratesOf(level, bp);
    const curve = monotoneConvex({ tenors: ZERO.tenors, rates });
    for (const [i, tenor] of ZERO.tenors.entries()) {
      expect(-curve.logDiscount(tenor) / tenor).toBeCloseTo(rates[i], 11);
      expect(curve.forwardRate(tenor + 1e-11)).toBeCloseTo(curve.forwardRate(tenor), 4);
      const slope = (curve.logDiscount(tenor + 0.3 - 1e-6) - curve.logDiscount(tenor + 0.3 + 1e-6)) / 2e-6;
      expect(curve.forwardRate(tenor + 0.3)).toBeCloseTo(slope, 5);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("par quotes that are bootstrapped with it reprice on it", () => {
  const property = fc.property(levels, wiggles, fc.constantFrom(1, 2, 4), (level, bp, frequency) => {
    const convention = { quote: "par", frequency, interpolation: "monotone-convex" } as const;
    const rates = ratesOf(level, bp);
    const { zero, setAside } = bootstrap({ date: "2024-01-02", tenors: ZERO.tenors, rates, convention });
    expect(setAside).toEqual([]);
    const curve = monotoneConvex(zero);
    const implied = ZERO.tenors.map((tenor) =>
      parRate((date) => Math.exp(curve.logDiscount(date) / 100), tenor, frequency),
    );
    expect(implied).toEqual(rates.map((rate) => expect.closeTo(rate, 9)));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
