// The pipeline goes on when the estimator is away, rejects a fit, or loses a worker.
import { expect, test } from "vitest";
import { openPool } from "../../../infra/workers/pool.ts";
import { file, until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { cleanStates, testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { inlineFitter } from "../../support/pipeline.ts";

const MARKET = quotes(120);

test("without the estimator the newest day is provisional, alerts go out, and hedges wait", async () => {
  const pipeline = await testPipeline({
    filter: { patienceSeconds: 0.2 },
    books: [{ id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] }],
  });
  const newest = withOneQuoteMoved(MARKET[119], 30);
  const market = MARKET.with(119, newest);
  await pipeline.load(market.slice(0, 110));

  await pipeline.stop("estimator");
  await pipeline.push(market.slice(110));
  await until("the alert", async () => {
    const alerts = await pipeline.list("alerts");
    return alerts.some(({ date }) => date === newest.date);
  });
  const states = await pipeline.list("states");
  const provisional = states.filter(({ status }) => status === "provisional");
  expect(provisional.at(-1).date).toBe(newest.date);
  const lastHedge = (await pipeline.list("hedges")).at(-1);
  expect(lastHedge.date).toSatisfy((date: string) => date < provisional[0].date);

  await pipeline.start("estimator");
  await pipeline.settle();
  expect(await pipeline.list("states")).toEqual(await cleanStates(market));
  expect(await pipeline.list("hedges")).toHaveLength(120);
});

test("a rejected refit raises an alert, and the last good parameters stay", async () => {
  const rejectedOn = "2012-05-11";
  async function refit(task: any) {
    const results = await inlineFitter.refit(task);
    return results.map((result) =>
      result.asOf === rejectedOn ? { ...result, parameters: null, rejection: "the filter is chaotic" } : result,
    );
  }
  const pipeline = await testPipeline({}, { fitter: { ...inlineFitter, refit } });
  await pipeline.load(MARKET);

  const [nextState] = await pipeline.list("states", { from: "2012-05-14" });
  expect(nextState.parameterVersion).toMatch(/^2012-05-04/);
  const [alert] = await pipeline.list("alerts", { from: rejectedOn, to: rejectedOn });
  expect(alert).toMatchObject({ rule: "refit", message: expect.stringContaining("chaotic") });
});

test("a refit whose worker crashes or hangs is tried again", async () => {
  const crashesOrHangs = "export default ({ input }) => { if (input.crash) process.exit(1); for (;;); };";
  const pool = openPool(1, file("worker.mjs", crashesOrHangs));
  let calls = 0;
  function refit(task: any) {
    calls += 1;
    if (calls === 1) return pool.run("refit", { ...task, crash: true }, 60);
    if (calls === 2) return pool.run("refit", { ...task, crash: false }, 1);
    return inlineFitter.refit(task);
  }
  const pipeline = await testPipeline({}, { fitter: { threads: 1, refit, close: pool.close } });
  await pipeline.load(MARKET);

  const errors = pipeline.log.lines.filter(({ level }: any) => level === "error");
  expect(errors).toMatchObject([
    { error: expect.stringContaining("exited") },
    { error: expect.stringContaining("no answer") },
  ]);
  expect(await pipeline.list("states")).toEqual(await cleanStates(MARKET));
});
