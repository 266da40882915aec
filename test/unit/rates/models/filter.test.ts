import { expect, test } from "vitest";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { MODEL_DAYS, trialPoint } from "../../../support/trial-points.ts";

const THIN_DAY = 20;

test.each(["gas-t-ptv-c", "kgas-4f-v", "ret-dcs-garch"])("a thin day only predicts: %s", (id) => {
  // The next return would start from the thin day's quotes.
  const count = id.startsWith("ret") ? THIN_DAY + 1 : 30;
  function filterWith(rates: number[]) {
    const days = MODEL_DAYS.with(THIN_DAY, { ...MODEL_DAYS[THIN_DAY], tenors: [1, 2, 5], rates });
    return filterDays(trialPoint(id).parameters, days.slice(0, count));
  }

  const one = filterWith([3, 3, 3]);
  const other = filterWith([3, 3, 4]);
  expect(one.days[THIN_DAY].logLikelihood).toBe(0);
  expect(one.logLikelihood).toEqual(other.logLikelihood);
});
