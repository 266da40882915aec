import fc from "fast-check";
import { expect, test } from "vitest";
import { bootstrap, discountFactor, parRate, toZeroCurve } from "../../../../shared/rates/curves/bootstrap.ts";

const quoted = (convention: any, tenors: number[], rates: number[]) => ({
  date: "2024-01-02",
  convention,
  tenors,
  rates,
});

test("every par quote reprices to 100, whatever the frequency", () => {
  const tenors = [1 / 12, 0.25, 0.75, 1, 2.5, 5, 10, 30];
  const shapes = fc.tuple(
    fc.integer({ min: -100, max: 1500 }),
    fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 8, maxLength: 8 }),
  );
  const property = fc.property(shapes, fc.constantFrom(1, 2, 4, 12), ([level, bumps], frequency) => {
    const rates = bumps.map((bump) => (level + bump) / 100);
    const zero = toZeroCurve(quoted({ quote: "par", frequency, interpolation: "flat-forward" }, tenors, rates));
    for (const [i, tenor] of tenors.entries()) {
      expect(parRate((at) => discountFactor(zero, at), tenor, frequency)).toBeCloseTo(rates[i], 9);
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [{ quote: "zero", compounding: "annual" }, 5, 100 * Math.log(1.05)],
  [{ quote: "zero", compounding: "business-252" }, 5, 100 * Math.log(1.05)],
  [{ quote: "zero", compounding: "semiannual" }, 5, 200 * Math.log(1.025)],
  [{ quote: "zero", compounding: "simple" }, 5, 50 * Math.log(1.1)],
  [{ quote: "par", frequency: 2 }, 5, 200 * Math.log(1.025)],
  [{ quote: "discount" }, 0.9, -50 * Math.log(0.9)],
])("two years of %j", (convention, quote, expected) => {
  expect(toZeroCurve(quoted(convention, [2], [quote])).rates[0]).toBeCloseTo(expected, 11);
});

test("cubic swaps are stripped through every whole year", () => {
  const cubic = toZeroCurve(quoted({ quote: "swap", frequency: 1, interpolation: "cubic" }, [1, 3], [2, 4]));
  const one = 1 / 1.02;
  const two = (1 - 0.03 / 1.02) / 1.03;
  expect(discountFactor(cubic, 3)).toBeCloseTo((1 - 0.04 * (one + two)) / 1.04, 12);
});

test("a bond with no price is set aside", () => {
  expect(bootstrap(quoted({ quote: "par", frequency: 2 }, [10, 30], [1, 40])).setAside).toMatchObject([{ tenor: 30 }]);
});
