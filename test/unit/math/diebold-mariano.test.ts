import { expect, test } from "vitest";
import { dieboldMariano } from "../../../shared/math/diebold-mariano.ts";

test("equal losses give no statistic", () => {
  expect(dieboldMariano([1, 2, 1, 2], [1, 2, 1, 2])).toBeNull();
});

test("the statistic is the mean gap over its Newey-West standard error", () => {
  // The gaps are 1, 3, 1, 3: mean 2, variance 1, first autocovariance −3/4 at weight 1/2.
  expect(dieboldMariano([1, 3, 1, 3], [0, 0, 0, 0])!.statistic).toBeCloseTo(2 / Math.sqrt(0.25 / 4), 12);
});
