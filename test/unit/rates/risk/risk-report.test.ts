import { describe, expect, test } from "vitest";
import { risk } from "../../../../shared/index.ts";
import { total } from "../../../../shared/math/statistics.ts";
import { addDays } from "../../../../shared/rates/dates/dates.ts";
import { zeroCurve } from "../../../support/books.ts";
import { zeros } from "../../../support/curves.ts";
import { HOLDINGS, PENSION, sumOfParts } from "../../../support/portfolios.ts";

const DAYS = zeros(200);
const flat = (date: string, rate: number) => zeroCurve(date, { 1: rate, 2: rate, 5: rate, 10: rate, 30: rate });
const strip = (maturity: string, face = 1e6) => ({ id: "strip", type: "strip", maturity, face }) as const;
/** On it, curve time is the days over 365.25. */
const yearsTo = (from: string, to: string) => (Date.parse(to) - Date.parse(from)) / 864e5 / 365.25;

describe("a day's profit", () => {
  const book = { holdings: HOLDINGS, holdingsDate: DAYS[100].date, liability: PENSION, start: DAYS[0].date };

  test("has parts that sum to its total, on days that pay coupons, redemptions and a pension", () => {
    for (const last of [101, 143, 153, 163, 175, 199]) {
      const { explained } = risk(DAYS.slice(98, last + 1), book);
      expect(sumOfParts(explained)).toBeCloseTo(explained.total, 6);
      expect(Math.abs(explained.carry)).toBeLessThan(1000);
    }
  });

  test("sums over the days to the change in value, since all cash stays in a book that holds securities", () => {
    const { days, value, notes } = risk(DAYS, { ...book, history: true });
    expect(notes).toContainEqual(expect.stringContaining("Closed at their delivery, and not rolled: future."));
    const later = days.filter(({ date }) => date > book.holdingsDate);
    const opening = risk(DAYS.slice(0, 101), book).value;
    expect(later.map(({ paid }) => paid)).toEqual(later.map(() => 0));
    expect(total(later.map(({ profit }) => profit))).toBeCloseTo(value - opening, 4);
  });

  test("sums to the change in value plus the cash paid, where that cash leaves the book", () => {
    const holdings = [{ id: "b", coupon: 5, maturity: "2030-05-15", face: 1e6 }];
    const { days } = risk(DAYS, { holdings, history: true });
    expect(days.filter(({ paid }) => paid !== 0)).toMatchObject([{ date: "2012-05-14", paid: 25_000 }]);
    const profit = total(days.slice(1).map((day) => day.profit));
    expect(profit).toBeCloseTo(days.at(-1).value - days[0].value + 25_000, 4);

    const owed = risk(DAYS, { liability: PENSION, history: true }).days;
    expect(owed.filter(({ paid }) => paid !== 0)).toMatchObject([{ date: "2012-08-01", paid: -50_000 }]);
  });

  test.each([3, 94])("has the carry of the %i days that passed", (days) => {
    const dates = ["2021-03-05", addDays("2021-03-05", days)];
    const { explained } = risk(
      dates.map((date) => flat(date, 4)),
      { holdings: [strip("2031-03-05")], settlementDays: 0 },
    );
    const [before, after] = dates.map((date) => 1e6 * Math.exp(-0.04 * yearsTo(date, "2031-03-05")));
    expect(explained.carry).toBeCloseTo(after - before, 4);
    expect(explained.total).toBeCloseTo(after - before, 4);
  });

  test("puts a parallel move under level, and an unmoved slope under roll-down", () => {
    const book = { holdings: [strip("2028-03-03")], settlementDays: 0 };
    const { explained: moved } = risk([flat("2021-03-04", 4), flat("2021-03-05", 5)], book);
    const years = yearsTo("2021-03-05", "2028-03-03");
    expect(moved.level).toBeCloseTo(1e6 * (Math.exp(-0.05 * years) - Math.exp(-0.04 * years)), 4);
    for (const part of ["rollDown", "slope", "curvature", "rest", "spreads"]) expect(moved[part]).toBeCloseTo(0, 2);

    const steep = (date: string) => zeroCurve(date, { 1: 1, 5: 2, 10: 4 });
    const { explained: rolled } = risk([steep("2021-03-04"), steep("2021-03-05")], book);
    // Between 5 and 10 years the forward is 6%, and a day's ageing earns it.
    expect(rolled.total / (1e6 * Math.exp(-0.1 - 0.06 * (years - 5)))).toBeCloseTo(0.06 / 365.25, 7);
    expect(rolled.rollDown).toBeGreaterThan(0.4 * rolled.total);
    expect(rolled.level).toBeCloseTo(0, 6);
  });
});

