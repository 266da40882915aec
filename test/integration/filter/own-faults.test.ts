// A fault of ours is not a bad message: it is logged with its stack, tried again, and holds up nothing else.
import { expect, test } from "vitest";
import { backupLines } from "../../../shared/pipeline/commands/backup.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { consume, onWakeUp } from "../../../shared/pipeline/consumer/consume.ts";
import * as lag from "../../../shared/pipeline/consumer/lag.ts";
import { type Commit, SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(12);
type Pipeline = Awaited<ReturnType<typeof testPipeline>>;

const filterOnly = (settings = {}) => testPipeline({ defaults: QUICK, ...settings }, { services: ["filter"] });
const datesOf = (days: readonly { date: string }[]) => days.map(({ date }) => date);

/** Makes some commits throw, as a bug in computing them would. Gives the function that cures it. */
function breakCommits({ store }: Pipeline, isBroken: (commit: Commit) => boolean, error?: Error) {
  const commit = store.commit.bind(store);
  store.commit = async (given) => {
    if (isBroken(given)) throw error ?? new TypeError("x is not a function");
    return commit(given);
  };
  return () => {
    store.commit = commit;
  };
}

/** Settles without waiting for the pauses between tries. */
async function settleSoon(pipeline: Pipeline) {
  const hurry = setInterval(() => pipeline.skipAhead(30), 20);
  return pipeline.settle().finally(() => clearInterval(hurry));
}

test("quotes that meet a fault wait in order, across a restart, while other curves go on", async () => {
  const pipeline = await filterOnly();
  await pipeline.load(MARKET.slice(0, 8));
  const cure = breakCommits(pipeline, ({ scope }) => scope === "c");
  const corrected = withOneQuoteMoved(MARKET[8], 0.01);
  await pipeline.push(MARKET.slice(8, 10));
  await pipeline.push(MARKET, "other");
  const failures = await settleSoon(pipeline);

  expect(await deadLetters.range(pipeline.store, SYSTEM)).toEqual([]);
  expect(failures).toMatchObject([{ kind: "messages-failing", service: "filter", curve: "c" }]);
  expect(pipeline.log.lines).toContainEqual(
    expect.objectContaining({ level: "error", curve: "c", stack: expect.stringContaining("own-faults.test.ts") }),
  );
  expect(await pipeline.list("states", {}, "other")).toHaveLength(12);

  // The correction could now be stored, but must not overtake the day that it corrects.
  await pipeline.stop("filter");
  cure();
  await pipeline.push([corrected]);
  expect(await lag.backlogs(pipeline, ["filter"])).toEqual({ filter: 3 });
  await pipeline.start("filter");
  expect(await pipeline.settle()).toEqual([]);

  const stored = await pipeline.list("observations");
  expect(datesOf(stored)).toEqual(datesOf(MARKET.slice(0, 10)));
  expect(stored[8]).toMatchObject({ rates: corrected.rates, revision: 2 });
  expect(await lag.backlogs(pipeline, ["filter"])).toEqual({ filter: 0 });
});

test("two copies of a service give a waiting message to its handler whole, and in order", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  const handled: object[] = [];
  let isBroken = true;
  const curves = {
    decode({ key, value }: { key: string; value: string }) {
      if (isBroken && value === "1") throw new RangeError("Invalid array length");
      return { curve: key };
    },
    async handle(_: string, received: readonly { delivery: object }[]) {
      handled.push(...received.map(({ delivery }) => delivery));
      return [];
    },
  };
  // The embedded bus would give each copy every message, so these get theirs by hand.
  const consumers: any[] = [];
  async function subscribe(consumer: object) {
    consumers.push(consumer);
    return { stop: async () => {} };
  }
  const context = { ...pipeline, bus: { subscribe, publish: async () => {} } as any };
  const copies = [await consume(context, "filter", { curves }), await consume(context, "filter", { curves })];
  const sent = [0, 1, 2, 3].map((n) => ({
    topic: "curves",
    partition: 0,
    offset: n,
    key: "c",
    value: `${n}`,
    sentAt: n,
  }));

  await consumers[0].handle(sent.slice(0, 3));
  await consumers[1].handle(sent.slice(3));
  expect(handled).toEqual(sent.slice(0, 1));

  isBroken = false;
  pipeline.skipAhead(60);
  await until("the waiting messages", () => handled.length >= sent.length, 20);
  await Promise.all(copies.map((copy) => copy.stop()));
  expect(handled).toEqual(sent);
});

