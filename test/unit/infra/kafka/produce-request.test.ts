import { expect, onTestFinished, test, vi } from "vitest";
import { requireInternal } from "../../../../infra/kafka/internals.ts";
import { encodeProduceRequest } from "../../../../infra/kafka/produce-request.ts";

test("a request has the very bytes that kafkajs would give it", async () => {
  const now = 1_800_000_000_123;
  const clock = vi.spyOn(Date, "now").mockReturnValue(now);
  onTestFinished(() => clock.mockRestore());

  // Around each size at which a varint grows.
  const sizes = [0, 1, 56, 57, 63, 64, 8191, 8192, 2 ** 20];
  const sized = sizes.map((size) => ({ key: "", value: "x".repeat(size) }));
  const many = Array.from({ length: 200 }, (_, i) => ({ key: `日${i}`, value: "é\u{1F600}\ud800".repeat(i) }));
  const partitionsOf = (...batches: (typeof many)[]) => batches.map((messages, i) => ({ partition: 3 * i, messages }));
  const topicData = [
    { topic: "a.curves", partitions: partitionsOf(sized, many) },
    { topic: "a.states", partitions: partitionsOf(many.slice(0, 1)) },
  ];
  const request = { acks: -1, timeout: 30_000, topicData };

  const theirs = await requireInternal("protocol/requests/produce/v7/request.js")(request).encode();
  expect(encodeProduceRequest(request, now).equals(theirs.buffer)).toBe(true);
});
