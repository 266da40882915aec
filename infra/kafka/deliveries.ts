import type { Topic } from "../../shared/messages/topics.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import type { FetchedRecord } from "./internals.ts";

type KafkaRecord = Pick<FetchedRecord, "offset" | "timestamp" | "key" | "value">;

export function deliveryOf(topic: Topic, partition: number, { offset, timestamp, key, value }: KafkaRecord): Delivery {
  const time = Number(timestamp);
  return {
    topic,
    partition,
    offset: Number(offset),
    key: key?.toString() ?? "",
    value: value?.toString() ?? "",
    // A record without a time has -1.
    sentAt: time >= 0 ? time : undefined,
  };
}
