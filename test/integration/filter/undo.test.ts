// After an undo or a withdrawal, a pipeline must equal a twin that never had the mistake.
import { expect, test } from "vitest";
import { restoreFromTopics } from "../../../services/cli/runtime/restore-topics.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { curveStatus } from "../../../shared/pipeline/queries/curve-status.ts";
import { listLoads } from "../../../shared/pipeline/queries/loads.ts";
import { storedList } from "../../../shared/pipeline/queries/trade-list.ts";
import { until } from "../../support/cli.ts";
import { parQuotes, quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { otherMarket, yearsOff } from "../../support/mistakes.ts";
import { QUICK } from "../../support/pipeline.ts";
import {
  facesOf,
  GO_LIVE,
  heldOf,
  latestOf,
  liveBook,
  ofGroup,
  sendFills,
  MARKET as TRADED,
  BOOK as TRADED_BOOK,
} from "../../support/traded-book.ts";

/** Day 103 is a Wednesday. The jump of day 110 is a shock. */
const MARKET = quotes(116).map((day, t) => (t < 110 ? day : mapRates(day, (rate) => rate + 0.5)));
const HISTORY = MARKET.slice(0, 103);
const REST = MARKET.slice(103);
const BOOK = { curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] };
const SETTINGS = {
  defaults: { models: ["kf-ns"], refit: { window: 80, minimum: 80, searchEvery: "never" } },
  books: [
    { ...BOOK, id: "daily" },
    { ...BOOK, id: "monthly", rebalance: "monthly", strategy: "min-variance" },
  ],
};

type Pipeline = Awaited<ReturnType<typeof testPipeline>>;

async function resultsOf(pipeline: Pipeline) {
  const alerts = await pipeline.list("alerts");
  const standing = alerts.filter(({ resolved, rule }) => !resolved?.corrected && rule !== "pipeline");
  return {
    observations: (await pipeline.list("observations")).map(({ id }) => id),
    states: await pipeline.list("states"),
    parameters: await pipeline.list("parameters"),
    hedges: (await pipeline.list("hedges")).map(({ id, ...hedge }) => hedge),
    positions: (await pipeline.list("positions")).map(({ book, date, value, dv01 }) => ({ book, date, value, dv01 })),
    alerts: standing.map(({ id, status, details: { books = [], ...details } }) => ({
      id,
      status,
      details,
      books: new Set(books),
    })),
    status: await curveStatus(pipeline.store, "c", await pipeline.head()),
  };
}

let twin: Promise<{ atHistory: object; atEnd: object }> | undefined;

/** The results of a pipeline that is sent no mistake. */
function cleanResults() {
  twin ??= (async () => {
    const pipeline = await withHistory();
    const atHistory = await resultsOf(pipeline);
    await pipeline.load(REST);
    const atEnd = await resultsOf(pipeline);
    expect(atEnd.alerts.map(({ id }) => id).join()).toContain("shock");
    return { atHistory, atEnd };
  })();
  return twin;
}

async function withHistory(settings: object = SETTINGS) {
  const pipeline = await testPipeline(settings);
  await pipeline.load(HISTORY);
  return pipeline;
}

async function loadAndRelease(pipeline: Pipeline, days: readonly object[]) {
  const { load } = await pipeline.load(days);
  await pipeline.release(load);
  return load;
}

async function wipeAndRestore(pipeline: Pipeline, bus = pipeline.bus) {
  const services = ["filter", "estimator", "hedger", "alerter"];
  for (const name of services) await pipeline.stop(name);
  for (const scope of [SYSTEM, "c"]) await pipeline.store.drop(scope);
  expect(await restoreFromTopics({ ...pipeline, bus })).toEqual([]);
  for (const name of services) await pipeline.start(name);
  await pipeline.settle();
}

const voidOnes = async (pipeline: Pipeline, kind: "hedges" | "parameters") =>
  (await pipeline.list(kind, { void: true })).filter((row) => row.void);

