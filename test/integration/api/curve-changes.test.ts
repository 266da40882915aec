import { expect, onTestFinished, test } from "vitest";
import { deleteCurve } from "../../../shared/pipeline/commands/delete.ts";
import { quotes } from "../../support/curves.ts";
import { listenTo } from "../../support/events.ts";
import { apiOn } from "../../support/in-process-api.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(3);

test("a listener is sent only what is new, with or without the records, and then that the curve is gone", async () => {
  const pipeline = await testPipeline({ defaults: QUICK, api: { port: 0 } });
  await pipeline.load(MARKET.slice(0, 2));
  // Stopping logs all that the filter has changed.
  await pipeline.stop("filter");
  await pipeline.start("filter");
  const api = await apiOn(pipeline);
  onTestFinished(() => api.stop());
  const full = await listenTo(`${api.address}v1/events`);
  const brief = await listenTo(`${api.address}v1/events?records=false`);

  await pipeline.load([MARKET[2]]);
  const newDay = { name: "curve", data: { curve: "c", lastDate: MARKET[2].date } };
  const isOfCurve = ({ name }) => name === "curve";
  expect(await full.untilEvent(isOfCurve)).toMatchObject([{ name: "state", data: { date: MARKET[2].date } }, newDay]);
  expect(await brief.untilEvent(isOfCurve)).toEqual([newDay]);

  await deleteCurve(pipeline, "c");
  const gone = { name: "curve", data: { curve: "c", lastDate: null } };
  expect(await full.untilEvent(isOfCurve)).toEqual([gone]);
  expect(await brief.untilEvent(isOfCurve)).toEqual([gone]);
});
