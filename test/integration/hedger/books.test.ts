import { expect, test } from "vitest";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { rollingFilter } from "../../../shared/rates/estimation/rolling.ts";
import { refitSettingsSchema } from "../../../shared/rates/estimation/settings-schema.ts";
import { backtest } from "../../../shared/rates/hedging/backtest.ts";
import { quotes, zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { SMALL } from "../../support/pipeline.ts";

const MARKET = quotes(130);
const BOOK = { id: "b", curve: "c", liability: "30Y", instruments: ["2Y", "5Y", "bond:7Y", "swap:10Y"] };

/** A hedge's open positions, by instrument. */
function notionalsOf(hedge: any): Record<string, number> {
  const open = hedge.positions.filter(({ face }: any) => face);
  return Object.fromEntries(open.map(({ instrument, face }: any) => [instrument, face]));
}

function heldBeforeTrading(hedge: any, id: string): number {
  const trade = hedge.trades.find(({ instrument }: any) => instrument === id);
  return (notionalsOf(hedge)[id] ?? 0) - trade.face;
}

/** Each day's positions in a backtest on the same days, with the decays of the same rolling filter. */
function backtestNotionals(book: any): object[] {
  const curves = zeros(MARKET.length);
  const filtered = [...rollingFilter(curves, "ret-dcs@20Y", refitSettingsSchema.parse(SMALL.refit))];
  const decays = filtered.map(({ day, filter }) => (filter ? day.nextDecays[0] : undefined));
  const days = curves.map((zero, t) => ({ zero, decay: decays[t] }));

  const notionals: object[] = [];
  const onDay = (_: unknown, portfolios: readonly any[]) => {
    notionals.push(Object.fromEntries(portfolios.at(-1).notionals));
  };
  backtest(book, days, { strategies: [book.strategy], window: 60, onDay });
  return notionals;
}

test.each(["min-variance", "factor-neutral"] as const)(
  "the service and the backtest issue the same positions: %s",
  async (strategy) => {
    const policy = { strategy, model: "ret-dcs", rebalance: "weekly", lastLiquidPoint: "20Y", estimateOn: "liquid" };
    const pipeline = await testPipeline({ books: [{ ...BOOK, ...policy }] });
    await pipeline.load(MARKET.slice(0, 120));
    for (const day of MARKET.slice(120)) await pipeline.load([day]);

    const issued = await pipeline.list("hedges");
    expect(issued.map(notionalsOf)).toEqual(backtestNotionals(pipeline.config.books[0]));
    expect(issued.filter(({ live }) => live)).toHaveLength(11);
    if (strategy === "factor-neutral") {
      const [version] = await pipeline.list("parameters", { model: "ret-dcs@20Y" });
      expect(version.tenors.at(-1)).toBe(20);
    }
  },
);

test("a hedge is issued once: corrections and a rebuild leave it as it was", async () => {
  const pipeline = await testPipeline({ books: [BOOK] });
  await pipeline.load(MARKET.slice(0, 129));
  const before = await pipeline.topic("hedges");

  await pipeline.load([mapRates(MARKET[100], (rate) => rate + 0.05)]);
  await pipeline.act({ type: "rebuild" });
  await pipeline.load(MARKET.slice(129));

  const after = await pipeline.topic("hedges");
  expect(after).toHaveLength(130);
  expect(after.slice(0, 129)).toEqual(before);
});

test("trades start from the opening holdings and the fills, and an unquoted instrument is held", async () => {
  const pipeline = await testPipeline({ books: [{ ...BOOK, holdings: [{ instrument: "5y", face: 1000 }] }] });
  const latestHedge = async () => (await pipeline.list("hedges")).at(-1);

  await pipeline.load(MARKET.slice(0, 120));
  const opening = await latestHedge();
  expect(heldBeforeTrading(opening, "5Y")).toBeCloseTo(1000, 6);
  expect(heldBeforeTrading(opening, "2Y")).toBe(0);

  const fill = { type: "fill", id: "once", book: "b", date: MARKET[119].date, instrument: "5Y", face: 234 };
  await pipeline.act(fill);
  await pipeline.act(fill);
  await pipeline.load([MARKET[120]]);
  const filled = await latestHedge();
  expect(heldBeforeTrading(filled, "5Y")).toBeCloseTo(1234, 6);
  expect(heldBeforeTrading(filled, "2Y")).toBe(0);
  expect(filled.fills).toEqual(["once"]);

  await pipeline.load([keepTenors(MARKET[121], (tenor) => tenor !== 5)]);
  const unquoted = await latestHedge();
  expect(notionalsOf(unquoted)["5Y"]).toBe(notionalsOf(filled)["5Y"]);
  expect(unquoted.trades.map(({ instrument }: any) => instrument)).toEqual(["2Y", "bond:7Y", "swap:10Y"]);
});

test.each([
  [{ strategy: "duration", longOnly: true }, "long-only"],
  [{ instruments: ["4Y", "10Y"] }, "does not quote 4Y"],
])("a book that cannot be rebalanced keeps its positions and raises one alert: %j", async (change, cause) => {
  const pipeline = await testPipeline({ books: [{ ...BOOK, ...change }] });
  await pipeline.load(MARKET.slice(0, 20));
  await pipeline.load(MARKET.slice(20, 23));

  const hedges = await pipeline.list("hedges");
  expect(hedges.at(-1)).toMatchObject({ trades: [], fault: expect.stringContaining(cause) });
  const alerts = await pipeline.list("alerts");
  expect(alerts.filter(({ status }) => status === "open")).toMatchObject([
    { rule: "hedge", unsent: null, message: expect.stringContaining(cause) },
  ]);
});