test("the wrong file is undone, what was issued meanwhile is void, and a restore agrees", async () => {
  const pipeline = await withHistory();
  await loadAndRelease(pipeline, otherMarket(MARKET.slice(84, 109)));
  const issued = await pipeline.list("hedges", { from: REST[0].date });
  expect(issued).toHaveLength(12);

  await pipeline.undo();
  const { atHistory, atEnd } = await cleanResults();
  expect(await resultsOf(pipeline)).toEqual(atHistory);
  expect(await voidOnes(pipeline, "hedges")).toMatchObject(issued);
  expect((await voidOnes(pipeline, "parameters")).map(({ asOf }) => asOf).at(-1) > HISTORY.at(-1)!.date).toBe(true);

  await pipeline.load(REST);
  expect(await resultsOf(pipeline)).toEqual(atEnd);
  const published = (await pipeline.topic("hedges")).filter((hedge) => !hedge.void).map(({ id }) => id);
  expect(new Set(published).size).toBe(published.length);

  await wipeAndRestore(pipeline);
  expect(await resultsOf(pipeline)).toEqual(atEnd);
  expect(await voidOnes(pipeline, "hedges")).toMatchObject(issued);
});

test.each([1, -20])("a day %d years off, let in and followed by real days, is undone by its id", async (years) => {
  const pipeline = await withHistory();
  const typo = await loadAndRelease(pipeline, [yearsOff(REST[0], years)]);
  await pipeline.load(REST);

  await pipeline.undo(typo);
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atEnd);
});

test.each(["the command", "a message"])("a day a year ahead is withdrawn by %s, and the book goes on", async (way) => {
  const pipeline = await withHistory();
  const typo = yearsOff(REST[0], 1);
  await loadAndRelease(pipeline, [typo]);

  if (way === "the command") await pipeline.withdraw(typo.date);
  else await pipeline.send({ date: typo.date, tenors: [], rates: [], withdraw: typo.tenors });
  await pipeline.load(REST);
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atEnd);
  expect((await pipeline.topic("states")).findLast(({ date }) => date === typo.date).type).toBe("skip");
});

test("a hedge that was issued on a wrong correction is void too, and undos go further and further back", async () => {
  const pipeline = await testPipeline(SETTINGS, { services: [] });
  await pipeline.push(HISTORY);
  await pipeline.push([withOneQuoteMoved(HISTORY[100], 0.06)]);
  await pipeline.push([withOneQuoteMoved(HISTORY[100], 0.08), REST[0]]);
  for (const name of ["filter", "estimator", "hedger", "alerter"]) await pipeline.start(name);
  await pipeline.settle();

  const [, earlier] = await listLoads(pipeline.store, "c");
  await expect(pipeline.undo(earlier.id)).rejects.toThrow("Later loads have changed 1 of the days");
  await pipeline.undo();
  await pipeline.undo();
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atHistory);
});

test("a withdrawal of old quotes leaves the hedges standing, redoes the refits, and can be undone", async () => {
  const pipeline = await withHistory();
  const hedges = await pipeline.list("hedges");
  await pipeline.withdraw(MARKET[85].date, MARKET[87].date, [10]);
  await pipeline.withdraw(MARKET[90].date);
  expect(await pipeline.list("hedges")).toEqual(hedges);

  const without = await testPipeline(SETTINGS);
  await without.load(
    await pipeline
      .list("observations")
      .then((days) => days.map(({ date, tenors, rates }) => ({ ...MARKET[0], date, tenors, rates }))),
  );
  expect((await pipeline.list("observations")).map(({ tenors }) => tenors.includes(10)).slice(84, 89)).toEqual([
    true,
    false,
    false,
    false,
    true,
  ]);
  expect(await pipeline.list("states")).toEqual(await without.list("states"));
  expect(await without.list("states")).toHaveLength(102);

  await pipeline.undo();
  await pipeline.undo();
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atHistory);
});

test("after its first load is undone, a curve takes another kind of quote and another go-live date", async () => {
  const pipeline = await testPipeline(SETTINGS);
  await pipeline.load(parQuotes(130, 5));
  await pipeline.undo();
  expect(await pipeline.list("states")).toEqual([]);
  await expect(pipeline.undo()).rejects.toThrow("no load to undo");

  await pipeline.load(HISTORY);
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atHistory);
});

