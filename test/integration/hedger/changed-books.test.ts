import { expect, test } from "vitest";
import { restoreHedges } from "../../../services/cli/runtime/restore/hedges.ts";
import { TopicRestore } from "../../../services/cli/runtime/restore/topic-restore.ts";
import { hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import { bookKey, hedgerWriter, hedges as hedgeTable } from "../../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { Transaction } from "../../../shared/pipeline/store/transaction.ts";
import { scratch } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { during, QUICK } from "../../support/pipeline.ts";
import { unaccountedProfit } from "../../support/portfolios.ts";
import { latestOf, TEN } from "../../support/traded-book.ts";

const GO_LIVE = 20;
const CHANGE = GO_LIVE + 2;
/** Each day also quotes three futures contracts, which age. */
const MARKET = quotes(CHANGE + 4).map((day, t) => ({
  ...day,
  contracts: [3, 5, 7].map((years) => ({ name: `F${years}`, tenor: years - t / 252, rate: day.rates[5] })),
}));
const BOOK = { id: "b", curve: "c", liability: "10Y", amount: 1e8, costBp: 1, goLive: MARKET[GO_LIVE].date };
const REMOVED = "Closes an instrument that has been removed from the book.";

const facesOf = ({ positions }: any): Record<string, number> =>
  Object.fromEntries(positions.filter(({ face }: any) => face).map(({ instrument, face }: any) => [instrument, face]));

const hedgesOf = async (pipeline: any, book: string) => (await pipeline.list("hedges", { book })).slice(GO_LIVE);

/** Runs the books in a new process up to a day, and gives each one's live hedges. */
function runUntil(end: number, books: readonly any[], dataDir: string) {
  return during([...books], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, end));
    return Promise.all(books.map(({ id }) => hedgesOf(pipeline, id)));
  });
}

/** Gives the live hedges through the day after the change, beside those of the book as it was. */
async function changed(cases: readonly (readonly [before: object, after: object])[]) {
  const dataDir = scratch();
  const booksOf = (prefix: string, k: 0 | 1) => cases.map((one, i) => ({ ...BOOK, ...one[k], id: `${prefix}${i}` }));
  const unchanged = booksOf("same", 0);
  await runUntil(CHANGE, [...booksOf("b", 0), ...unchanged], dataDir);
  const hedges = await runUntil(CHANGE + 2, [...booksOf("b", 1), ...unchanged], dataDir);
  return cases.map((_, i) => {
    const [before, first, second] = hedges[i].slice(-3);
    return { before, first, second, all: hedges[i], unchanged: hedges[cases.length + i].at(-2) };
  });
}

/** The next hedge of a new store that has the quotes, and all else from the topic of hedges. */
async function afterRestore(dataDir: string, book: any, end: number) {
  const restored = await testPipeline({ defaults: QUICK, books: [book] }, { services: ["filter", "estimator"] });
  await restored.load(MARKET.slice(0, end + 1));
  await during([book], dataDir, async ({ bus }) => restoreHedges(await TopicRestore.begin({ ...restored, bus })));
  await restored.start("hedger");
  await restored.settle();
  return latestOf(restored);
}

