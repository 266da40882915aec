import { randomUUID } from "node:crypto";
import kafkajs from "kafkajs";
import type { Topic } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import { type Bus, type Offsets, type Subscription, topicPartitionOf } from "../../shared/pipeline/ports/ports.ts";
import { type Connecting, connectTo } from "../net/connecting.ts";
import { createKafka, createTopics, offsetsOf, onceElected } from "./client.ts";
import { publisher } from "./publisher.ts";
import { subscribe } from "./subscription.ts";

export async function openKafka(
  settings: KafkaSettings,
  connecting: Connecting & { fail(error: Error): void },
): Promise<Bus> {
  const { prefix } = settings;
  const { log, fail } = connecting;
  const kafka = createKafka(settings, connecting);
  const server = `Kafka at ${settings.brokers.join(",")}`;
  const { admin, producer } = await connectTo(server, connecting, async () => {
    const admin = kafka.admin();
    const producer = kafka.producer({
      allowAutoTopicCreation: false,
      maxInFlightRequests: 1,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    try {
      await admin.connect();
      await createTopics(admin, settings);
      await producer.connect();
      return { admin, producer };
    } catch (error) {
      await Promise.allSettled([admin.disconnect(), producer.disconnect()]);
      throw error;
    }
  });
  const subscriptions = new Set<Subscription>();

  async function bounds(topic: Topic) {
    const partitions = await offsetsOf(admin, prefix + topic);
    return partitions.map(({ partition, low, high }) => ({
      lane: topicPartitionOf({ topic, partition }),
      low: Number(low),
      high: Number(high),
    }));
  }

  return {
    publish: publisher(producer, prefix),

    async subscribe(consumer) {
      const joined = await connectTo(server, connecting, () =>
        subscribe(kafka, consumer, { settings, log, fail, commits: true }),
      );
      const subscription = { stop: async () => void (subscriptions.delete(subscription) && (await joined.stop())) };
      subscriptions.add(subscription);
      return subscription;
    },

    async ends(topics): Promise<Offsets> {
      const lanes = (await Promise.all(topics.map(bounds))).flat();
      return Object.fromEntries(lanes.map(({ lane, high }) => [lane, high]));
    },

    async committed(group, topics): Promise<Offsets> {
      const found = await onceElected(() =>
        admin.fetchOffsets({ groupId: prefix + group, topics: topics.map((topic) => prefix + topic) }),
      );
      const entries = found.flatMap(({ topic, partitions }) =>
        partitions.map(({ partition, offset }) => [
          topicPartitionOf({ topic: topic.slice(prefix.length) as Topic, partition }),
          Math.max(0, Number(offset)),
        ]),
      );
      return Object.fromEntries(entries);
    },

    members: async (group) =>
      (await onceElected(() => admin.describeGroups([prefix + group]))).groups[0]?.members.length ?? 0,

    async replay(topic, handle) {
      const ends = new Map(
        (await bounds(topic)).filter(({ low, high }) => high > low).map(({ lane, high }) => [lane, high]),
      );
      if (ends.size === 0) return;
      let reading: Promise<Subscription> | undefined;
      let turn = Promise.resolve();
      const done = new Promise<void>((resolve, reject) => {
        const read: Parameters<typeof subscribe>[1]["handle"] = async (batch) => {
          const lane = topicPartitionOf(batch[0]!);
          const end = ends.get(lane) ?? 0;
          const within = batch.filter(({ offset }) => offset < end);
          // Partitions arrive side by side, and the handler takes one batch at a time.
          if (within.length > 0) turn = turn.then(() => handle(within));
          await turn.catch(reject);
          if (batch.at(-1)!.offset + 1 >= end) ends.delete(lane);
          if (ends.size === 0) resolve();
          return undefined;
        };
        const consumer = { group: `replay-${randomUUID()}`, topics: [topic], handle: read };
        reading = subscribe(kafka, consumer, { settings, log, fail: reject, commits: false });
        reading.catch(reject);
      });
      await done.finally(async () => (await reading)?.stop());
    },

    async close() {
      await Promise.all([...subscriptions].map((subscription) => subscription.stop()));
      await Promise.all([producer.disconnect(), admin.disconnect()]);
    },
  };
}
