import fc from "fast-check";
import { expect, test } from "vitest";
import { freshness } from "../../shared/alerts/freshness.ts";
import { replayAlerts } from "../../shared/alerts/replay.ts";
import { bootstrap, discountFactor, parRate, toZeroCurve } from "../../shared/rates/curves/bootstrap.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../shared/rates/curves/prepare.ts";
import { isBusinessDay } from "../../shared/rates/dates/business-days.ts";
import { DEFAULT_REFIT } from "../../shared/rates/estimation/settings.ts";
import { toCsv } from "../../shared/util/csv.ts";
import { quotes } from "../support/curves.ts";

const quoted = (convention: any, tenors: number[], rates: number[]) => ({
  date: "2024-01-02",
  convention,
  tenors,
  rates,
});

test("every par quote reprices to 100, whatever the frequency", () => {
  const tenors = [1 / 12, 0.25, 0.75, 1, 2.5, 5, 10, 30];
  const shapes = fc.tuple(
    fc.integer({ min: -100, max: 1500 }),
    fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 8, maxLength: 8 }),
  );
  const property = fc.property(shapes, fc.constantFrom(1, 2, 4, 12), ([level, bumps], frequency) => {
    const rates = bumps.map((bump) => (level + bump) / 100);
    const zero = toZeroCurve(quoted({ quote: "par", frequency, interpolation: "flat-forward" }, tenors, rates));
    for (const [i, tenor] of tenors.entries()) {
      expect(parRate((at) => discountFactor(zero, at), tenor, frequency)).toBeCloseTo(rates[i], 9);
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [{ quote: "zero", compounding: "annual" }, 5, 100 * Math.log(1.05)],
  [{ quote: "zero", compounding: "business-252" }, 5, 100 * Math.log(1.05)],
  [{ quote: "zero", compounding: "semiannual" }, 5, 200 * Math.log(1.025)],
  [{ quote: "zero", compounding: "simple" }, 5, 50 * Math.log(1.1)],
  [{ quote: "par", frequency: 2 }, 5, 200 * Math.log(1.025)],
  [{ quote: "discount" }, 0.9, -50 * Math.log(0.9)],
])("two years of %j", (convention, quote, expected) => {
  expect(toZeroCurve(quoted(convention, [2], [quote])).rates[0]).toBeCloseTo(expected, 11);
});

test("cubic swaps are stripped through every whole year, and a bond with no price is set aside", () => {
  const cubic = toZeroCurve(quoted({ quote: "swap", frequency: 1, interpolation: "cubic" }, [1, 3], [2, 4]));
  const one = 1 / 1.02;
  const two = (1 - 0.03 / 1.02) / 1.03;
  expect(discountFactor(cubic, 3)).toBeCloseTo((1 - 0.04 * (one + two)) / 1.04, 12);
  expect(bootstrap(quoted({ quote: "par", frequency: 2 }, [10, 30], [1, 40])).setAside).toMatchObject([{ tenor: 30 }]);
});

const MARKET = quotes(100);
const lastDay = (change: (rate: number, i: number, rates: readonly number[]) => number) =>
  prepareDays(MARKET.with(99, { ...MARKET[99], rates: MARKET[99].rates.map(change) }), { guards: true })[99];

test("the guards set aside a slipped point and a repeated neighbour, and pass real moves", () => {
  expect(lastDay((rate, i) => (i === 5 ? rate / 10 : rate)).setAside).toMatchObject([
    { tenor: 5, reason: expect.stringContaining("decimal point") },
  ]);
  expect(lastDay((rate, i, rates) => (i === 3 ? rates[2] : rate)).setAside).toMatchObject([
    { tenor: 2, reason: expect.stringContaining("repeated") },
  ]);
  for (const real of [(rate: number) => rate - 1.5, (rate: number, i: number) => (i === 0 ? rate + 1 : rate)]) {
    expect(lastDay(real).zero!.rates).toHaveLength(10);
  }
  expect(lastDay((rate) => rate / 100).skipped).toMatchObject({
    held: true,
    reason: expect.stringContaining("decimals in place of percent"),
  });
});

const alertsOn = (curves: any[]) =>
  replayAlerts(curves, { curve: "c", guards: true, settings: {}, models: [], refit: DEFAULT_REFIT });

test("alerts never rest on a later day, and a tenor that returns at another level raises none", () => {
  const market = quotes(900, 7);
  const names = (curves: any[]) => alertsOn(curves).map(({ id, message }) => id + message);
  expect(names(market).filter((name) => name < market[700].date)).toEqual(names(market.slice(0, 700)));
  const away = market.map((day, t) => (t > 100 && t < 250 ? keepTenors(day, (tenor) => tenor !== 30) : day));
  expect(alertsOn(away).filter(({ date }) => date === market[250].date)).toEqual([]);
});

test("with rates pinned near zero, a move of 1 bp is unusual and raises nothing", () => {
  const pinned = (jump: number) =>
    MARKET.map((day, t) => ({ ...day, rates: day.tenors.map(() => 0.05 + (t % 2) / 2000 + (t === 99 ? jump : 0)) }));
  expect(alertsOn(pinned(0.01)).length).toBe(0);
  expect(alertsOn(pinned(0.1))[0].rule).toBe("shock");
});

test.each([
  ["us", ["2024-03-29", "2024-06-19", "2021-12-24", "2024-11-28"], ["2024-04-01", "2024-11-29"]],
  ["target", ["2024-04-01", "2024-05-01", "2024-12-26"], ["2024-05-09"]],
  ["uk", ["2021-12-27", "2021-12-28", "2024-08-26"], ["2024-08-05"]],
  ["japan", ["2024-03-20", "2024-05-06", "2015-09-22", "2024-01-03"], ["2024-12-25"]],
  ["canada", ["2024-05-20", "2024-07-01", "2024-09-30"], ["2024-05-27"]],
] as const)("the holidays of %s", (market, shut, open) => {
  expect([...shut, ...open].filter((date) => isBusinessDay(date, { market, holidays: [] }))).toEqual(open);
});

test("a weekend and a holiday are not late", () => {
  const head: any = { settings: {}, newest: "2024-03-28", expecting: null, screening: null };
  const statusAt = (now: string) => freshness({ head, feed: { source: "us-treasury" }, now: new Date(now) }, {}).status;
  expect(["2024-03-31T12:00Z", "2024-04-02T00:59Z", "2024-04-02T01:01Z"].map(statusAt)).toEqual([
    "fresh",
    "fresh",
    "stale",
  ]);
});

test("a spreadsheet takes users' text as text", () => {
  expect(toCsv([["=1+1", -1.5, 'a,"b"', null]])).toBe('\'=1+1,-1.5,"a,""b""",\n');
});
