import { expect, onTestFinished, test, vi } from "vitest";
import { requireInternal } from "../../../../infra/kafka/internals.ts";
import { encodeProduceRequest } from "../../../../infra/kafka/produce-request.ts";

test("a request has the very bytes that kafkajs would give it", async () => {
  const now = 1_800_000_000_123;
  const clock = vi.spyOn(Date, "now").mockReturnValue(now);
  onTestFinished(() => clock.mockRestore());

  // Around each size at which a varint grows.
  const sizes = [0, 1, 56, 57, 63, 64, 8191, 8192, 2 ** 20];
  const sized = [{ key: "", value: sizes.map((size) => "x".repeat(size)) }];
  const many = Array.from({ length: 99 }, (_, i) => ({ key: `日${i}`, value: ["é\u{1F600}\ud800".repeat(i), "{}"] }));
  function requestOf<Message>(asMessages: (runs: typeof many) => Message[]) {
    const partitionOf = (runs: typeof many, i: number) => ({ partition: 3 * i, messages: asMessages(runs) });
    const topicData = [
      { topic: "a.curves", partitions: [sized, many].map(partitionOf) },
      { topic: "a.states", partitions: [many.slice(0, 1)].map(partitionOf) },
    ];
    return { acks: -1, timeout: 30_000, topicData };
  }

  const singly = requestOf((runs) => runs.flatMap((run) => run.value.map((value) => ({ key: run.key, value }))));
  const theirs = await requireInternal("protocol/requests/produce/v7/request.js")(singly).encode();
  const inRuns = requestOf((runs) =>
    runs.map(({ key, value }) => ({ key, value: value.map((text) => Buffer.from(text)) })),
  );
  expect(encodeProduceRequest(inRuns, now).equals(theirs.buffer)).toBe(true);
});
