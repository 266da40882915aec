import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { replayTopic } from "../../../../infra/kafka/replay.ts";
import type { Consumer, Delivery } from "../../../../shared/pipeline/ports/ports.ts";

// Two partitions deliver offsets 0 to 2 at the same moment.
vi.mock("../../../../infra/kafka/subscription.ts", () => ({
  async subscribe(_: unknown, consumer: Consumer) {
    const batchOf = (partition: number) =>
      [0, 1, 2].map((offset) => ({ topic: "curves" as const, partition, offset, key: "", value: "" }));
    const handling = Promise.all([consumer.handle(batchOf(0)), consumer.handle(batchOf(1))]);
    return { stop: () => handling };
  },
}));

function replay(handle: (batch: readonly Delivery[]) => Promise<void>): Promise<void> {
  const ends = new Map(Object.entries({ "curves/0": 3, "curves/1": 2 }));
  return replayTopic({} as never, { topic: "curves", ends, handle }, {} as never);
}

test("batches are handled one at a time, and end at the given offsets", async () => {
  const events: string[] = [];
  await replay(async (batch) => {
    events.push(`start ${batch.map(({ offset }) => offset)}`);
    await nextTurn();
    events.push("end");
  });
  expect(events).toEqual(["start 0,1,2", "end", "start 0,1", "end"]);
});

test("no batch is handled after a failure", async () => {
  const handle = vi.fn(() => Promise.reject(new Error("full")));
  await expect(replay(handle)).rejects.toThrow("full");
  expect(handle).toHaveBeenCalledOnce();
});
