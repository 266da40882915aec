import { expect, test } from "vitest";
import { mean, rootMeanSquare } from "../../../../../shared/math/statistics.ts";
import { type QuotedCurve, rateAt } from "../../../../../shared/rates/curves/curve.ts";
import { simulateEuros, simulateTreasuries } from "../../../../../shared/rates/curves/demo-markets/markets.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { addBusinessDays } from "../../../../../shared/rates/dates/business-days.ts";
import { alertsOn } from "../../../../support/alerts.ts";

const TODAY = "2026-03-11";
const TREASURIES = simulateTreasuries(TODAY);

/** In bp. */
function movesAt(tenor: number, days: readonly QuotedCurve[] = TREASURIES): number[] {
  return days.slice(1).map((day, t) => 100 * (rateAt(day, tenor)! - rateAt(days[t], tenor)!));
}

const correlation = (a: number[], b: number[]) =>
  mean(a.map((x, i) => x * b[i])) / (rootMeanSquare(a) * rootMeanSquare(b));

test.each([
  ["a Wednesday", "2026-03-11", "2026-03-10", "2026-03-10"],
  ["a Monday", "2026-03-09", "2026-03-06", "2026-03-06"],
  ["the day after Thanksgiving", "2026-11-27", "2026-11-25", "2026-11-26"],
  ["the day after Easter Monday", "2028-04-18", "2028-04-17", "2028-04-13"],
  ["the weekend of a New Year", "2027-01-02", "2026-12-31", "2026-12-31"],
])("on %s each market has every business day up to its last, and the same story", (_, today, lastInUs, lastInEuro) => {
  const days = simulateTreasuries(today);
  const dates = days.map(({ date }) => date);
  expect(dates.at(-1)).toBe(lastInUs);
  expect(dates.slice(1)).toEqual(
    dates.slice(0, -1).map((date) => addBusinessDays(date, 1, { market: "us", holidays: [] })),
  );
  expect(days.map(({ rates }) => rates)).toEqual(TREASURIES.map(({ rates }) => rates));
  expect(simulateEuros(today).at(-1)!.date).toBe(lastInEuro);
});

test("the quotes are par yields at the Treasury's tenors, to two decimals", () => {
  for (const { tenors, rates, convention } of TREASURIES) {
    expect(tenors.map(tenorLabel).join(" ")).toBe("1M 2M 3M 4M 6M 1Y 2Y 3Y 5Y 7Y 10Y 20Y 30Y");
    expect(convention).toMatchObject({ quote: "par", frequency: 2 });
    expect(rates.filter((rate) => rate < 2.5 || rate > 6 || rate !== Number(rate.toFixed(2)))).toEqual([]);
  }
});

test("notes and bonds move about 5 bp a day, closely with their neighbours, and less so with distant tenors", () => {
  const tenors = [2, 3, 5, 7, 10, 20, 30];
  for (const [i, tenor] of tenors.entries()) {
    expect(rootMeanSquare(movesAt(tenor)), `${tenor}Y`).toBeGreaterThan(4);
    expect(rootMeanSquare(movesAt(tenor)), `${tenor}Y`).toBeLessThan(7);
    if (i > 0) expect(correlation(movesAt(tenor), movesAt(tenors[i - 1])), `${tenor}Y`).toBeGreaterThan(0.92);
  }
  expect(correlation(movesAt(2), movesAt(30))).toBeLessThan(0.75);
  expect(rootMeanSquare(movesAt(0.25))).toBeLessThan(3);
});

test("a month of large moves is followed by more of them", () => {
  const moves = movesAt(5);
  const month = 20;
  const volatilities = moves.slice(month).map((_, t) => rootMeanSquare(moves.slice(t, t + month)));
  const average = mean(volatilities);
  const excess = volatilities.map((volatility) => volatility - average);
  expect(correlation(excess.slice(month), excess.slice(0, -month))).toBeGreaterThan(0.1);
});

test("from 6M to 20Y a curve has at most a hump and a trough, and 2s10s goes from inverted to steep", () => {
  for (const { date, tenors, rates } of TREASURIES) {
    const long = rates.slice(tenors.indexOf(0.5), tenors.indexOf(30));
    const steps = long.slice(1).map((rate, i) => rate - long[i]);
    const directions = steps.filter((step) => Math.abs(step) > 0.035).map(Math.sign);
    const turns = directions.slice(1).filter((direction, i) => direction !== directions[i]);
    expect(turns.length, date).toBeLessThanOrEqual(2);
  }
  const slopes = TREASURIES.map((day) => rateAt(day, 10)! - rateAt(day, 2)!);
  expect(slopes[0]).toBeLessThan(-0.2);
  expect(slopes.at(-1)).toBeGreaterThan(0.3);
});

test("the guards take every quote, and the last day is a critical shock after a quiet month", () => {
  const alerts = alertsOn(TREASURIES);
  const lastMonth = TREASURIES.slice(-20);
  expect(alerts.filter(({ rule }) => rule === "bad-quote")).toEqual([]);
  expect(alerts.filter(({ date }) => date >= lastMonth[0].date)).toMatchObject([
    { rule: "shock", severity: "critical", date: lastMonth.at(-1)!.date },
  ]);
});

test("the euro curve follows the Treasuries in part", () => {
  const euros = simulateEuros(TODAY);
  const onDatesOf = (days: QuotedCurve[], others: QuotedCurve[]) =>
    days.filter(({ date }) => others.some((other) => other.date === date));
  const together = correlation(movesAt(10, onDatesOf(euros, TREASURIES)), movesAt(10, onDatesOf(TREASURIES, euros)));
  expect(together).toBeGreaterThan(0.5);
  expect(together).toBeLessThan(0.85);
});