test("a removed instrument of any kind earns its last day's profit, and the next hedge closes it", async () => {
  const kinds = [
    { instruments: ["10Y"], strategy: "longest", rebalance: "monthly" },
    { instruments: [{ type: "bond", tenor: "10Y", frequency: 12, costBp: 7 }], strategy: "min-variance" },
    { instruments: ["swap:10Y"], strategy: "efficient" },
    { instruments: ["di1"], strategy: "duration" },
    { instruments: ["swap:10Y"], swaps: "ageing" },
    { instruments: [TEN], strategy: "key-rate" },
    { instruments: ["future:ZN"], strategy: "adaptive" },
  ];
  const results = await changed(kinds.map((kind) => [kind, { ...kind, instruments: ["5Y", "20Y"] }]));

  for (const { before, first, second, all, unchanged } of results) {
    const held = Object.entries(facesOf(before));
    expect(held).not.toEqual([]);
    const closings = first.trades.filter(({ reason }: any) => reason === REMOVED);
    expect(closings.map(({ instrument, face }: any) => [instrument, -face])).toEqual(held);
    for (const { cost } of closings) expect(cost).toBeGreaterThan(0);

    expect(first.realisedError).toBeCloseTo(unchanged.realisedError, 10);
    expect(first.report.explained.total).toBeCloseTo(unchanged.report.explained.total, 4);
    expect(first.report.restated).toBe(0);
    expect(unaccountedProfit(all.map(({ report }: any) => report))).toBeCloseTo(0, 1);
    expect([first.fault, second.fault, second.report.hedgeRatio]).toEqual([null, null, expect.closeTo(1, 0)]);
    expect(["5Y", "20Y"]).toEqual(expect.arrayContaining(Object.keys(facesOf(second))));
    expect(hedgeSchema.safeParse(first).error).toBeUndefined();
  }
  const [bond] = results[1].first.trades.filter(({ reason }: any) => reason === REMOVED);
  expect(bond.cost).toBeCloseTo(7e-4 * Math.abs(bond.value), 6);
});

test("a removed instrument stays and counts where it may not be closed, or nothing can take its place", async () => {
  const tenYears = { instruments: ["10Y"], strategy: "longest" };
  const fiveYears = { instruments: ["5Y"], strategy: "efficient" };
  const strip = { instruments: ["di1"], strategy: "longest" };
  const results = await changed([
    [tenYears, { ...fiveYears, mandate: { locked: ["10Y"] } }],
    [strip, { ...fiveYears, mandate: { locked: ["di1"] } }],
    [tenYears, { ...fiveYears, strategy: "longest", mandate: { positions: { "10Y": { min: 1e6 } } } }],
    [tenYears, { ...fiveYears, strategy: "longest", maxGross: 1.2, mandate: { hedgeRatio: 1 } }],
    [strip, { ...fiveYears, strategy: "duration" }],
    [strip, { ...strip, instruments: ["4Y"] }],
    [tenYears, { instruments: [] }],
    [strip, { instruments: [] }],
  ]);

  for (const { before, first, second, unchanged } of results) {
    expect(facesOf(second)).toMatchObject(facesOf(before));
    expect(second.gross).toBeGreaterThan(0.9);
    expect(second.report.hedgeRatio).toBeCloseTo(1, 1);
    expect(first.report.explained.total).toBeCloseTo(unchanged.report.explained.total, 4);
  }
  expect(results.map(({ second }) => second.fault ?? second.notes?.[0] ?? second.strategy)).toEqual([
    "10Y has been removed from the instruments and is still held, since the mandate locks it.",
    expect.stringMatching(/^F7 .* the mandate locks it/),
    expect.stringContaining("the mandate requires a position in it"),
    expect.stringContaining("limits cannot be met without it"),
    expect.stringContaining("it needs 2 quoted instruments"),
    expect.stringContaining("does not quote 4Y"),
    "none",
    "none",
  ]);
});

test("a bond of the holdings that was partly sold is not bought back when it leaves the instruments", async () => {
  const holdings = [{ id: "long", coupon: 3, maturity: "2030-05-15", face: 1e8 }];
  const [{ before, second }] = await changed([
    [
      { holdings, instruments: ["holdings"] },
      { holdings, instruments: ["swap:10Y"] },
    ],
  ]);
  expect(facesOf(before).long).toBeLessThan(9e7);
  expect(facesOf(second).long).toBe(facesOf(before).long);
  expect(second.gross).toBeCloseTo(before.gross, 1);
});

