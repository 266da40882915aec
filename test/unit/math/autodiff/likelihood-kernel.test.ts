import { expect, test } from "vitest";
import { LikelihoodKernel } from "../../../../shared/math/autodiff/likelihood-kernel.ts";
import { trace } from "../../../../shared/math/autodiff/recursion.ts";
import { add, exp, log, mul, type Scalar } from "../../../../shared/math/autodiff/scalar.ts";
import { seriesOf } from "../../../../shared/math/autodiff/series.ts";

const dayOf = (value: number, seen = 1) => ({ values: [value], seen: [seen], extra: [] });
const SIZES = { parameters: 2, values: 1, extra: 0 };

/** x starts at b, and x ← a·x + y. Each day that is seen adds x. */
function autoregression() {
  const traced = trace(SIZES, ([a, b]) => ({
    start: () => b,
    step: (x: Scalar, { values, seen }) => ({
      next: add(mul(a, x), values[0]),
      logLikelihood: mul(seen[0], x),
      report: [],
    }),
    predict: () => [],
  }));
  return new LikelihoodKernel(traced);
}

const SERIES = seriesOf([dayOf(5), dayOf(0, 0), dayOf(7)]);
const POINTS = [
  [0.5, 3],
  [2, 1],
] as const;
const listed = (pair: readonly Float64Array[]) => pair.map((values) => [...values]);

test("the gradient flows through the first state, from day to day, and across a change of mask", () => {
  const kernel = autoregression();
  // The sum is b + (a²·b + 5a).
  expect(kernel.evaluate(SERIES, POINTS).map(({ value }) => value)).toEqual([6.25, 15]);
  expect(listed(kernel.terms(SERIES, POINTS))).toEqual([
    [3, 0, 3.25],
    [1, 0, 14],
  ]);
  expect(listed(kernel.gradients(SERIES, POINTS))).toEqual([
    [8, 1.25],
    [9, 5],
  ]);
});

test("the outer product is summed over the blocks' parts of the gradient", () => {
  // From the last day back they are (0, 0), (x₂, 0) = (6.5, 0), and (a·b, a² + 1) = (1.5, 1.25).
  const [{ outerProduct, blocks }] = autoregression().scores(SERIES, POINTS, 1);
  expect(blocks).toBe(3);
  expect([...outerProduct]).toEqual([6.5 ** 2 + 1.5 ** 2, 1.5 * 1.25, 1.25 ** 2]);
});

test("a kernel whose memory another has used, and grown, gives the same gradient", () => {
  const kernel = autoregression();
  kernel.evaluate(SERIES, POINTS);
  compiled(exp, new Array(50_000).fill(1));
  expect(listed(kernel.gradients(SERIES, POINTS))).toEqual([
    [8, 1.25],
    [9, 5],
  ]);
});

test("a routine with more values alive than registers computes what plain arithmetic does", () => {
  function entangled(x: Scalar): Scalar {
    const terms = Array.from({ length: 60 }, (_, k) => mul(add(x, k + 1), 0.1));
    const products = terms.map((term, k) => mul(term, terms[(7 * k + 3) % terms.length], term));
    return add(...products, ...terms.toReversed());
  }
  expect([...compiled(entangled, [0.3, -2])]).toEqual([entangled(0.3), entangled(-2)]);
});

function compiled(operation: (x: Scalar) => Scalar, values: number[]): Float64Array {
  const traced = trace(SIZES, () => ({
    start: () => [],
    step: (_, day) => ({ next: [], logLikelihood: operation(day.values[0]), report: [] }),
    predict: () => [],
  }));
  const series = seriesOf(values.map((value) => dayOf(value)));
  return new LikelihoodKernel(traced).terms(series, POINTS)[1];
}

test.each([
  ["exp", exp, Math.exp, [-600, -3.3, 1e-9, 0.7, 41, 650]],
  ["log", log, Math.log, [1e-300, 0.02, 0.7, 0.71, 1.0001, 1.42, 1e200]],
] as const)("the inline %s agrees with Math's to a few units in the last place", (_, traced, exact, values) => {
  const results = compiled(traced, [...values]);
  for (const [i, value] of values.entries()) expect(Math.abs(results[i] / exact(value) - 1)).toBeLessThan(1e-15);
});

test("the inline log is NaN outside its domain", () => {
  expect([...compiled(log, [0, -1, Number.POSITIVE_INFINITY])]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});
