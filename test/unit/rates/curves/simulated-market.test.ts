import { expect, test } from "vitest";
import { mean, median, rootMeanSquare } from "../../../../shared/math/statistics.ts";
import { simulateMarket } from "../../../../shared/rates/curves/simulated-market.ts";
import { quotedResiduals, residualAt, staticDay } from "../../../../shared/rates/models/filtered-day.ts";
import { zerosOf } from "../../../support/curves.ts";

test.each([1, 7])("no smooth curve fits the market of seed %i, and what one misses lasts", (seed) => {
  const fits = zerosOf(simulateMarket({ seed, days: 500 })).map((day) => staticDay(day));
  expect(median(fits.map((day) => rootMeanSquare(quotedResiduals(day).rates)))).toBeGreaterThan(0.05);

  const misses = fits.map((day) => residualAt(day, 20)).filter((miss) => miss !== null);
  const overAQuarter = mean(misses.slice(63).map((miss, t) => miss * misses[t])) / rootMeanSquare(misses) ** 2;
  expect(overAQuarter).toBeGreaterThan(0.8);
});
