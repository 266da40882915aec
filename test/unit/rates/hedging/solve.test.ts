import { expect, test } from "vitest";
import { solveWeights } from "../../../../shared/rates/hedging/solve.ts";

/** With durations of 1, the weights nearest to 2 and −1 that add up to 1. */
const PROGRAMME = {
  hessian: [
    [1, 0],
    [0, 1],
  ],
  linearTerm: [2, -1],
  equalities: [{ row: [1, 1], value: 1 }],
};
const NO_LIMITS = { durations: [1, 1], fixedWeights: [null, null], longOnly: false, maxGross: undefined };

test.each([
  { limits: {}, weights: [2, -1] },
  { limits: { longOnly: true }, weights: [1, 0] },
  { limits: { maxGross: 2 }, weights: [1.5, -0.5] },
  { limits: { fixedWeights: [null, 0.25] }, weights: [0.75, 0.25] },
  { limits: { durations: [2, 4] }, weights: [1, -0.25] },
])("under $limits the weights are $weights", ({ limits, weights }) => {
  expect(solveWeights(PROGRAMME, { ...NO_LIMITS, ...limits })).toEqual(
    weights.map((weight) => expect.closeTo(weight, 7)),
  );
});

test("a limit that cannot be met is named", () => {
  expect(() => solveWeights(PROGRAMME, { ...NO_LIMITS, maxGross: 0.5 })).toThrow("gross position of at most 0.5");
});
