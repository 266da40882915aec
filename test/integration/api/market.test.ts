// The market as it was quoted, and a book's daily profits. The tests share one curve, which has a gap and a bad tick.
import { afterAll, beforeAll, expect, test } from "vitest";
import { rateAt } from "../../../shared/rates/curves/curve.ts";
import { parQuotes, without } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { apiOn } from "../../support/in-process-api.ts";
import { openPipeline } from "../../support/pipeline.ts";

const MARKET = parQuotes(150);
const GAP = MARKET[140];
const BAD_TICK = MARKET[145];
const LAST = MARKET[149];
const CURVE = "v1/curves/c";

let pipeline: Awaited<ReturnType<typeof openPipeline>>;
let api: Awaited<ReturnType<typeof apiOn>>;

beforeAll(async () => {
  const books = [{ id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] }];
  pipeline = await openPipeline({ defaults: { models: ["gas-curve"] }, books, api: { port: 0 } });
  const mistyped = mapRates(BAD_TICK, (rate, i) => (BAD_TICK.tenors[i] === 5 ? rate + 3 : rate));
  await pipeline.load(MARKET.with(140, without(GAP, 10)).with(145, mistyped));
  api = await apiOn(pipeline);
});

afterAll(async () => {
  await api.stop();
  await pipeline.close();
});

test("a series gives the quotes as they were published", async () => {
  const { dates, series } = await api.read(`${CURVE}/series?rates=2Y,2s30s`);
  expect(dates).toEqual(MARKET.map(({ date }) => date));
  for (const [t, day] of MARKET.entries()) {
    expect(series[0].levels[t]).toBeCloseTo(rateAt(day, 2)!, 7);
    expect(series[1].levels[t]).toBeCloseTo(100 * (rateAt(day, 30)! - rateAt(day, 2)!), 6);
  }
});

test.each([
  ["quoted", "par"],
  ["zero", "zero"],
])("a %s series has the curve's own rates, where they are filled or interpolated too", async (kind, field) => {
  for (const { date } of [GAP, BAD_TICK, LAST]) {
    const { series } = await api.read(`${CURVE}/series?rates=5Y,10Y,12Y&kind=${kind}&from=${date}&to=${date}`);
    const { points } = await api.read(`${CURVE}/curve?at=5Y,10Y,12Y&date=${date}`);
    for (const [i, point] of points.entries()) {
      expect(series[i].levels[0], `${date} ${point.tenor}`).toBeCloseTo(point[field], 7);
      expect(series[i].estimated).toEqual([point.source !== "quoted"]);
    }
  }
});

test("a period's first day has the change and the volatility that it has in the whole history", async () => {
  const whole = await api.records(`${CURVE}/series?rates=2s10s`);
  expect(await api.records(`${CURVE}/series?rates=2s10s&from=${MARKET[100].date}`)).toEqual(whole.slice(100));
  expect(Object.keys(whole[0])).toEqual(["date", "2s10s", "2s10s change", "2s10s volatility", "2s10s estimated"]);

  const { tenors, changes } = await api.read(`${CURVE}/moves?from=${LAST.date}`);
  expect(tenors).toEqual(LAST.tenors);
  expect(changes[0][0]).toBeCloseTo(100 * (LAST.rates[0] - MARKET[148].rates[0]), 5);
});

test("a bad tick is no move of the market, and the day's review says what was set aside", async () => {
  const { rates, setAside } = await api.read(`${CURVE}/market?date=${BAD_TICK.date}`);
  const fiveYears = rates.find(({ label }: any) => label === "5Y");
  expect(setAside).toMatchObject([{ tenor: 5, rate: rateAt(BAD_TICK, 5)! + 3 }]);
  expect(fiveYears.estimated).toBe(true);
  expect(Math.abs(fiveYears.level - rateAt(BAD_TICK, 5)!)).toBeLessThan(0.05);
});

test("the list of curves has each one's benchmark, convention and books", async () => {
  const { items } = await api.read("v1/curves");
  const change = expect.closeTo(100 * (rateAt(LAST, 10)! - rateAt(MARKET[148], 10)!), 5);
  expect(items).toMatchObject([
    { benchmark: { tenor: 10, rate: rateAt(LAST, 10), change }, quotedAs: LAST.convention, books: ["b"] },
  ]);
});

test("a book's profits are those of its reports", async () => {
  const range = `from=${GAP.date}`;
  const days = await api.read(`${CURVE}/books/b/profits?${range}`);
  const { items: reports } = await api.read(`${CURVE}/risk?${range}`);
  expect(days).toHaveLength(10);
  for (const [t, { curveProfit, ...day }] of days.entries()) {
    const { total, carry, rollDown, spreads, costs } = reports[t].explained;
    expect(reports[t]).toMatchObject(day);
    expect(curveProfit).toBeCloseTo(total - carry - rollDown - spreads - costs, 6);
  }
});

test.each([
  ["series?rates=10s2s", 422, "Write 2s10s"],
  ["series?rate=10Y", 400, "rate"],
  ["market?date=1999-01-01", 404, "no usable day"],
  ["books/other/profits", 404, "other"],
])("%s is refused", async (path, status, words) => {
  expect(await api.read(`${CURVE}/${path}`)).toMatchObject({ status, detail: expect.stringContaining(words) });
});