describe("the figures", () => {
  const day = flat("2021-03-05", 4);

  test("a low coupon is worth its price, and not par", () => {
    const bond = { id: "T 2050", coupon: 1.25, maturity: "2050-05-15", face: 1e6, price: 48 };
    const { value, positions, valueAtRisk } = risk([day], { holdings: [bond], settlementDays: 0 });
    const accrued = (0.625 * 110) / 181;
    expect(positions[0].cleanPrice).toBeCloseTo(48, 8);
    expect(value).toBeCloseTo(1e4 * (48 + accrued), 4);
    expect(valueAtRisk).toBeNull();
  });

  test("DV01, convexity, the ratios and the scenarios of a strip against a liability", () => {
    const scenarios = [{ shift: 100 }, { name: "twist", shift: "10Y:-20,30Y:60" }];
    const report = risk([day], { holdings: [strip("2031-03-05")], liability: "20Y", settlementDays: 0, scenarios });
    const years = yearsTo("2021-03-05", "2031-03-05");
    const asset = 1e6 * Math.exp(-0.04 * years);
    const owed = 1e6 * Math.exp(-0.8);
    const net = (short: number, long: number) => asset * Math.expm1(-short * years) - owed * Math.expm1(-long * 20);

    expect(report.value).toBeCloseTo(asset - owed, 6);
    expect(report.dv01).toBeCloseTo((20 * owed - years * asset) / 1e4, 6);
    expect(report.convexity).toBeCloseTo((years ** 2 * asset - 400 * owed) / 2e4, 6);
    expect(report.hedgeRatio).toBeCloseTo((years * asset) / (20 * owed), 12);
    expect(report.fundingRatio).toBeCloseTo(asset / owed, 12);
    expect(report.liabilities.dv01).toBeCloseTo(owed / 500, 6);
    expect(total(report.keyRates.map(({ dv01 }) => dv01))).toBeCloseTo(report.dv01, 6);
    const changes = Object.fromEntries(report.scenarios.map(({ name, change }) => [name, change]));
    expect(changes.up400).toBeCloseTo(net(0.04, 0.04), 5);
    expect(changes["shift 100"]).toBeCloseTo(net(0.01, 0.01), 5);
    expect(changes.twist).toBeCloseTo(net(-0.002, 0.002), 5);
  });

  test("a past move is a scenario, and a date outside the curves is refused", () => {
    const days = [flat("2021-03-01", 3), flat("2021-03-03", 3.25), day];
    const book = (to: string) => ({ liability: "20Y", scenarios: [{ from: "2021-03-01", to }] });
    expect(risk(days, book("2021-03-04")).scenarios.at(-1).change).toBeCloseTo(
      -1e6 * Math.exp(-0.8) * Math.expm1(-0.05),
      5,
    );
    expect(() => risk(days, book("2021-04-01"))).toThrow(/names 2021-04-01, and the curves run from 2021-03-01/);
  });

  test("the positions sum to the book, in value, DV01, value at risk and expected shortfall", () => {
    const report = risk(DAYS.slice(0, 125), {
      holdings: HOLDINGS,
      liability: PENSION,
      instruments: ["swap:10Y", "swap:30Y"],
    });
    for (const name of ["value", "dv01", "valueAtRisk", "expectedShortfall"]) {
      expect(total(report.positions.map((position) => position[name]))).toBeCloseTo(report[name], 4);
    }
    expect(report.expectedShortfall).toBeGreaterThanOrEqual(report.valueAtRisk);
    expect(report.trades.map(({ terms }) => terms.group)).toEqual(["swap:10Y", "swap:30Y"]);
    expect(report.proposed.valueAtRisk).toBeLessThan(report.valueAtRisk);
    expect(report.valueAtRisk).toBeLessThan(report.liabilities.valueAtRisk);
  });

  test("a day's stated value at risk is what the report of the day before gave", () => {
    const { days } = risk(DAYS, { liability: "20Y", history: true });
    expect(days.at(-1).valueAtRisk).toBe(risk(DAYS.slice(0, -1), { liability: "20Y" }).valueAtRisk);
    expect(days.findIndex(({ valueAtRisk }) => valueAtRisk !== null)).toBe(114);
  });
});
