import { expect, test } from "vitest";
import { days, zeroCurvesOf } from "../../../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { openPorts } from "../../../support/store.ts";

test("a day that is read again is the same curve, until its row or its convention changes", async () => {
  const ports = await openPorts();
  const date = "2024-01-02";
  function store(rate: number) {
    const day = { date, observation: "o", zero: { kind: "zero", date, tenors: [1], rates: [rate] } } as const;
    return new OutboxWriter(ports, "test").update("c", () => ({ state: null, writes: [days.put(date, day)] }));
  }
  async function read(frequency: 1 | 2) {
    const convention = { quote: "par", frequency, interpolation: "flat-forward" } as const;
    return zeroCurvesOf(await days.range(ports.store, "c"), convention)[0];
  }

  await store(4);
  expect(await read(2)).toBe(await read(2));
  expect(await read(1)).toMatchObject({ quotedAs: { frequency: 1 } });
  await store(5);
  expect(await read(1)).toMatchObject({ rates: [5] });
});
