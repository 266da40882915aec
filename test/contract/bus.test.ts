// One suite for every adapter of the bus.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { openKafka } from "../../infra/kafka/bus.ts";
import type { Topic } from "../../shared/messages/topics.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { lagOf } from "../../shared/pipeline/consumer/lag.ts";
import type { Bus, Delivery } from "../../shared/pipeline/ports/ports.ts";
import { scratch, until } from "../support/cli.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";

const options = connectionOptions({ patient: true });

const ADAPTERS: { name: string; canRun: boolean; open(): Promise<Bus> }[] = [
  {
    name: "lmdb",
    canRun: true,
    open: async () => (await openEmbedded(scratch(), { ...options, create: true })).bus,
  },
  {
    name: "Kafka",
    canRun: hasServers(),
    open: () => openKafka(kafkaSettingsSchema.parse(deployment().kafka), options),
  },
];

const messages = (topic: Topic, values: string[], key = "k") => values.map((value) => ({ topic, key, value }));
const valuesOf = (batch: readonly Delivery[]) => batch.map(({ value }) => value);

/** A handler that adds each batch to the list. */
const collectInto = (seen: Delivery[]) => async (batch: readonly Delivery[]) => {
  seen.push(...batch);
  return undefined;
};

for (const { name, canRun, open } of ADAPTERS) {
  describe.skipIf(!canRun)(`the bus on ${name}`, () => {
    let bus: Bus;
    beforeAll(async () => {
      bus = await open();
    });
    afterAll(() => bus.close());

    const untilCaughtUp = (group: string, topic: Topic) =>
      until("the group", async () => (await lagOf(bus, group, [topic])) === 0);

    test("a backfill larger than any request keeps each key's order, live and in a replay", async () => {
      const keys = ["a", "b", "c"];
      const values = Array.from({ length: 1500 }, (_, i) => `${i}`.padEnd(1000, "é"));
      await Promise.all(keys.map((key) => bus.publish(messages("curves", values, key))));

      const live: Delivery[] = [];
      await bus.subscribe({ group: "order", topics: ["curves"], handle: collectInto(live) });
      await untilCaughtUp("order", "curves");
      const replayed: Delivery[] = [];
      await bus.replay("curves", collectInto(replayed));

      for (const key of keys) {
        const hasKey = (delivery: Delivery) => delivery.key === key;
        expect(valuesOf(live.filter(hasKey))).toEqual(values);
        expect(valuesOf(replayed.filter(hasKey))).toEqual(values);
      }
      expect(await bus.members("order")).toBe(1);
      expect(await bus.members("nobody")).toBe(0);
    });

    test("a batch whose handler throws comes again, and a group resumes where it stopped", async () => {
      const seen: string[] = [];
      let calls = 0;
      async function failTwice(batch: readonly Delivery[]) {
        calls += 1;
        if (calls <= 2) throw new TypeError("not yet");
        seen.push(...valuesOf(batch));
        return undefined;
      }

      for (const value of ["1", "2"]) {
        await bus.publish(messages("hedges", [value]));
        const subscription = await bus.subscribe({ group: "resume", topics: ["hedges"], handle: failTwice });
        await untilCaughtUp("resume", "hedges");
        await subscription.stop();
      }
      expect(seen).toEqual(["1", "2"]);
    });

    test("a handler can ask for earlier messages again", async () => {
      const seen: string[] = [];
      async function rewindAfterThree(batch: readonly Delivery[]) {
        seen.push(...valuesOf(batch));
        return seen.length === 3 ? { rewindTo: 1 } : undefined;
      }

      await bus.publish(messages("alerts", ["1", "2", "3"]));
      await bus.subscribe({ group: "rewind", topics: ["alerts"], handle: rewindAfterThree });
      await until("the repeat", () => seen.length === 5);
      expect(seen).toEqual(["1", "2", "3", "2", "3"]);
    });

    test("a subscription can be rewound though no new message comes, and ignores a partition that it lacks", async () => {
      const seen: Delivery[] = [];
      await bus.publish(messages("actions", ["1", "2", "3"]));
      const subscription = await bus.subscribe({ group: "again", topics: ["actions"], handle: collectInto(seen) });
      await untilCaughtUp("again", "actions");

      const { partition } = seen[0];
      subscription.rewind("actions", 99, 0);
      subscription.rewind("curves", 0, 0);
      subscription.rewind("actions", partition, 1);
      subscription.rewind("actions", partition, 2);
      await until("the repeat", () => seen.length === 5);
      await untilCaughtUp("again", "actions");
      expect(valuesOf(seen)).toEqual(["1", "2", "3", "2", "3"]);
    });

    test("a partition has a start and an end, and nothing lies after its last message's time", async () => {
      await bus.publish(messages("refits", ["1", "2"]));
      const replayed: Delivery[] = [];
      await bus.replay("refits", collectInto(replayed));

      const { partition, sentAt = 0 } = replayed[1];
      expect(await bus.starts(["refits"])).toMatchObject({ [`refits/${partition}`]: 0 });
      expect(await bus.ends(["refits"])).toMatchObject({ [`refits/${partition}`]: 2 });
      expect(await bus.firstOffsetAfter("refits", partition, sentAt)).toBe(2);
    });

    test("a message that no broker would take is refused", async () => {
      await expect(bus.publish(messages("curves", ["x".repeat(1_100_000)]))).rejects.toThrow("over 1 MB");
    });
  });
}
