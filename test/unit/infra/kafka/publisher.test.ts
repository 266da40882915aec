import { setImmediate as nextTurn } from "node:timers/promises";
import type { ProducerBatch } from "kafkajs";
import { expect, onTestFinished, test, vi } from "vitest";
import { Publisher } from "../../../../infra/kafka/publisher.ts";
import type { Envelope } from "../../../../shared/messages/topics.ts";

const message = (key: string, bytes = 1): Envelope => ({ topic: "curves", key, value: "x".repeat(bytes) });

/** Records each request as its `topic:key` pairs, and refuses one that holds the key "bad". */
function recordingPublisher() {
  const requests: string[][] = [];
  async function sendBatch({ topicMessages = [] }: ProducerBatch) {
    const records = topicMessages.flatMap(({ topic, messages }) => messages.map(({ key }) => `${topic}:${key}`));
    if (records.includes("test.curves:bad")) throw new Error("refused");
    requests.push(records);
    return [];
  }
  return { requests, publisher: new Publisher({ sendBatch }, "test.") };
}

test("what is published in one tick shares a request, in order", async () => {
  const { requests, publisher } = recordingPublisher();
  await Promise.all([publisher.publish([message("a"), message("b")]), publisher.publish([message("c")])]);
  expect(requests).toEqual([["test.curves:a", "test.curves:b", "test.curves:c"]]);
});

test("a request stays below the broker's limit", async () => {
  const { requests, publisher } = recordingPublisher();
  await publisher.publish(["a", "b", "c"].map((key) => message(key, 400_000)));
  expect(requests).toEqual([["test.curves:a", "test.curves:b"], ["test.curves:c"]]);
});

test("a failed request rejects its publishes, and later ones go out", async () => {
  const { requests, publisher } = recordingPublisher();
  await expect(publisher.publish([message("bad")])).rejects.toThrow("refused");
  await publisher.publish([message("a")]);
  expect(requests).toEqual([["test.curves:a"]]);
});

test("an overdue request fails all who wait, and nothing overtakes it", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  let answer = () => {};
  const overdue = new Promise<[]>((resolve) => {
    answer = () => resolve([]);
  });
  const sendBatch = vi.fn().mockReturnValueOnce(overdue).mockResolvedValue([]);
  const publisher = new Publisher({ sendBatch }, "");
  const outcomeOf = (...messages: Envelope[]) => publisher.publish(messages).then(() => "sent", String);

  const inTwoRequests = outcomeOf(message("a", 600_000), message("b", 600_000));
  await nextTurn();
  const queued = outcomeOf(message("c"));
  vi.runAllTimers();
  for (const outcome of [inTwoRequests, queued, outcomeOf(message("d"))]) {
    expect(await outcome).toMatch(/^UnavailableError: Kafka gave no answer/);
  }

  answer();
  await nextTurn();
  expect(sendBatch).toHaveBeenCalledOnce();
  expect(await outcomeOf(message("e"))).toBe("sent");
});
