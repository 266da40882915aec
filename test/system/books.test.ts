import { expect, test } from "vitest";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { rollingFilter } from "../../shared/rates/estimation/rolling.ts";
import { refitSettingsSchema } from "../../shared/rates/estimation/settings.ts";
import { backtest } from "../../shared/rates/hedging/backtest.ts";
import { quotes, zeros } from "../support/curves.ts";
import { openPipeline, SMALL } from "../support/pipeline.ts";

const MARKET = quotes(130);
const BOOK = { id: "b", curve: "c", liability: "30Y", instruments: ["2Y", "5Y", "bond:7Y", "swap:10Y"] };
const facesOf = ({ positions }: any) =>
  Object.fromEntries(positions.filter(({ face }: any) => face).map(({ instrument, face }: any) => [instrument, face]));

test.each(["min-variance", "factor-neutral"] as const)(
  "the service and the backtest issue the same positions: %s",
  async (strategy) => {
    const pipeline = await openPipeline({
      books: [
        { ...BOOK, strategy, model: "ret-dcs", rebalance: "weekly", lastLiquidPoint: "20Y", estimateOn: "liquid" },
      ],
    });
    await pipeline.load(MARKET.slice(0, 120));
    for (const day of MARKET.slice(120)) await pipeline.load([day]);
    const issued = await pipeline.list("hedges");

    const days = zeros(130);
    const decays = [...rollingFilter(days, "ret-dcs@20Y", refitSettingsSchema.parse(SMALL.refit))].map(
      ({ day, filter }) => (filter ? day.nextDecays[0] : undefined),
    );
    const positions: object[] = [];
    const onDay = (_: unknown, portfolios: readonly any[]) =>
      positions.push(Object.fromEntries(portfolios.at(-1).notionals));
    backtest(
      pipeline.config.books[0],
      days.map((zero, t) => ({ zero, decay: decays[t] })),
      { strategies: [strategy], window: 60, onDay },
    );
    expect(issued.map(facesOf)).toEqual(positions);
    expect(issued.filter(({ live }: any) => live)).toHaveLength(11);
    if (strategy === "factor-neutral") {
      expect((await pipeline.list("parameters", { model: "ret-dcs@20Y" }))[0].tenors.at(-1)).toBe(20);
    }
    await pipeline.close();
  },
);

test("a hedge is issued once: corrections and a rebuild leave it as it was", async () => {
  const pipeline = await openPipeline({ books: [BOOK] });
  await pipeline.load(MARKET.slice(0, 129));
  const before = await pipeline.topic("hedges");
  await pipeline.load([{ ...MARKET[100], rates: MARKET[100].rates.map((rate) => rate + 0.05) }]);
  await pipeline.act({ type: "rebuild" });
  await pipeline.load(MARKET.slice(129));
  const after = await pipeline.topic("hedges");
  expect(after.length).toBe(130);
  expect(after.slice(0, 129)).toEqual(before);
  await pipeline.close();
});

test("trades start from the opening holdings and the fills, and an unquoted instrument is held", async () => {
  const pipeline = await openPipeline({ books: [{ ...BOOK, holdings: [{ instrument: "5y", face: 1000 }] }] });
  const latest = async () => (await pipeline.list("hedges")).at(-1);
  const heldBefore = (hedge: any, id: string) =>
    (facesOf(hedge)[id] ?? 0) - hedge.trades.find(({ instrument }: any) => instrument === id).face;
  await pipeline.load(MARKET.slice(0, 120));
  expect(heldBefore(await latest(), "5Y")).toEqual(expect.closeTo(1000, 6));
  expect(heldBefore(await latest(), "2Y")).toBe(0);

  const fill = { type: "fill", id: "once", book: "b", date: MARKET[119].date, instrument: "5Y", face: 234 };
  await pipeline.act(fill);
  await pipeline.act(fill);
  await pipeline.load([MARKET[120]]);
  const filled = await latest();
  expect(heldBefore(filled, "5Y")).toEqual(expect.closeTo(1234, 6));
  expect(heldBefore(filled, "2Y")).toBe(0);
  expect(filled.fills).toEqual(["once"]);

  await pipeline.load([keepTenors(MARKET[121], (tenor) => tenor !== 5)]);
  expect(facesOf(await latest())["5Y"]).toBe(facesOf(filled)["5Y"]);
  expect((await latest()).trades.map(({ instrument }: any) => instrument)).toEqual(["2Y", "bond:7Y", "swap:10Y"]);
  await pipeline.close();
});

test.each([
  [{ strategy: "duration", longOnly: true }, "long-only"],
  [{ instruments: ["4Y", "10Y"] }, "does not quote 4Y"],
])("a book that cannot be rebalanced keeps its positions and raises one alert: %j", async (change, cause) => {
  const pipeline = await openPipeline({ books: [{ ...BOOK, ...change }] });
  await pipeline.load(MARKET.slice(0, 20));
  await pipeline.load(MARKET.slice(20, 23));
  expect((await pipeline.list("hedges")).at(-1)).toMatchObject({ trades: [], fault: expect.stringContaining(cause) });
  expect((await pipeline.list("alerts")).filter(({ status }: any) => status === "open")).toMatchObject([
    { rule: "hedge", unsent: null, message: expect.stringContaining(cause) },
  ]);
  await pipeline.close();
});
