import { expect, test } from "vitest";
import { tracedLogGamma } from "../../../shared/math/autodiff/scalar.ts";
import { logGamma } from "../../../shared/math/gamma.ts";

test("Γ(1) = 1, Γ(½) = √π and Γ(6) = 5!", () => {
  expect(logGamma(1)).toBeCloseTo(0, 13);
  expect(logGamma(0.5)).toBeCloseTo(Math.log(Math.PI) / 2, 13);
  expect(logGamma(6)).toBeCloseTo(Math.log(120), 13);
});

test.each([0.5, 1, 3.7, 500])("the traced form gives the same bits at %d", (x) => {
  expect(tracedLogGamma(x)).toBe(logGamma(x));
});
