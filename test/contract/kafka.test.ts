// What only Kafka has: times, several partitions, transactions, codecs, and topics that can be refused or lost.
import { randomBytes } from "node:crypto";
import kafkajs from "kafkajs";
import { describe, expect, onTestFinished, test } from "vitest";
import { openKafka } from "../../infra/kafka/bus.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { lagOf } from "../../shared/pipeline/consumer/lag.ts";
import type { Bus, Delivery } from "../../shared/pipeline/ports/ports.ts";
import { until } from "../support/cli.ts";
import { available, kafkaJars } from "../support/servers/binaries.ts";
import {
  crc32Partition,
  crc32Producer,
  kafkaClient,
  kcat,
  sendWithJava,
  sendWithKcat,
  transactionalProducer,
} from "../support/servers/producers.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";

const CODECS = ["gzip", "snappy", "lz4", "zstd"];

/** A bus with topics of its own, and an admin client. Both close with the test. */
async function open(overrides = {}, { patient = false } = {}) {
  const settings = kafkaSettingsSchema.parse({ ...deployment().kafka, sessionSeconds: 3, ...overrides });
  const options = connectionOptions({ patient });
  const bus = await openKafka(settings, options);
  const admin = kafkaClient(settings.brokers).admin();
  await admin.connect();
  onTestFinished(async () => void (await Promise.all([bus.close(), admin.disconnect()])));
  return { bus, admin, log: options.log, brokers: settings.brokers, topic: `${settings.prefix}curves` };
}

function closedWithTest<Client extends { disconnect(): Promise<void> }>(client: Client): Client {
  onTestFinished(() => client.disconnect());
  return client;
}

async function replayed(bus: Bus) {
  const seen: Delivery[] = [];
  await bus.replay("curves", async (batch) => void seen.push(...batch));
  return seen;
}

/** The list grows as a group reads. */
async function follow(bus: Bus) {
  const seen: Delivery[] = [];
  await bus.subscribe({ group: "g", topics: ["curves"], handle: async (batch) => void seen.push(...batch) });
  return seen;
}

const untilCaughtUp = (bus: Bus) => until("the group", async () => (await lagOf(bus, "g", ["curves"])) === 0, 60);
const valuesOf = (deliveries: readonly { value: string }[]) => deliveries.map(({ value }) => value);
const keyed = (...values: string[]) => values.map((value) => ({ key: "k", value }));

