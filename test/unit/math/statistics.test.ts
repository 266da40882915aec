import { expect, test } from "vitest";
import { leastBy, median, quantile, variance } from "../../../shared/math/statistics.ts";

test("the variance has n − 1 in its divisor", () => {
  expect(variance([1, 2, 6])).toBe(7);
});

test("quantiles sort by value, and interpolate", () => {
  expect(median([10, 9, 100, 2])).toBe(9.5);
  expect(quantile([10, 9, 100, 2], 1)).toBe(100);
});

test("of equal costs, the first wins", () => {
  expect(leastBy([3, -1, 1], Math.abs)).toBe(-1);
});
