// Random instruments against QuantLib, per 100 of face or notional.
import { describe, expect, test } from "vitest";
import { shiftBusinessDays } from "../../../../shared/rates/dates/business-days.ts";
import { addDays, dayNumber, dayOfMonth, fromDayNumber } from "../../../../shared/rates/dates/dates.ts";
import { DAY_COUNTS } from "../../../../shared/rates/dates/day-counts.ts";
import { bondOf, bondPayments } from "../../../../shared/rates/instruments/bond.ts";
import { BOND_MARKET_NAMES } from "../../../../shared/rates/instruments/choices.ts";
import type { SwapPeriod } from "../../../../shared/rates/instruments/swap.ts";
import { expectFigures, quantLibCases, valued } from "../../../support/quantlib.ts";

const BONDS = quantLibCases("bonds");
const SWAPS = quantLibCases("swaps");
const FUTURES = quantLibCases("futures");

const titled = (cases: any[]) => cases.map((given) => [given.market, given.date, JSON.stringify(given.spec), given]);
const listed = (days: readonly number[]) => days.map(fromDayNumber).join(" ");
const isMonthEnd = (date = "") => date !== "" && dayOfMonth(addDays(date, 1)) === 1;

test.each(titled(BONDS))("%s on %s: %s", (_market, _date, _spec, given) => {
  const { spec, settlement, accrued, spread, modifiedDuration, keyRates } = given;
  const priced = valued(given, { ...spec, face: 100 });
  expect(priced.terms.settlement).toBe(settlement);
  const { days, amounts } = bondPayments(priced.security.bond, dayNumber(settlement));
  expect(listed(days)).toBe(given.paymentDates);
  expectFigures({ nextPayment: amounts[0] }, { nextPayment: given.nextPayment });
  expectFigures(priced.terms, { accrued, cleanPrice: spec.price, yield: given.yield, modifiedDuration, spread });
  expectFigures(priced, { value: spec.price + accrued, keyRates });

  const onCurve = valued(given, { ...spec, face: 100, price: undefined });
  expectFigures(onCurve.terms, { cleanPrice: given.curvePrice });
});

test.each(titled(SWAPS))("%s on %s: %s", (_market, _date, _spec, given) => {
  const { value, keyRates } = given;
  const ours = valued(given, { ...given.spec, notional: 100 });
  const paidOn = (periods: SwapPeriod[]) => listed(periods.map(({ end }) => end));
  expect(paidOn(ours.security.swap.fixed)).toBe(given.fixedDates);
  expect(paidOn(ours.security.swap.floating)).toBe(given.floatingDates);
  expectFigures(ours.terms, { value, coupon: given.rate });
  expectFigures(ours, { value, keyRates });
});

test.each(titled(FUTURES))("%s on %s: %s", (_market, _date, _spec, given) => {
  const ours = valued(given, { ...given.spec, contracts: 1, contractSize: 100 });
  expectFigures(ours.terms, { cleanPrice: given.price, value: 0 });
  expectFigures(ours, { value: 0, keyRates: given.keyRates });
});

function scheduleOf({ spec, market, settlement }: any) {
  const { cycle, firstPeriod } = bondOf({ coupon: 0, ...spec }, { market });
  const day = dayNumber(settlement);
  const index = cycle.indexAfter(day);
  const lateStart = firstPeriod ? firstPeriod.start - cycle.dateAt(firstPeriod.index + 1) : 0;
  return { day, index, lateStart, last: cycle.dateAt(index + 1), next: cycle.dateAt(index) };
}

describe("the fixtures cover", () => {
  const missing = (cases: any[], edges: Record<string, (given: any) => unknown>) =>
    Object.keys(edges).filter((name) => !cases.some(edges[name]));

  test.each(BOND_MARKET_NAMES)("the edges of the %s market", (market) => {
    const own = (cases: any[]) => cases.filter((given) => given.market === market && !given.spec.dayCount);
    const bondEdges = {
      "a month end": ({ spec }: any) => spec.coupon && isMonthEnd(spec.maturity),
      "a short first period": (given: any) => scheduleOf(given).lateStart > 0,
      "a long first period": (given: any) => scheduleOf(given).lateStart < 0,
      "the last period": (given: any) => given.spec.coupon && scheduleOf(given).index === 0,
      "a payment that is moved": (given: any) => !given.paymentDates.endsWith(given.spec.maturity),
      "a bill": ({ spec }: any) => spec.type === "bill",
      "a strip": ({ spec }: any) => spec.type === "strip",
    };
    const swapEdges = {
      spot: ({ spec }: any) => !spec.start && spec.rate !== "par",
      par: ({ spec }: any) => spec.rate === "par",
      forward: ({ spec, date }: any) => spec.start > date,
      "aged, over changing short rates": ({ spec, date, shortRates }: any) =>
        spec.start < date && shortRates.length > 1,
      "a fixing": ({ spec }: any) => spec.fixing !== undefined,
      "a month end": ({ spec }: any) => isMonthEnd(spec.start),
      "a payment on the day": ({ date, fixedDates }: any) => fixedDates.includes(date),
    };
    expect(missing(own(BONDS), bondEdges)).toEqual([]);
    expect(missing(own(SWAPS), swapEdges)).toEqual([]);
    expect(own(FUTURES)).not.toEqual([]);
  });

  test("the edges that only some markets have", () => {
    const giltBeforeCoupon = (days: number) => (given: any) =>
      given.market === "uk" && shiftBusinessDays("uk", scheduleOf(given).next, -days) === scheduleOf(given).day;
    const canadianDay = (days: number) => (given: any) =>
      given.market === "canada" && scheduleOf(given).day - scheduleOf(given).last === days;
    const usBillDays = ({ market, spec, settlement }: any) =>
      market === "us" && spec.type === "bill" ? dayNumber(spec.maturity) - dayNumber(settlement) : Number.NaN;
    const edges = {
      "the last day with the dividend": (given: any) => giltBeforeCoupon(7)(given) && given.accrued > 0,
      "the first day without it": (given: any) => giltBeforeCoupon(6)(given) && given.accrued < 0,
      "the last day without it": (given: any) => giltBeforeCoupon(1)(given) && given.accrued < 0,
      "day 182 in Canada": canadianDay(182),
      "day 183 in Canada": canadianDay(183),
      "settlement on a coupon date": (given: any) =>
        given.spec.coupon && scheduleOf(given).day === scheduleOf(given).last,
      "coupons on 29 February": ({ paymentDates }: any) => paymentDates.includes("-02-29"),
      "a US bill of under half a year": (given: any) => usBillDays(given) < 182,
      "a US bill of more": (given: any) => usBillDays(given) > 183,
      "a negative yield": (given: any) => given.yield < 0,
    };
    expect(missing(BONDS, edges)).toEqual([]);
  });

  test("every day count", () => {
    const dayCounts = BONDS.map(({ spec, market }) => bondOf({ coupon: 0, ...spec }, { market }).dayCount);
    expect(new Set(dayCounts)).toEqual(new Set(DAY_COUNTS));
  });
});