test("the fills of a void list go on counting, also after a restore", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await pipeline.load([mapRates(TRADED[GO_LIVE + 1], (rate) => rate + 0.2)]);
  await sendFills(pipeline, "instrument,face,price\nten,3000000,88");
  await pipeline.load([TRADED[GO_LIVE + 2]]);
  await pipeline.undo();
  await pipeline.undo();
  expect((await latestOf(pipeline)).id).toBe(list.id);

  await wipeAndRestore(pipeline);
  for (const day of TRADED.slice(GO_LIVE + 1, GO_LIVE + 4)) {
    await pipeline.load([day]);
    const [{ positions }] = await pipeline.list("positions");
    expect(
      facesOf(
        positions.filter(({ id }: any) => id === "ten"),
        "bond",
      ),
    ).toEqual([3e6]);
  }
});

test("a consumer that drops repeats ends with the reloaded curve, and nothing of the deleted one", async () => {
  const pipeline = await testPipeline(SETTINGS);
  await pipeline.load(MARKET.map((day) => mapRates(day, (rate) => 1.1 * rate)));
  await deleteCurve(pipeline, "c");
  await pipeline.load(MARKET.slice(0, 112));

  const states = new Map<string, any>();
  for (const state of await pipeline.topic("states")) {
    if (state.revision > (states.get(state.date)?.revision ?? 0)) states.set(state.date, state);
  }
  const kept = [...states.values()].filter(({ type }) => type === "state");
  expect(kept).toEqual(await pipeline.list("states", { revisions: true }));

  const identities = {
    hedges: ({ id, void: isVoid }: any) => `${id} ${Boolean(isVoid)}`,
    alerts: ({ id, revision }: any) => `${id} ${revision}`,
    parameters: ({ asOf, generation }: any) => `${asOf} ${generation}`,
  };
  for (const [topic, identityOf] of Object.entries(identities)) {
    const all = (await pipeline.topic(topic as "hedges")).map(identityOf);
    expect(new Set(all).size, topic).toBe(all.length);
  }

  const before = await pipeline.list("states", { revisions: true });
  const alertIds = async () => (await pipeline.list("alerts")).map(({ id }) => id);
  const alerts = await alertIds();
  await wipeAndRestore(pipeline);
  expect(await alertIds()).toEqual(alerts);
  expect(await pipeline.list("states", { revisions: true })).toEqual(before);
});

test.each([
  ["the last days", 84],
  ["every day", 0],
])("a withdrawal of %s can be undone, and makes no history live", async (_, first) => {
  const pipeline = await withHistory();
  await pipeline.withdraw(HISTORY[first].date, HISTORY[102].date);
  await pipeline.undo();
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atHistory);
});

test("hedges on a wrong correction are void, though the newest day has gone back since it came", async () => {
  const pipeline = await withHistory();
  const typo = await loadAndRelease(pipeline, [yearsOff(REST[0], 1)]);
  const wrong = await pipeline.load([mapRates(HISTORY[101], (rate) => rate + 0.2)]);
  await pipeline.undo(typo);
  await pipeline.load(REST);
  await pipeline.undo(wrong.load);
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atEnd);

  // A refit that is done again may have the same parameters, and must not pass for a repeat of the void one.
  const verdicts = (await pipeline.topic("parameters")).filter((verdict) => !verdict.void);
  const identities = verdicts.map(({ id, generation, retractions }) => `${id} ${generation} ${retractions}`);
  expect(new Set(identities).size).toBe(identities.length);
});

