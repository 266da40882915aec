import { expect, test } from "vitest";
import { filterStudy, STATE_NAMES } from "../../../../shared/rates/evaluation/filter-study.ts";

test("the filters rank as Kawakatsu found", () => {
  const rows = filterStudy({ replications: 1, days: 200, seed: 1 }, () => performance.now());
  const errorOf = (filter: string, state: string) =>
    rows.find((row) => row.filter === filter)!.mase[STATE_NAMES.indexOf(state)];
  expect(errorOf("extended", "level")).toBeLessThan(1);
  expect(errorOf("extended", "curvature")).toBeGreaterThan(1);
  expect(errorOf("999 particles", "decay")).toBeLessThan(errorOf("99 particles", "decay"));
  expect(errorOf("999 particles", "decay")).toBeLessThan(errorOf("extended", "decay"));
});
