import { expect, test } from "vitest";
import { HISTORY_LAYOUT, historyOf } from "../../../../../services/api/replies/history.ts";

const common = { factors: [4, -1, 0.123456], decays: [0.5] };
/** The quotes are 3 and 4, and then 3.03, 3.5 and 3.96. */
const DAYS: any[] = [
  { ...common, date: "2024-01-02", volatility: null, tenors: [1, 10], fitted: [3, 4], residuals: [0, 0] },
  {
    ...common,
    date: "2024-01-03",
    volatility: 0.05,
    tenors: [1, 5, 10],
    fitted: [3, 3.5, 4],
    residuals: [0.03, 0, -0.04],
  },
];

test("a move is taken over the tenors of both days, and a tenor that joins has no earlier residual", () => {
  const { move, tenors, residuals } = historyOf("kf-ns", DAYS, null);
  // √((0.03² + 0.04²) / 2) = 0.0353553…
  expect(move).toEqual([null, 0.03536]);
  expect(tenors).toEqual([1, 5, 10]);
  expect(residuals[1]).toEqual([null, 0]);
});

test("the table has a row a day, to five places", () => {
  const table = HISTORY_LAYOUT.table(DAYS.flatMap(HISTORY_LAYOUT.keysOf!));
  expect([table.header, ...table.cellsOf(DAYS)]).toEqual([
    ["date", "level", "slope", "curvature", "decay", "volatility", "residual 1Y", "residual 5Y", "residual 10Y"],
    ["2024-01-02", 4, -1, 0.12346, 0.5, null, 0, null, 0],
    ["2024-01-03", 4, -1, 0.12346, 0.5, 0.05, 0.03, 0, -0.04],
  ]);
});

test("a range with no days gives empty series", () => {
  expect(historyOf("kf-ns", [], null)).toMatchObject({ dates: [], factors: [], tenors: [], residuals: [] });
});
