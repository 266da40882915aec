import { expect, test } from "vitest";
import { outOfSample } from "../../../../shared/rates/evaluation/out-of-sample.ts";
import { zeros } from "../../../support/curves.ts";

test("the default forecast is the random walk, and its bands cover what they claim", () => {
  const [{ coverage, rmseRatio }] = outOfSample({
    zeros: zeros(2000),
    first: 300,
    horizons: [1],
    tenors: [1, 10],
    level: 0.8,
    origins: 600,
  });
  expect(coverage).toBeCloseTo(0.8, 1);
  expect(rmseRatio).toBe(1);
});
