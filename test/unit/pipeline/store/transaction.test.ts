import { expect, test } from "vitest";
import { OutboxWriter } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { Table } from "../../../../shared/pipeline/store/table.ts";
import { Transaction } from "../../../../shared/pipeline/store/transaction.ts";
import { openPorts } from "../../../support/store.ts";

const table = new Table<string>("rows");

test("reads see the transaction's writes on top of the store", async () => {
  const ports = await openPorts();
  const writes = ["a", "b", "c", "d"].map((key) => table.put(key, `stored ${key}`));
  await new OutboxWriter(ports, "test").update("c", () => ({ state: null, writes }));

  const transaction = new Transaction(ports.store, "c");
  transaction.remove(table, "a");
  transaction.put(table, "b", "new b");
  transaction.put(table, "e", "new e");

  expect(await transaction.get(table, "a")).toBeUndefined();
  expect(await transaction.get(table, "c")).toBe("stored c");
  expect(await transaction.range(table, { limit: 3 })).toEqual(["new b", "stored c", "stored d"]);
  expect(await transaction.range(table, {}, { uncommittedOnly: true })).toEqual(["new b", "new e"]);
  expect(await transaction.last(table, {})).toBe("new e");
  expect(await table.get(ports.store, "c", "a")).toBe("stored a");
});

test("a row that is published is stored as it was then", async () => {
  const messages = new Table<{ curve: string; faces: number[] }>("hedges");
  const transaction = new Transaction((await openPorts()).store, "c");
  const message = { curve: "c", faces: [1] };
  transaction.putAndPublish("hedges", messages, "k", message);
  message.faces.push(2);

  const { writes, publish } = transaction.toChange(null);
  expect(writes).toEqual([{ table: "hedges", key: "k", value: '{"curve":"c","faces":[1]}' }]);
  expect(publish).toEqual([{ topic: "hedges", key: "c", value: writes![0].value }]);
});
