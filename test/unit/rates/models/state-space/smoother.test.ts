import { expect, test } from "vitest";
import { keepTenors } from "../../../../../shared/rates/curves/curve.ts";
import { filterDays } from "../../../../../shared/rates/models/filter.ts";
import { deviationAlong, linearised } from "../../../../../shared/rates/models/filtered-day.ts";
import { smoothDays } from "../../../../../shared/rates/models/state-space/smoother.ts";
import type { FilteredDay } from "../../../../../shared/rates/models/types.ts";
import { MODEL_DAYS, trialPoint } from "../../../../support/trial-points.ts";

/** Of the 10-year rate, without the model's misfit. */
const factorUncertainty = (day: FilteredDay) => deviationAlong(day, linearised(day, 10).gradient);

test("the smoother narrows every day but the last, and fills a thin day from both sides", () => {
  const { parameters } = trialPoint("kf-pc");
  const days = MODEL_DAYS.map((day, t) => (t >= 20 && t < 30 ? keepTenors(day, (tenor) => tenor === 0.5) : day));
  const filtered = filterDays(parameters, days).days;
  const smoothed = smoothDays(parameters, days);
  expect(smoothed.at(-1)).toEqual(filtered.at(-1));
  for (const [t, day] of smoothed.slice(0, -1).entries()) {
    expect(factorUncertainty(day)).toBeLessThan(factorUncertainty(filtered[t]));
  }
  const miss = (day: any) => Math.abs(day.fitted[5] - MODEL_DAYS[29].rates[5]);
  expect(miss(smoothed[29])).toBeLessThan(miss(filtered[29]));
});

test.each(["pf-ns", "sv-t-1tv", "gas-n-pc", "two-step"])("%s has no smoother", (id) => {
  expect(() => smoothDays(trialPoint(id).parameters, MODEL_DAYS)).toThrow(`${id} has no smoother`);
});
