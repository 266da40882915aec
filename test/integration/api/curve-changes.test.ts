import { expect, test } from "vitest";
import { type Snapshots, sendChanges } from "../../../services/api/curve-changes.ts";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { quotes } from "../../support/curves.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(3);

test("a listener is sent nothing at first, then only what is new, and then that the curve is gone", async () => {
  const pipeline = await testPipeline({ defaults: QUICK });
  let snapshots: Snapshots | undefined;
  async function nextEvents() {
    const sent: string[] = [];
    snapshots = await sendChanges(pipeline.store, snapshots, (text) => sent.push(text));
    const events = sent.join("").matchAll(/^event: (\w+)\ndata: (.*)$/gm);
    return Array.from(events, ([, name, data]) => ({ name, data: JSON.parse(data) }));
  }

  await pipeline.load(MARKET.slice(0, 2));
  expect(await nextEvents()).toEqual([]);

  await pipeline.load([MARKET[2]]);
  expect(await nextEvents()).toMatchObject([
    { name: "state", data: { date: MARKET[2].date } },
    { name: "curve", data: { curve: "c", lastDate: MARKET[2].date } },
  ]);

  await deleteCurve(pipeline, "c");
  expect(await nextEvents()).toEqual([{ name: "curve", data: { curve: "c", lastDate: null } }]);
});