test("an undo takes no good days with it", async () => {
  const pipeline = await testPipeline({ defaults: QUICK });
  const withTypo = await pipeline.load([...HISTORY, yearsOff(REST[0], 1)]);
  await pipeline.undo(withTypo.load, { held: true });

  const earlier = await pipeline.load(REST.slice(0, 2));
  await pipeline.load(MARKET.slice(0, 107));
  await expect(pipeline.undo(earlier.load)).rejects.toThrow("Later loads have sent days of the load");

  const typo = yearsOff(REST[4], 1);
  await pipeline.load([typo]);
  await pipeline.withdraw(typo.date);
  await pipeline.undo();

  // Another program sends a day, corrects it, and sets it back.
  const { date, tenors, rates } = REST[4];
  for (const sent of [rates, rates.with(4, 4), rates]) await pipeline.send({ date, tenors, rates: sent });
  await pipeline.undo();

  const observations = await pipeline.list("observations");
  expect(observations.map((day) => day.date)).toEqual(MARKET.slice(0, 108).map((day) => day.date));
  expect(observations.at(-1).rates).toEqual(rates.with(4, 4));
  expect((await pipeline.head()).loads.held).toBeUndefined();
});

test("the states that retention removed for a day far ahead come back", async () => {
  const pipeline = await withHistory({ defaults: { ...QUICK, retentionDays: 200 } });
  await loadAndRelease(pipeline, [yearsOff(REST[0], 1)]);
  pipeline.skipAhead(120);
  await until("retention", async () => (await pipeline.list("states")).length === 1);
  await pipeline.undo();
  expect(await pipeline.list("states")).toHaveLength(HISTORY.length);
});

test("a restore lets no other quotes past the guards than those that were released", async () => {
  const pipeline = await withHistory({ defaults: QUICK });
  await pipeline.load([mapRates(REST[0], (rate) => 100 * rate)]);
  const { id, date } = (await pipeline.list("observations")).at(-1);
  await pipeline.act({ type: "release", date, observation: id });
  await pipeline.undo();
  await pipeline.load([mapRates(REST[0], (rate) => 10 * rate)]);

  await wipeAndRestore(pipeline);
  expect(await pipeline.list("states")).toHaveLength(HISTORY.length);
});

test("an undo that the hedger had not come to is followed after a restore", async () => {
  const pipeline = await withHistory();
  const wrong = await pipeline.load([withOneQuoteMoved(HISTORY[101], 0.05)]);
  await pipeline.load(REST);
  await pipeline.stop("hedger");
  await pipeline.undo(wrong.load);

  // As on Kafka, where the undo is later than every hedge.
  const timed = (one: any) => ({ ...one, sentAt: one.value.includes("undo-load") ? 2 : 1 });
  const replay = (topic: any, handle: any) => pipeline.bus.replay(topic, (batch) => handle(batch.map(timed)));
  const bus = new Proxy(pipeline.bus, { get: (own: any, key) => (key === "replay" ? replay : own[key].bind(own)) });
  await wipeAndRestore(pipeline, bus);
  expect(await resultsOf(pipeline)).toEqual((await cleanResults()).atEnd);
});

test.each([
  ["a later list", 1],
  ["the book's first list", 0],
])("a swap that was dealt on %s keeps its rate when that list becomes void", async (_, daysLive) => {
  const listDay = TRADED[GO_LIVE + daysLive];
  const pipeline = await testPipeline({
    defaults: { models: ["gas-curve"] },
    books: [{ ...TRADED_BOOK, fills: "required" }],
  });
  await pipeline.load(TRADED.slice(0, GO_LIVE + daysLive));
  await pipeline.load([listDay]);
  const [swap] = ofGroup((await latestOf(pipeline)).trades, "swap:30Y");
  const dealtRate = Number((swap.price + 0.05).toFixed(3));
  await sendFills(pipeline, `instrument,face,price\n${swap.instrument},${swap.face},${dealtRate}`);
  await pipeline.undo();

  for (const day of [listDay, TRADED[GO_LIVE + daysLive + 1]]) {
    await pipeline.load([day]);
    const swaps = (await heldOf(pipeline)).filter(({ type }: any) => type === "swap");
    expect(swaps).toMatchObject([
      { id: swap.instrument.replace(/\S+%$/, `${dealtRate}%`), face: swap.face, coupon: dealtRate },
    ]);
  }
  const [counted] = await pipeline.list("hedges", { from: listDay.date, to: listDay.date });
  expect((await storedList(pipeline.store, "c", "b", counted.date)).voidListFills).toMatchObject([
    { price: dealtRate },
  ]);
});
