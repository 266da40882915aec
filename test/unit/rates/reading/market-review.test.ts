import { expect, test } from "vitest";
import { reviewMarket } from "../../../../shared/rates/reading/market-review.ts";
import { parDays, seesaw } from "../../../support/market-days.ts";

test("a day's rates are set against the day, week and month before, and its usual move leaves the day out", () => {
  const review = reviewMarket(seesaw(42, { 10: 10 }));
  expect(review).toMatchObject({ date: "2024-02-11", previousDate: "2024-02-10", firstDate: "2024-01-01" });
  expect(review.rates.map(({ label }) => label)).toEqual(["2Y", "5Y", "10Y", "30Y", "2s10s", "5s30s", "2s5s10s"]);
  expect(review.rates[2]).toEqual({
    label: "10Y",
    tenor: 10,
    unit: "percent",
    level: 4.4,
    estimated: false,
    change: 10,
    weekChange: 10,
    monthChange: 10,
    usualMove: 2,
    low: 4.3,
    high: 4.4,
    percentile: (100 * 41.5) / 42,
  });
  expect(reviewMarket(seesaw(41, {})).rates[2]).toMatchObject({ change: 0, weekChange: 0, monthChange: 0 });
});

test("the curve's move is ranked among the earlier ones, and a tie counts as at least as large", () => {
  expect(reviewMarket(seesaw(42, { 10: 10 })).move).toEqual({ size: 5, days: 40, largerDays: 0, lastLarger: null });
  expect(reviewMarket(seesaw(42, { 10: 4 })).move).toEqual({
    size: 2,
    days: 40,
    largerDays: 40,
    lastLarger: "2024-02-10",
  });
  expect(reviewMarket(seesaw(21, { 10: 10 })).move).toBeNull();
});

test("a curve's first day has levels and nothing else", () => {
  const { previousDate, rates, move } = reviewMarket(parDays([{ 7: 4 }]));
  expect({ previousDate, move }).toEqual({ previousDate: null, move: null });
  expect(rates).toMatchObject([{ label: "7Y", level: 4, change: null, monthChange: null, usualMove: null }]);
});
