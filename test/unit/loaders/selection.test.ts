import { expect, test } from "vitest";
import { selectCurves } from "../../../shared/loaders/selection.ts";

// A Tuesday, a Wednesday that ends January, a Friday and a Monday.
const CURVES = [
  { date: "2024-01-30", tenors: [1, 2], rates: [4.1, 4.2] },
  { date: "2024-01-31", tenors: [1], rates: [4.3] },
  { date: "2024-02-02", tenors: [1, 2], rates: [4.4, 4.5] },
  { date: "2024-02-05", tenors: [1, 2], rates: [4.6, 4.7] },
];

test.each([
  [{ from: "2024-01-31", to: "2024-02-02" }, ["2024-01-31", "2024-02-02"]],
  [{ every: "week" }, ["2024-02-02", "2024-02-05"]],
  [{ every: "month" }, ["2024-01-31", "2024-02-05"]],
  [{ every: "month", tenors: [2] }, ["2024-01-30", "2024-02-05"]],
] as const)("%j leaves %j", (selection, dates) => {
  expect(selectCurves(CURVES, selection).map(({ date }) => date)).toEqual(dates);
});

test.each([
  [{ tenors: [5] }, "There is no quote at 5Y. Choose --tenors from 1Y, 2Y."],
  [{ from: "2025-01-01" }, "--from 2025-01-01 leaves no day"],
  [{ from: "2024-02-02", to: "2024-01-31" }, "Swap them"],
])("%j is refused", (selection, fault) => {
  expect(() => selectCurves(CURVES, selection)).toThrow(fault);
});
