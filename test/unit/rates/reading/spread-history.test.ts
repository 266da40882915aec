import { expect, test } from "vitest";
import { parseSpread } from "../../../../shared/rates/curves/spread.ts";
import { spreadHistory } from "../../../../shared/rates/reading/spread-history.ts";
import { parDays } from "../../../support/market-days.ts";

const historyOf = (typed: string, rows: Record<number, number>[]) => spreadHistory(parseSpread(typed), parDays(rows));

test("a tenor is in percent, a spread and a butterfly in bp, and every change in bp", () => {
  const rows = [
    { 2: 4.24, 5: 4.37, 10: 4.55 },
    { 2: 4.25, 5: 4.38, 10: 4.58 },
  ];
  expect(historyOf("10Y", rows)).toMatchObject({ levels: [4.55, 4.58], changes: [null, 3] });
  expect(historyOf("2s10s", rows)).toMatchObject({ levels: [31, 33], changes: [null, 2] });
  expect(historyOf("2s5s10s", rows)).toMatchObject({ levels: [-5, -7], changes: [null, -2] });
});

test("a tenor that begins to be quoted has no move from its interpolated level, and none lies beyond the quotes", () => {
  const rows = [{ 10: 4, 30: 4 }, { 10: 4, 20: 4.5, 30: 4 }, { 10: 4, 20: 4.51, 30: 4 }, { 10: 4 }];
  expect(historyOf("20Y", rows)).toMatchObject({
    levels: [4, 4.5, 4.51, null],
    changes: [null, null, 1, null],
    estimated: [true, false, false, false],
  });
});

test("the volatility is of the last 60 changes, once there are 20", () => {
  // One change of 30 bp on day 1, and then 1 bp a day.
  const rows = Array.from({ length: 62 }, (_, t) => ({ 10: t === 0 ? 4 : 4.29 + t / 100 }));
  const { volatility } = historyOf("10Y", rows);
  expect(volatility[19]).toBeNull();
  expect(volatility[20]).toBeCloseTo(Math.sqrt((900 + 19) / 20), 5);
  expect(volatility[60]).toBeCloseTo(Math.sqrt((900 + 59) / 60), 5);
  expect(volatility[61]).toBe(1);
});
