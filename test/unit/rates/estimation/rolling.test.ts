import { expect, test } from "vitest";
import { rollingFilter } from "../../../../shared/rates/estimation/rolling.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { lastOf } from "../../../../shared/util/collections.ts";
import { zeros } from "../../../support/curves.ts";

test("a refit's shift is the gap between the two versions' live curves", () => {
  const days = zeros(140);
  const stepped = [...rollingFilter(days, "ekf-ns", { ...DEFAULT_REFIT, window: 80, minimum: 60 })];
  const refits = [...stepped.keys()].filter((t) => stepped[t].verdict?.curveShift);
  expect(refits.length).toBeGreaterThan(10);
  for (const t of refits) {
    const { parameters, window, curveShift } = stepped[t].verdict!;
    const { fitted } = lastOf(filterDays(parameters!, days.slice(t - window.days, t)).days);
    const { fitted: live, residuals } = stepped[t - 1].day;
    const gaps = fitted.map((rate, i) => (residuals[i] === null ? 0 : 100 * Math.abs(rate - live[i])));
    expect(curveShift).toBeCloseTo(Math.max(...gaps), 9);
  }
});
