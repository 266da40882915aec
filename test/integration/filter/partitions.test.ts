// One curve's messages on several partitions, read in any order.
import fc from "fast-check";
import { expect, test } from "vitest";
import { CurveWriter } from "../../../services/filter/curve-writer.ts";
import { mergeMessages } from "../../../services/filter/merge.ts";
import { undoMessage } from "../../../shared/pipeline/commands/take-back.ts";
import { quotes } from "../../support/curves.ts";
import { testPipeline } from "../../support/integration.ts";

const DATES = quotes(3).map(({ date }) => date);
const TENORS = [1, 5, 10];
const PAR = { quote: "par", frequency: 2, interpolation: "flat-forward" };

type Pipeline = Awaited<ReturnType<typeof testPipeline>>;

/** `fields` are in the order of sending. Each has a partition, on which it gets the next offset. */
function deliveriesOf(curve: string, fields: readonly any[]) {
  return fields.map(({ partition, ...rest }, sentAt) => {
    const message = { format: 1, type: "quotes", curve, ...rest };
    return { message, delivery: { topic: "curves", key: curve, value: "", partition, offset: sentAt, sentAt } };
  });
}

async function merge(pipeline: Pipeline, curve: string, received: readonly any[]) {
  for (const one of received) {
    await new CurveWriter(pipeline).commit(curve, { mayCreate: true }, async (transaction) => {
      await mergeMessages(transaction, [one]);
      return transaction.toCommit({ more: false });
    });
  }
}

const quotesOf = async (pipeline: Pipeline, curve: string) =>
  (await pipeline.list("observations", {}, curve)).map(({ date, tenors, rates }) => ({ date, tenors, rates }));

const someMessage = fc.record({
  partition: fc.integer({ min: 0, max: 2 }),
  date: fc.constantFrom(...DATES),
  tenors: fc.constant(TENORS),
  // Few values, so that a quote is often set back to what it was.
  rates: fc.array(fc.constantFrom(null, 2, 2.01, 2.02), { minLength: 3, maxLength: 3 }),
  withdraw: fc.oneof({ arbitrary: fc.constant([]), weight: 3 }, { arbitrary: fc.subarray(TENORS), weight: 1 }),
});

test("each quote is the one that was sent last, whichever partition is read first", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  let run = 0;
  const partitionOrder = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  const property = fc.asyncProperty(
    fc.array(someMessage, { minLength: 2, maxLength: 12 }),
    partitionOrder,
    async (sent, order) => {
      const curve = `c${run++}`;
      const received = deliveriesOf(curve, [{ partition: 0, date: DATES[0], tenors: [30], rates: [2] }, ...sent]);
      await merge(
        pipeline,
        curve,
        order.flatMap((partition) => received.filter((one) => one.delivery.partition === partition)),
      );

      const expected = DATES.flatMap((date) => {
        const rates = new Map<number, number>();
        for (const { message } of received.filter((one) => one.message.date === date)) {
          for (const [i, tenor] of message.tenors.entries())
            if (message.rates[i] !== null) rates.set(tenor, message.rates[i]);
          for (const tenor of message.withdraw ?? []) rates.delete(tenor);
        }
        const tenors = [...rates.keys()].sort((a, b) => a - b);
        return tenors.length > 0 ? { date, tenors, rates: tenors.map((tenor) => rates.get(tenor)) } : [];
      });
      expect(await quotesOf(pipeline, curve)).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 17, numRuns: 80 });
});

test("within a partition the order counts, and not the producers' clocks", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  const day = { partition: 0, date: DATES[0], tenors: [1] };
  const [first, second] = deliveriesOf("c", [
    { ...day, rates: [2] },
    { ...day, rates: [2.1] },
  ]);
  await merge(pipeline, "c", [{ ...first, delivery: { ...first.delivery, sentAt: 5000 } }, second]);
  expect(await quotesOf(pipeline, "c")).toMatchObject([{ rates: [2.1] }]);
});

test("a correction that is read before the first load sets neither convention nor go-live, and is the latest load", async () => {
  const pipeline = await testPipeline({}, { services: [] });
  const history = DATES.map((date) => ({
    partition: 0,
    date,
    tenors: TENORS,
    rates: [1, 2, 3],
    convention: PAR,
    through: DATES[2],
  }));
  const received = deliveriesOf("c", [...history, { partition: 1, date: DATES[0], tenors: [5], rates: [2.05] }]);
  await merge(pipeline, "c", [received[3], ...received.slice(0, 3)]);
  expect(await pipeline.head()).toMatchObject({ input: { convention: PAR }, setup: { goLive: DATES[2] } });
  expect((await quotesOf(pipeline, "c"))[0].rates).toEqual([1, 2.05, 3]);

  const { message } = await undoMessage(pipeline.store, "c");
  await merge(pipeline, "c", [{ message, delivery: { ...received[0].delivery, offset: 9, sentAt: 9 } }]);
  expect(await quotesOf(pipeline, "c")).toMatchObject(DATES.map((date) => ({ date, rates: [1, 2, 3] })));
});
