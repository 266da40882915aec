import { expect, test } from "vitest";
import { keepTenors } from "../../../../shared/rates/curves/curve.ts";
import { alertsOn, movedBy, SMALL_LONG_END_FALL, tryLongEndFalls } from "../../../support/alerts.ts";
import { quotes } from "../../../support/curves.ts";
import { shocked } from "../../../support/days.ts";

const MARKET = quotes(151, 3);
const HISTORY = MARKET.slice(0, 150);
const FALL = movedBy(MARKET[149], MARKET[150].date, SMALL_LONG_END_FALL);

const alertsOfDay = (day: typeof FALL, settings = {}) =>
  alertsOn([...HISTORY, day], { volatility: { enabled: false }, ...settings }).filter(({ date }) => date === day.date);

test("a fall of 20Y and 30Y alone raises it, and names both", () => {
  const alerts = alertsOfDay(FALL);
  expect(alerts).toMatchObject([{ rule: "long-end" }]);
  expect(alerts[0].message).toMatch(/20Y -16, 30Y -19 bp .* Beyond ten years, the move of 18 bp is \d\.\d times/);
});

test("falls of 23 and 28 bp alert on every calm day, with a short history or a long one", () => {
  const markets = [quotes(2100, 1), ...Array.from({ length: 20 }, (_, i) => quotes(300, i + 2))];
  const results = markets.map(tryLongEndFalls);
  expect(results.reduce((sum, { tried }) => sum + tried, 0)).toBeGreaterThan(5000);
  // The market shuts for two days at Christmas, and the move over three weekdays is expected to be larger.
  const missed = results.flatMap((result) => result.missed);
  expect(missed.filter((date) => !date.endsWith("-12-27"))).toEqual([]);
});

test("it leaves a day to shock, unless that is off", () => {
  const day = shocked(MARKET[150]);
  expect(alertsOfDay(day)).toMatchObject([{ rule: "shock" }]);
  expect(alertsOfDay(day, { shock: { enabled: false } })).toMatchObject([{ rule: "long-end" }]);
});

test.each([{ threshold: 20 }, { minimumMove: 18 }])("%j keeps it quiet", (settings) => {
  expect(alertsOfDay(FALL, { "long-end": settings })).toEqual([]);
});

test.each([1, 4])("it fires about %d times a year when asked to", (perYear) => {
  const years = 20;
  const alerts = alertsOn(quotes(255 * years, 2), { "long-end": { perYear } });
  const rate = alerts.filter(({ rule }) => rule === "long-end").length / years;
  expect(rate).toBeGreaterThan(perYear / 2);
  expect(rate).toBeLessThan(perYear * 1.5);
});

test("a curve that ends at ten years never raises it", () => {
  const short = quotes(900, 7).map((day) => keepTenors(day, (tenor) => tenor <= 10));
  expect(alertsOn(short, { "long-end": { threshold: 1 } }).map(({ rule }) => rule)).not.toContain("long-end");
});