test("a watched book's hedge outlasts a correction and a restore, and is closed when it is hedged again", async () => {
  const dataDir = scratch();
  const hedged = { ...BOOK, instruments: ["di1", "swap:10Y"], strategy: "duration" };
  const watched = { ...BOOK, instruments: [] };
  const [[, before]] = await runUntil(CHANGE, [hedged], dataDir);
  await runUntil(CHANGE + 1, [watched], dataDir);
  const corrected = await during([watched], dataDir, async (pipeline) => {
    await pipeline.load([mapRates(MARKET[5], (rate) => rate + 0.01), MARKET[CHANGE + 1]]);
    return latestOf(pipeline);
  });
  expect([facesOf(corrected), corrected.report.restated]).toEqual([facesOf(before), 0]);

  const rehedged = { ...hedged, instruments: ["5Y", "20Y"] };
  const restored = await afterRestore(dataDir, rehedged, CHANGE + 2);
  const [hedges] = await runUntil(CHANGE + 3, [rehedged], dataDir);
  expect(Object.keys(facesOf(restored))).toEqual(["5Y", "20Y"]);
  expect(facesOf(restored)).toEqual(facesOf(hedges.at(-1)));
  expect(restored.report.value).toBeCloseTo(hedges.at(-1).report.value, 4);
});

test("after a hedge that records no settings, only a book that could not go on closes its position", async () => {
  const dataDir = scratch();
  const books = [
    { ...BOOK, id: "stopped", instruments: ["10Y"], older: { settings: undefined, report: undefined } },
    { ...BOOK, id: "strip", instruments: ["di1"], older: { settings: undefined, positions: [], fault: "F7 is held" } },
    { ...BOOK, id: "trading", instruments: ["10Y"], older: { settings: undefined } },
  ];
  const entries = books.map(({ older: _, ...entry }) => entry);
  await during(entries, dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, CHANGE));
    for (const { id, older } of books) {
      const last = (await hedgesOf(pipeline, id)).at(-1);
      await new OutboxWriter<object>(pipeline, hedgerWriter(id)).update("c", (head) => {
        const transaction = new Transaction(pipeline.store, "c");
        transaction.put(hedgeTable, bookKey(id, last.date), { ...last, ...older });
        return transaction.toChange(head!);
      });
    }
  });
  const replaced = entries.map((entry) => ({ ...entry, instruments: ["5Y"] }));
  const hedges = await runUntil(CHANGE + 2, replaced, dataDir);
  const longer = hedges.map((ofBook) => Object.keys(facesOf(ofBook.at(-1))).filter((id) => id !== "5Y"));
  expect(longer).toEqual([[], [], ["10Y"]]);
  expect(hedges[1].at(-2).trades).toContainEqual(expect.objectContaining({ instrument: "F7", reason: REMOVED }));
});

test("new holdings replace a watched book's hedge, and it trades on from them", async () => {
  const dataDir = scratch();
  const hedged = { ...BOOK, instruments: ["10Y"], strategy: "longest" };
  const holdings = [{ instrument: "10Y", face: 5e7 }];
  await runUntil(CHANGE, [hedged], dataDir);
  await runUntil(CHANGE + 1, [{ ...BOOK, holdings }], dataDir);
  const [hedges] = await runUntil(CHANGE + 2, [{ ...hedged, holdings }], dataDir);
  expect(facesOf(hedges.at(-2))).toEqual({ "10Y": 5e7 });
  expect(hedges.at(-1).trades).toMatchObject([{ face: expect.closeTo(5e7, 3) }]);
});

test("a misspelt holding stops the book, also after a restore, until it is corrected", async () => {
  const dataDir = scratch();
  const holding = (instrument: string) => ({
    ...BOOK,
    instruments: ["5Y", "10Y"],
    rebalance: "monthly",
    holdings: [
      { instrument: "5Y", face: 1e7 },
      { instrument, face: 2e7 },
    ],
  });
  const [[, stopped]] = await runUntil(CHANGE, [holding("1OY")], dataDir);
  expect(stopped.fault).toContain("1OY is held, but is none of the book's instruments");
  expect(facesOf(stopped)).toEqual({ "5Y": 1e7, "1OY": 2e7 });
  expect((await afterRestore(dataDir, holding("1OY"), CHANGE)).fault).toBe(stopped.fault);

  const [hedges] = await runUntil(CHANGE + 1, [holding("10Y")], dataDir);
  const { fault, positions, trades, report } = hedges.at(-1);
  const heldBefore = positions.map(({ face }: any, i: number) => Math.round(face - trades[i].face));
  expect([fault, heldBefore]).toEqual([null, [1e7, 2e7]]);
  expect(report.restated).toBeGreaterThan(1e7);
});
