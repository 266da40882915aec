import { expect, test } from "vitest";
import { LikelihoodKernel, seriesOf } from "../../../../shared/math/autodiff/likelihood-kernel.ts";
import { trace } from "../../../../shared/math/autodiff/recursion.ts";
import { add, exp, log, mul, type Scalar } from "../../../../shared/math/autodiff/scalar.ts";

const dayOf = (value: number, seen = 1) => ({ values: [value], seen: [seen], extra: [] });
const SIZES = { parameters: 2, values: 1, extra: 0 };

test("the gradient flows through the first state, from day to day, and across a change of mask", () => {
  // x starts at b, and x ← a·x + y. Each day that is seen adds x.
  const traced = trace(SIZES, ([a, b]) => ({
    start: () => b,
    step: (x: Scalar, { values, seen }) => ({
      next: add(mul(a, x), values[0]),
      logLikelihood: mul(seen[0], x),
      report: [],
    }),
    predict: () => [],
  }));
  const kernel = new LikelihoodKernel(traced);

  // The sum is b + (a²·b + 5a), here with a = ½ and b = 3.
  expect(kernel.evaluate(seriesOf([dayOf(5), dayOf(0, 0), dayOf(7)]), [0.5, 3])).toBe(6.25);
  expect([...kernel.terms()]).toEqual([3, 0, 3.25]);
  expect([...kernel.gradient()]).toEqual([8, 1.25]);
});

function compiled(operation: (x: Scalar) => Scalar, values: number[]): Float64Array {
  const traced = trace(SIZES, () => ({
    start: () => [],
    step: (_, day) => ({ next: [], logLikelihood: operation(day.values[0]), report: [] }),
    predict: () => [],
  }));
  const kernel = new LikelihoodKernel(traced);
  kernel.evaluate(seriesOf(values.map((value) => dayOf(value))), [0, 0]);
  return kernel.terms();
}

test.each([
  ["exp", exp, Math.exp, [-600, -3.3, 1e-9, 0.7, 41, 650]],
  ["log", log, Math.log, [1e-300, 0.02, 0.71, 1.0001, 1.42, 1e200]],
] as const)("the inline %s agrees with Math's to a few units in the last place", (_, traced, exact, values) => {
  const results = compiled(traced, [...values]);
  for (const [i, value] of values.entries()) expect(Math.abs(results[i] / exact(value) - 1)).toBeLessThan(1e-15);
});

test("the inline log is NaN outside its domain", () => {
  expect([...compiled(log, [0, -1, Number.POSITIVE_INFINITY])]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});
