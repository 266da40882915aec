import { expect, test } from "vitest";
import type { CustomRuleSettings } from "../../../../shared/alerts/custom/settings.ts";
import { discountFactor, toZeroCurve } from "../../../../shared/rates/curves/bootstrap.ts";
import { keepTenors, type QuotedCurve } from "../../../../shared/rates/curves/curve.ts";
import { alertsOn, movedBy } from "../../../support/alerts.ts";
import { quotes } from "../../../support/curves.ts";

const DATES = quotes(120).map(({ date }) => date);
const BASE: QuotedCurve = {
  date: DATES[0],
  tenors: [1, 2, 5, 7, 10, 30],
  rates: [4.7, 4.8, 4.7, 4.8, 4.9, 5.4],
  convention: { quote: "par", frequency: 2, interpolation: "flat-forward" },
};

/** A day for each item, which gives some tenors' distance from `BASE` in bp. */
const market = (moves: Record<number, number>[]) => moves.map((move, t) => movedBy(BASE, DATES[t], move));
const tenYear = (moves: number[]) => market(moves.map((move) => ({ 10: move })));
const flat = (days: number) => new Array<number>(days).fill(0);
const without = (curves: QuotedCurve[], tenor: number, isAway: (t: number) => boolean) =>
  curves.map((day, t) => (isAway(t) ? keepTenors(day, (other) => other !== tenor) : day));

const customAlerts = (curves: QuotedCurve[], ...rules: CustomRuleSettings[]) =>
  alertsOn(curves, { custom: { rules } }).filter(({ rule }) => rule === "custom");
const firingDays = (curves: QuotedCurve[], ...rules: CustomRuleSettings[]) =>
  customAlerts(curves, ...rules).map(({ date }) => DATES.indexOf(date));

test("a level alerts when the quote crosses it, and not when it starts beyond, touches or stays", () => {
  const curves = tenYear([12, 8, 10, 11, 15, 9, 12]);
  expect(firingDays(curves, { rate: "10Y", above: 5 })).toEqual([3, 6]);
  expect(firingDays(curves, { rate: "10Y", below: 5 })).toEqual([1, 5]);
});

test("several rules fire on one day, each with an id that does not depend on its place", () => {
  const rules: CustomRuleSettings[] = [
    { rate: "2s10s", below: 0 },
    { rate: "2s5s10s", moveBp: 10, severity: "critical", name: "<b>$& {fly}</b>" },
    { rate: "10Y", below: 4.8 },
  ];
  const alerts = customAlerts(tenYear([0, -12]), ...rules);
  expect(alerts.map(({ severity, message }) => `${severity} ${message.replace("Curve c, 2012-01-04: ", "")}`)).toEqual([
    "warning 2s10s fell below 0 bp. It is -2 bp, from 10 bp on 2012-01-03.",
    "critical <b>$& {fly}</b>: 2s5s10s rose by 12 bp (the limit is 10). It is -18 bp, from -30 bp on 2012-01-03.",
    "warning 10Y fell below 4.8%. It is 4.78%, from 4.9% on 2012-01-03.",
  ]);

  const ids = alerts.map(({ id }) => id);
  expect(new Set(ids).size).toBe(3);
  expect(customAlerts(tenYear([0, -12]), ...rules.toReversed()).map(({ id }) => id)).toEqual(ids.toReversed());
});

test("a move of exactly the limit counts, either way", () => {
  expect(firingDays(tenYear([0, 10, 19, 9, 0]), { rate: "10Y", moveBp: 10 })).toEqual([1, 3]);
});

test("a standard deviation is of the combination's own earlier moves", () => {
  // The curve swings by 10 bp, and 2s10s by 2 bp.
  const swings = flat(40).map((_, t) => ({ 2: 10 * (t % 2), 10: 12 * (t % 2) }));
  const curves = market([...swings, { 2: 10, 10: 20 }]);
  const alerts = customAlerts(curves, { rate: "2s10s", moveSd: 3 }, { rate: "10Y", moveSd: 3 });
  expect(alerts).toMatchObject([{ date: DATES[40], details: { value: 4, limit: 3 } }]);
  expect(alerts[0].message).toContain("2s10s rose by 8 bp, or 4.0 standard deviations");
});

test("a standard deviation needs twenty moves, and one tick after flat days is no event", () => {
  const rule = { rate: "10Y", moveSd: 3 };
  expect(firingDays(tenYear([...flat(20), 15]), rule)).toEqual([]);
  expect(firingDays(tenYear([...flat(21), 15]), rule)).toEqual([21]);
  expect(firingDays(tenYear([...flat(21), 1]), rule)).toEqual([]);
});

const AROUND_10Y = [
  { rate: "10Y", above: 4.95 },
  { rate: "10Y", below: 4.85 },
  { rate: "2s10s", moveBp: 1 },
  { rate: "8Y", moveBp: 0.5 },
  { rate: "30Y", moveSd: 3 },
];

test.each([7, 10, 30])("a missing %dY raises nothing, as a leg or as a leg's neighbour", (tenor) => {
  const curves = without(tenYear(flat(40)), tenor, (t) => t === 30 || t === 39);
  expect(firingDays(curves, ...AROUND_10Y)).toEqual([]);
});

test("a quote that is set aside and a day that is held back raise nothing", () => {
  const curves = tenYear([...flat(30), 4410, ...flat(9)]);
  curves[35] = { ...curves[35], rates: BASE.rates.map((rate) => 100 * rate) };
  expect(alertsOn(curves).filter(({ rule }) => rule === "bad-quote")).toHaveLength(2);
  expect(firingDays(curves, ...AROUND_10Y)).toEqual([]);
});

test("across a missing quote a crossing is reported, and two days' moves are not taken for one", () => {
  const curves = without(tenYear([0, 6, 12]), 10, (t) => t === 1);
  expect(firingDays(curves, { rate: "10Y", above: 5 })).toEqual([2]);
  expect(firingDays(curves, { rate: "10Y", moveBp: 10 })).toEqual([]);
});

test("a tenor that is discontinued is read off the curve, and neither change of source is a move", () => {
  const parallel = flat(70).map((_, t) => Object.fromEntries(BASE.tenors.map((tenor) => [tenor, t < 50 ? 0 : 8])));
  const curves = without(market(parallel), 10, (t) => t >= 10 && t < 60);
  expect(firingDays(curves, { rate: "10Y", moveBp: 2 })).toEqual([50]);
});

test("discount factors are judged by their zero rates", () => {
  const curves = tenYear([0, 0, 20]).map((day): QuotedCurve => {
    const rates = day.tenors.map((tenor) => discountFactor(toZeroCurve(day), tenor));
    return { ...day, rates, convention: { quote: "discount" } };
  });
  expect(firingDays(curves, { rate: "10Y", above: 5 })).toEqual([2]);
});

test("a rule beyond the quotes says so once, and one whose tenor arrives later does not", () => {
  const curves = without(tenYear(flat(60)), 30, (t) => t < 40);
  const alerts = customAlerts(curves, { rate: "10s50s", above: 0 }, { rate: "30Y", moveBp: 5 });
  expect(alerts).toHaveLength(1);
  expect(alerts[0].message).toContain(
    'The rule "10s50s above 0" cannot be evaluated: the quotes run from 1Y to 30Y, and do not reach 50Y.',
  );
});