test("waiting wake-ups collapse, forbid a backup, and go with their curve", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  const refits = onWakeUp(() => Promise.reject(new TypeError("x is not a function")));
  const subscription = await consume(pipeline, "estimator", { refits });
  for (let i = 0; i < 4; i++) {
    await pipeline.bus.publish(Array(5).fill({ topic: "refits", key: "c", value: '{"format":1,"curve":"c"}' }));
    await until("the batch", async () => (await lag.lagOf(pipeline.bus, "estimator", ["refits"])) === 0);
  }
  await subscription.stop();

  expect(await deadLetters.range(pipeline.store, SYSTEM)).toEqual([]);
  expect(await lag.backlogs(pipeline, ["estimator"])).toEqual({ estimator: 2 });
  await expect(backupLines(pipeline, async () => {})).rejects.toThrow("Messages are waiting");

  await deleteCurve(pipeline, "c");
  expect(await lag.backlogs(pipeline, ["estimator"])).toEqual({ estimator: 0 });
  expect((await pipeline.store.contents(SYSTEM)).tables).toEqual(["change-ends", "changes", "deletions"]);
});

test("an outage repeats the batch, and puts nothing aside", async () => {
  const pipeline = await filterOnly();
  const cure = breakCommits(pipeline, ({ scope }) => scope === "c", new UnavailableError("The store is full."));
  await pipeline.push(MARKET);
  await until("a second try", () => pipeline.log.lines.filter(({ level }) => level === "error").length >= 2);
  expect((await pipeline.store.contents(SYSTEM)).tables).toEqual([]);

  cure();
  await pipeline.settle();
  expect(await pipeline.list("states")).toHaveLength(12);
});

test("a curve that fails on its timer does not stop the timers of others", async () => {
  const pipeline = await filterOnly();
  // Each load's sender falls silent before its last day, so only a timer can end the load.
  for (const curve of ["a", "b"]) {
    const value = JSON.stringify({ format: 1, type: "quotes", curve, ...MARKET[0], through: MARKET[5].date });
    await pipeline.bus.publish([{ topic: "curves", key: curve, value }]);
    await until("the load", async () => (await pipeline.head(curve))?.phase.name === "loading");
  }
  const head = pipeline.store.head.bind(pipeline.store);
  pipeline.store.head = (scope, writer) => (scope === "a" ? Promise.reject(new TypeError("x")) : head(scope, writer));

  pipeline.skipAhead(6);
  await until("the other curve's timer", async () => (await pipeline.head("b")).phase.name === "current", 20);

  pipeline.store.head = head;
  pipeline.skipAhead(6);
  await until("the cured curve", async () => (await pipeline.head("a")).phase.name === "current", 20);
});

test("a book that fails does not stop the other books of its curve, and catches up when cured", async () => {
  const books = ["first", "second"].map((id) => ({ id, curve: "c", liability: 30, instruments: [5, 10] }));
  const pipeline = await testPipeline({ defaults: QUICK, books }, { services: ["filter", "hedger"] });
  const lastHedged = async (book: string) => (await pipeline.list("hedges", { book })).at(-1)?.date;
  await pipeline.load(MARKET.slice(0, 11));

  const cure = breakCommits(pipeline, ({ writer }) => writer === "hedger/first");
  await pipeline.push(MARKET.slice(11));
  await until("the second book", async () => (await lastHedged("second")) === MARKET[11].date, 20);
  expect(await settleSoon(pipeline)).toMatchObject([{ kind: "work-failing", service: "hedger", book: "first" }]);
  expect(await deadLetters.range(pipeline.store, SYSTEM)).toEqual([]);

  cure();
  pipeline.skipAhead(30);
  await until("the first book", async () => (await lastHedged("first")) === MARKET[11].date, 20);
});
