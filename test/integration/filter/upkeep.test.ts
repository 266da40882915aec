// What an operator does to a curve: pinning parameters, deleting it, and limiting what is kept.
import { expect, test } from "vitest";
import { envelope } from "../../../shared/messages/topics.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { pinAction } from "../../../shared/pipeline/commands/pin.ts";
import { LOADS_KEPT, loads } from "../../../shared/pipeline/store/load-tables.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { cleanStates, testPipeline } from "../../support/integration.ts";
import { QUICK, SMALL } from "../../support/pipeline.ts";

const MARKET = quotes(120);

test("a pin rolls the parameters back, and its end follows the refits again", async () => {
  const pipeline = await testPipeline();
  async function pin(version: string | null) {
    const action = await pinAction(pipeline.store, "c", await pipeline.head(), "kf-ns", version);
    await pipeline.act(action);
  }
  await pipeline.load(MARKET.slice(0, 100));
  const [first] = await pipeline.list("parameters", { model: "kf-ns" });

  await pin(first.id);
  await pipeline.load(MARKET.slice(100));
  const pinned = await pipeline.list("states", { model: "kf-ns", from: MARKET[99].date });
  expect(new Set(pinned.map(({ parameterVersion }) => parameterVersion))).toEqual(new Set([first.id]));

  await pin(null);
  const unpinned = await pipeline.list("states");
  const clean = await cleanStates(MARKET);
  expect(unpinned.slice(-2)).toEqual(clean.slice(-2));
});

test("a deleted curve starts afresh, even if its old messages are still on their way", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  await pipeline.push(MARKET);
  await deleteCurve(pipeline, "c");

  await pipeline.start("filter");
  await pipeline.load(MARKET.slice(0, 3));
  expect(await pipeline.list("states")).toHaveLength(6);
});

test("retention removes old states and keeps the quotes", async () => {
  const pipeline = await testPipeline({ defaults: { ...SMALL, retentionDays: 30 } });
  await pipeline.load(MARKET);
  pipeline.skipAhead(120);
  await until("the sweep", async () => (await pipeline.head()).history.keptFrom);

  const kept = await pipeline.list("states");
  const clean = await cleanStates(MARKET);
  expect(kept).toEqual(clean.filter(({ date }) => date >= "2012-05-21"));
  expect(await pipeline.list("observations")).toHaveLength(120);
});

test("only the latest loads stay on record, though many come in one batch", async () => {
  const pipeline = await testPipeline({ defaults: QUICK });
  const messages = quotes(130).map((day) => envelope("curves", { format: 1, type: "quotes", curve: "c", ...day }));
  for (const batch of [messages.slice(0, 60), messages.slice(60)]) {
    await pipeline.bus.publish(batch);
    await pipeline.settle();
  }
  const numbers = (await loads.range(pipeline.store, "c")).map(({ number }) => number);
  expect(numbers).toEqual(Array.from({ length: LOADS_KEPT }, (_, i) => messages.length - LOADS_KEPT + 1 + i));
});
