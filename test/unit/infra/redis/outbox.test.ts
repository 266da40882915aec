import { expect, test } from "vitest";
import { outboxAsJson, packOutbox, readOutbox } from "../../../../infra/redis/outbox.ts";

const outbox = [
  { topic: "states", key: "日\n", value: '{"a":"é"}' },
  { topic: "refits", key: "", value: "\n" },
] as const;

test("an outbox of either format reads back", () => {
  const format2 = '#[["states","日\\n",10],["refits","",1]]\n{"a":"é"}\n';
  expect(packOutbox(outbox).toString()).toBe(format2);
  expect(readOutbox(Buffer.from(format2))).toEqual(outbox);
  expect(readOutbox(Buffer.from(outboxAsJson(outbox)))).toEqual(outbox);
});
