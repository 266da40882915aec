import { expect, test } from "vitest";
import { OutboxWriter, readHead } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { openPorts } from "../../../support/store.ts";

const increment = (count = 0) => ({ state: count + 1 });

test("updates through one writer take turns, so none is computed twice", async () => {
  const ports = await openPorts();
  const writer = new OutboxWriter<number>(ports, "counter");
  const seen: number[] = [];
  const update = () =>
    writer.update("c", (count = 0) => {
      seen.push(count);
      return increment(count);
    });
  await Promise.all([update(), update(), update(), update()]);
  expect(seen).toEqual([0, 1, 2, 3]);
});

test("an update that came second is decided again", async () => {
  const ports = await openPorts();
  const writers = Array.from({ length: 4 }, () => new OutboxWriter<number>(ports, "counter"));
  await Promise.all(writers.map((writer) => writer.update("c", increment)));
  expect(await readHead(ports.store, "c", "counter")).toBe(4);
});

test("messages that could not be published after their commit are published once by the next update", async () => {
  const { store } = await openPorts();
  const message = { topic: "states", key: "c", value: "{}" } as const;
  const downBus: any = { publish: () => Promise.reject(new Error("down")) };
  const failing = new OutboxWriter({ store, bus: downBus }, "w");
  await expect(failing.update("c", () => ({ state: 1, publish: [message] }))).rejects.toThrow("down");

  const published: object[] = [];
  const bus: any = { publish: async (messages: object[]) => published.push(...messages) };
  const next = new OutboxWriter({ store, bus }, "w");
  await next.flush("c");
  await next.flush("c");
  expect(published).toEqual([message]);
});
