// How the filter takes messages from its topic, when they are bad or many.
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { consume } from "../../../shared/pipeline/consumer/consume.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { cleanStates, testPipeline } from "../../support/integration.ts";

const MARKET = quotes(120);

test("bad messages become dead letters, and stop nothing else", async () => {
  const pipeline = await testPipeline();
  await pipeline.load(MARKET.slice(0, 10));

  const valid = { format: 1, type: "quotes", curve: "c", date: MARKET[10].date, tenors: [1, 2], rates: [1, 2] };
  const changed = (fields: object) => JSON.stringify({ ...valid, ...fields });
  const bad = [
    { value: "{", reason: "not JSON" },
    { value: changed({ date: undefined }), reason: "date" },
    { value: changed({ date: "2999-01-01" }), reason: "future" },
    { value: changed({ rates: [1, 4000] }), reason: "absurd" },
    { value: changed({ tenors: [1, 1] }), reason: "quoted twice" },
    { value: changed({ convention: { quote: "par", frequency: 2 } }), reason: "holds zero rates" },
    { value: changed({ format: 2 }), reason: "newer" },
    { value: changed({ curve: "other" }), reason: "key" },
    { value: changed({ type: "settings", settings: { models: ["ekf"] } }), reason: "no model" },
  ];
  await pipeline.bus.publish(bad.map(({ value }) => ({ topic: "curves", key: "c", value })));
  await pipeline.load(MARKET.slice(10, 12));

  const letters = await deadLetters.range(pipeline.store, SYSTEM);
  expect(letters).toMatchObject(bad.map(({ reason }) => ({ reason: expect.stringContaining(reason) })));
  expect(await pipeline.list("states")).toEqual(await cleanStates(MARKET.slice(0, 12)));
});

test("a backlog is taken 500 messages at a time, and a curve that is stuck leaves room for the others", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  const stuck = "c0";
  const others = Array.from({ length: 14 }, (_, k) => `c${k + 1}`);
  const backlogOf = (key: string, size: number) => Array(size).fill({ topic: "curves", key, value: "{}" });
  await pipeline.bus.publish([...backlogOf(stuck, 600), ...others.flatMap((curve) => backlogOf(curve, 100))]);

  let running = 0;
  let mostAtOnce = 0;
  let done = 0;
  const untilOthersAreDone = () => until("the other curves", () => done === others.length);
  const subscription = await consume(pipeline, "filter", {
    curves: {
      decode: ({ key }) => ({ curve: key }),
      async handle(curve) {
        if (curve === stuck) {
          await untilOthersAreDone();
          return [];
        }
        running += 1;
        mostAtOnce = Math.max(mostAtOnce, running);
        await nextTurn();
        running -= 1;
        done += 1;
        return [];
      },
    },
  });
  await untilOthersAreDone();
  await subscription.stop();

  // The stuck curve counts as 250, which leaves room for two of 100.
  expect(mostAtOnce).toBe(2);
});