describe.skipIf(!hasServers())("Kafka", () => {
  test("messages have the broker's time, by which they are found, and merged in a replay", async () => {
    const { bus, admin, brokers, topic } = await open();
    const producer = closedWithTest(await crc32Producer(brokers));
    const partitions = [1, 0, 0, 1, 0];
    for (const [i, partition] of partitions.entries()) {
      // The producer's clock runs backwards.
      const [{ logAppendTime }] = await producer.send({
        topic,
        messages: [{ value: `${i}`, partition, timestamp: `${9000 - i}` }],
      });
      await until("the next millisecond", () => Date.now() > Number(logAppendTime));
    }

    const merged = await replayed(bus);
    expect(valuesOf(merged)).toEqual(["0", "1", "2", "3", "4"]);
    const times = merged.map(({ sentAt }) => sentAt!);
    expect(times[0]).toBeGreaterThan(Date.UTC(2020, 0));
    const live = await follow(bus);
    await untilCaughtUp(bus);
    expect(live.map(({ sentAt }) => sentAt).sort()).toEqual(times);

    const offsetsAfter = await Promise.all(times.map((time) => bus.firstOffsetAfter("curves", 0, time)));
    expect(offsetsAfter).toEqual([0, 1, 2, 2, 3]);

    // kafkajs must have loaded the leaders first.
    await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: "2" }] });
    expect(await bus.starts(["curves"])).toEqual({ "curves/0": 2, "curves/1": 0 });
    expect(valuesOf(await replayed(bus))).toEqual(["0", "3", "4"]);
  });

  test("transactions: markers are stepped over, nothing aborted counts, and an open one ends a replay", async () => {
    const { bus, brokers, topic } = await open({ partitions: 1 });
    const first = closedWithTest(await transactionalProducer(brokers));
    const second = closedWithTest(await transactionalProducer(brokers));

    // The transaction that begins first is aborted last.
    const outer = await first.begin(topic, keyed("aborted 1"));
    await second.abort(topic, keyed("aborted 2"));
    await second.commit(topic, keyed("a"));
    await outer.abort();
    await first.commit(topic, keyed("b"));
    const live = await follow(bus);
    await untilCaughtUp(bus);
    expect(valuesOf(live)).toEqual(["a", "b"]);
    expect(valuesOf(await replayed(bus))).toEqual(["a", "b"]);

    await first.abort(topic, keyed("aborted 3"));
    await untilCaughtUp(bus);

    const stillOpen = await first.begin(topic, keyed("c"));
    await bus.publish([{ topic: "curves", key: "k", value: "d" }]);
    expect(valuesOf(await replayed(bus))).toEqual(["a", "b"]);
    expect(await lagOf(bus, "g", ["curves"])).toBe(2);

    await stillOpen.commit();
    await untilCaughtUp(bus);
    expect(valuesOf(live)).toEqual(["a", "b", "c", "d"]);
  });

  test("a rewind over nothing but markers brings no lag, and one further back brings the message", async () => {
    const { bus, brokers, topic } = await open({ partitions: 1 });
    const producer = closedWithTest(await transactionalProducer(brokers));
    const seen: Delivery[] = [];
    const handle = async (batch: readonly Delivery[]) => void seen.push(...batch);
    const subscription = await bus.subscribe({ group: "g", topics: ["curves"], handle });
    await producer.commit(topic, keyed("a"));
    await producer.abort(topic, keyed("aborted"));
    await until("the markers", async () => (await bus.committed("g", ["curves"]))["curves/0"] === 4, 60);

    subscription.rewind("curves", 0, 1);
    for (let looks = 0; looks < 10; looks++) expect(await lagOf(bus, "g", ["curves"])).toBe(0);
    subscription.rewind("curves", 0, 0);
    await until("the repeat", () => seen.length === 2, 60);
    await untilCaughtUp(bus);
    expect(valuesOf(seen)).toEqual(["a", "a"]);
  });

  const producers = [
    {
      name: "kcat",
      canRun: available(kcat(), "install kcat."),
      async send(brokers: string[], topic: string, messages: { key: string; value: string }[]) {
        const sendAs = (codec: string) =>
          sendWithKcat(
            brokers,
            topic,
            messages.filter(({ key }) => key === codec),
            codec,
          );
        await Promise.all(CODECS.map(sendAs));
      },
    },
    { name: "Java's client", canRun: available(kafkaJars(), "install Java 17 and Maven."), send: sendWithJava },
  ];
  for (const { name, canRun, send } of producers) {
    test.skipIf(!canRun)(`batches that ${name} compressed are read, with every codec`, async () => {
      const { bus, brokers, topic } = await open({ partitions: 3, topicSettings: { "compression.type": "producer" } });
      const texts = Array.from({ length: 200 }, (_, i) => `${i} é ${randomBytes(40).toString("hex")} `.repeat(8));
      await send(
        brokers,
        topic,
        CODECS.flatMap((key) => texts.map((value) => ({ key, value }))),
      );

      const read = new Set<string>();
      for (const type of ["GZIP", "Snappy", "LZ4", "ZSTD"] as const) {
        const codec = kafkajs.CompressionCodecs[kafkajs.CompressionTypes[type]];
        kafkajs.CompressionCodecs[kafkajs.CompressionTypes[type]] = () => {
          read.add(type.toLowerCase());
          return codec();
        };
      }
      const live = await follow(bus);
      await untilCaughtUp(bus);
      // A producer may send a batch as it is, which would prove nothing.
      expect(read).toEqual(new Set(CODECS));

      for (const seen of [live, await replayed(bus)]) {
        for (const codec of CODECS) expect(valuesOf(seen.filter(({ key }) => key === codec))).toEqual(texts);
      }
      // The other tests' stand-in for librdkafka is right.
      if (name === "kcat")
        expect(live.filter(({ key, partition }) => partition !== crc32Partition(key, 3))).toEqual([]);
    });
  }

  test("new topics take the configured settings, and a service warns of those that drop messages", async () => {
    const topicSettings = { "retention.ms": null, "segment.ms": 7_200_000 };
    const { admin, topic, log } = await open({ topicSettings }, { patient: true });
    const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: topic };
    const { resources } = await admin.describeConfigs({ resources: [resource], includeSynonyms: false });

    const own = resources[0].configEntries.filter((entry) => entry.configSource === kafkajs.ConfigSource.TOPIC_CONFIG);
    expect(Object.fromEntries(own.map(({ configName, configValue }) => [configName, configValue]))).toEqual({
      "message.timestamp.type": "LogAppendTime",
      "min.insync.replicas": "1",
      "segment.ms": "7200000",
    });
    expect(log.lines).toContainEqual(
      expect.objectContaining({ level: "warn", topic, settings: "retention.ms=604800000" }),
    );
  });

  test("a setting that the broker refuses is bad input, in the broker's words", async () => {
    await expect(open({ topicSettings: { "retension.ms": 1 } })).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(/Unknown topic config name: retension\.ms.*kafka\.topicSettings/),
    });
  });

  test("a deleted topic is reported as gone", async () => {
    const { bus, admin, topic } = await open();
    await admin.deleteTopics({ topics: [topic] });
    await until("the deletion", async () => !(await admin.listTopics()).includes(topic));

    const gone = { name: "InputError", message: expect.stringContaining(`topic ${topic} is gone`) };
    await Promise.all([
      expect(bus.ends(["curves"])).rejects.toMatchObject(gone),
      expect(bus.starts(["curves"])).rejects.toMatchObject(gone),
      expect(lagOf(bus, "g", ["curves"])).rejects.toMatchObject(gone),
    ]);
  });
});
