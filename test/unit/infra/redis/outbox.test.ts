import { expect, test } from "vitest";
import { outboxAsJson, packOutbox, readOutbox } from "../../../../infra/redis/outbox.ts";
import { packReplacement, replacementsFor } from "../../../../infra/redis/replacements.ts";
import { plainMessage } from "../../../../shared/pipeline/store/parsed-row.ts";
import { Table } from "../../../../shared/pipeline/store/table.ts";
import { Transaction } from "../../../../shared/pipeline/store/transaction.ts";

/** Some messages are rows, in another order than their keys. One is a row that is then replaced, and one is no row. */
function change() {
  const table = new Table<{ curve: string; rate: number }>("states");
  const transaction = new Transaction(undefined as never, "日\n");
  const row = (rate: number) => ({ curve: "日\n", rate });
  transaction.putAndPublishLazily("states", table, "b/2024-01-02", row(1));
  transaction.putAndPublishLazily("states", table, "a/2024-01-03", row(2));
  transaction.publish("refits", row(3));
  transaction.put(table, "a/2024-01-02", row(4));
  transaction.putAndPublishLazily("states", table, "b/2024-01-02", row(5));
  const { writes = [], publish = [] } = transaction.toChange(null);
  return { outbox: publish, packed: replacementsFor(table.name, writes).map(packReplacement) };
}

test("an outbox of either format reads back", () => {
  const { outbox, packed } = change();
  expect(readOutbox(Buffer.from(outboxAsJson(outbox)))).toEqual(outbox.map(plainMessage));
  expect(readOutbox(Buffer.from(packOutbox(outbox, packed)))).toEqual(outbox.map(plainMessage));
});

test("the bytes of format 2 stay as they are", () => {
  const { outbox, packed } = change();
  expect(Buffer.from(packOutbox(outbox, packed)).toString("base64")).toMatchInlineSnapshot(
    `"I3sicnVucyI6W1sic3RhdGVzIiwi5pelXG4iLFsie1wiY3VydmVcIjpcIuaXpVxcblwiLFwicmF0ZVwiOjF9IiwxXV0sWyJyZWZpdHMiLCLml6VcbiIsWyJ7XCJjdXJ2ZVwiOlwi5pelXFxuXCIsXCJyYXRlXCI6M30iXV0sWyJzdGF0ZXMiLCLml6VcbiIsWzJdXV0sImJsb2NrU2l6ZXMiOls2MCw1MF19Cv8AAgwAAABhLzIwMjQtMDEtMDISDAABGAACEgAFY3VydmUSAARyYXRlAxME5WUKAAoIEgsBMwEYAQIKBP8AAQwAAABiLzIwMjQtMDEtMDISDAABGAACEgAFY3VydmUSAARyYXRlAxME5WUKAAoK"`,
  );
});
