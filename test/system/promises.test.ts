// The promises of docs/architecture.md, each on the services themselves.
import { afterEach, expect, test } from "vitest";
import { openPool } from "../../infra/workers/pool.ts";
import { deleteCurve } from "../../shared/pipeline/commands/delete.ts";
import { pinAction } from "../../shared/pipeline/commands/pin.ts";
import { publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { consume } from "../../shared/pipeline/consumer/consume.ts";
import { SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { earlierObservations, heldDays } from "../../shared/pipeline/store/curve-tables.ts";
import { deadLetters } from "../../shared/pipeline/store/system-tables.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { rollingFilter } from "../../shared/rates/estimation/rolling.ts";
import { refitSettingsSchema } from "../../shared/rates/estimation/settings.ts";
import { MODELS } from "../../shared/rates/models/registry.ts";
import { file, until } from "../support/cli.ts";
import { quotes, zeros } from "../support/curves.ts";
import { inlineFitter, openPipeline, SMALL } from "../support/pipeline.ts";

const MARKET = quotes(120);
const opened: any[] = [];
const open = async (...args: Parameters<typeof openPipeline>) => opened[opened.push(await openPipeline(...args)) - 1];
afterEach(() => Promise.all(opened.splice(0).map((pipeline) => pipeline.close())));

async function clean(curves: any[], settings = {}) {
  const pipeline = await open(settings);
  await pipeline.load(curves);
  return pipeline.list("states");
}
const shifted = (day: any, by: number) => ({ ...day, rates: day.rates.with(4, day.rates[4] + by) });

test("one batch, day by day, and the backtest's own loop give the same states, none resting on a later day", async () => {
  const batch = await clean(MARKET);
  const live = await open();
  await live.load(MARKET.slice(0, 85));
  expect(await live.list("states")).toEqual(batch.slice(0, 170));
  for (const day of MARKET.slice(85)) await live.push([day]);
  await live.settle();
  expect(await live.list("states")).toEqual(batch);

  const rolled = [...rollingFilter(zeros(120), "gas-t-1tv", refitSettingsSchema.parse(SMALL.refit))];
  expect(batch.filter(({ model }: any) => model === "gas-t-1tv")).toMatchObject(
    rolled.map(({ day: { logLikelihood, ...day } }) => day),
  );
  expect(new Set(batch.map(({ status }: any) => status))).toEqual(new Set(["warming-up", "final"]));
  const versions = await live.list("parameters");
  for (const { date, model, parameterVersion } of batch) {
    expect(parameterVersion).toBe(
      versions.findLast((version: any) => version.model === model && version.asOf < date)?.id ?? null,
    );
  }
});

test("a new day reads as much of the store after a long history as after a short one", async () => {
  const parameters = [fit("kf-ns", zeros(100), { effort: "quick" })];
  const rowsRead = async (days: number) => {
    const pipeline = await open({ defaults: { models: ["kf-ns"], parameters } }, { services: ["filter"] });
    const market = quotes(days + 1);
    await pipeline.load(market.slice(0, -1));
    let rows = 0;
    const range = pipeline.store.range.bind(pipeline.store);
    pipeline.store.range = async (...args: any[]) => {
      const found = await range(...args);
      rows += found.length;
      return found;
    };
    await pipeline.load(market.slice(-1));
    return rows;
  };
  expect(await rowsRead(100)).toBe(0);
  expect(await rowsRead(1000)).toBe(0);
});

test("a repeated load publishes nothing", async () => {
  const pipeline = await open();
  await pipeline.load(MARKET);
  const published = () => pipeline.bus.ends(["states", "parameters", "alerts"]);
  const before = await published();
  await pipeline.load(MARKET);
  expect(await published()).toEqual(before);
});

test("corrections revise later states once, keep the earlier quote and versions, and a rebuild equals a clean run", async () => {
  const pipeline = await open();
  await pipeline.load(MARKET.toSpliced(95, 1));
  const before = await pipeline.list("states");
  const versions = await pipeline.list("parameters");
  const corrected = MARKET.map((day, t) => (t === 90 || t === 92 ? shifted(day, 0.04) : day));
  await pipeline.load([keepTenors(corrected[90], (tenor) => tenor === 3), corrected[92], corrected[95]]);

  const after = await pipeline.list("states", { revisions: true });
  expect(after.slice(0, 180)).toMatchObject(before.slice(0, 180));
  expect(after.slice(178, 186).map(({ revision }: any) => revision)).toEqual([1, 1, 2, 2, 2, 2, 2, 2]);
  expect((await pipeline.head()).history.rewinds).toBe(1);
  expect((await earlierObservations.range(pipeline.store, "c"))[0].rates).toEqual(MARKET[90].rates);
  expect(await pipeline.list("parameters")).toEqual(versions);

  await pipeline.act({ type: "rebuild" });
  expect(await pipeline.list("states")).toEqual(await clean(corrected));
  expect(await pipeline.list("parameters", { revisions: true })).toHaveLength(2 * versions.length);
});

test("with fixed parameters a correction alone equals a clean run, and a quote goes only when withdrawn", async () => {
  const settings = { defaults: { models: ["kf-ns"], parameters: [fit("kf-ns", zeros(100), { effort: "quick" })] } };
  const pipeline = await open(settings);
  await pipeline.load(MARKET);
  await pipeline.send({ date: MARKET[50].date, tenors: [5], rates: [null], withdraw: [10] });
  expect(await pipeline.list("states")).toEqual(
    await clean(
      MARKET.with(
        50,
        keepTenors(MARKET[50], (tenor) => tenor !== 10),
      ),
      settings,
    ),
  );
  expect(await pipeline.list("parameters")).toEqual([]);
});

test("without the estimator the newest day is provisional, alerts go out, and hedges wait", async () => {
  const pipeline = await open({
    filter: { patienceSeconds: 0.2 },
    books: [{ id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] }],
  });
  await pipeline.load(MARKET.slice(0, 110));
  await pipeline.stop("estimator");
  await pipeline.push([...MARKET.slice(110, -1), shifted(MARKET[119], 30)]);
  await until("the alert", async () =>
    (await pipeline.list("alerts")).some(({ date }: any) => date === MARKET[119].date),
  );
  const provisional = (await pipeline.list("states")).filter(({ status }: any) => status === "provisional");
  expect(provisional.at(-1).date).toBe(MARKET[119].date);
  expect((await pipeline.list("hedges")).at(-1).date < provisional[0].date).toBe(true);

  await pipeline.start("estimator");
  await pipeline.settle();
  expect(await pipeline.list("states")).toEqual(await clean(MARKET.with(119, shifted(MARKET[119], 30))));
  expect(await pipeline.list("hedges")).toHaveLength(120);
});

test("a rejected refit raises an alert, and the last good parameters stay", async () => {
  const rejectedOn = "2012-05-11";
  const refit = async (task: any) =>
    (await inlineFitter.refit(task)).map((verdict) =>
      verdict.asOf === rejectedOn ? { ...verdict, parameters: null, rejection: "the filter is chaotic" } : verdict,
    );
  const pipeline = await open({}, { fitter: { ...inlineFitter, refit } });
  await pipeline.load(MARKET);
  expect((await pipeline.list("states", { from: "2012-05-14" }))[0].parameterVersion).toMatch(/^2012-05-04/);
  expect((await pipeline.list("alerts", { from: rejectedOn, to: rejectedOn }))[0]).toMatchObject({
    rule: "refit",
    message: expect.stringContaining("chaotic"),
  });
});

test("a worker that crashes or hangs is no verdict: the refit is tried again", async () => {
  const pool = openPool(
    1,
    file("worker.mjs", "export default ({ input }) => { if (input.crash) process.exit(1); for (;;); };"),
  );
  let calls = 0;
  const refit = (task: any) =>
    ++calls <= 2 ? pool.run("refit", { ...task, crash: calls === 1 }, calls === 1 ? 60 : 1) : inlineFitter.refit(task);
  const pipeline = await open({}, { fitter: { threads: 1, refit, close: pool.close } });
  await pipeline.load(MARKET);
  expect(pipeline.log.lines.filter(({ level }: any) => level === "error").map(({ error }: any) => error)).toEqual([
    expect.stringContaining("exited"),
    expect.stringContaining("no answer"),
  ]);
  expect(await pipeline.list("states")).toEqual(await clean(MARKET));
});

test("bad messages become dead letters, and stop nothing else", async () => {
  const pipeline = await open();
  await pipeline.load(MARKET.slice(0, 10));
  const day = { format: 1, type: "quotes", curve: "c", date: MARKET[10].date, tenors: [1, 2], rates: [1, 2] };
  const bad: [object | string, string][] = [
    ["{", "not JSON"],
    [{ ...day, date: undefined }, "date"],
    [{ ...day, date: "2999-01-01" }, "future"],
    [{ ...day, rates: [1, 4000] }, "absurd"],
    [{ ...day, tenors: [1, 1] }, "quoted twice"],
    [{ ...day, convention: { quote: "par", frequency: 2 } }, "holds zero rates"],
    [{ ...day, format: 2 }, "newer"],
    [{ ...day, curve: "other" }, "key"],
    [{ ...day, type: "settings", settings: { models: ["ekf"] } }, "no model"],
  ];
  await pipeline.bus.publish(
    bad.map(([message]) => ({
      topic: "curves",
      key: "c",
      value: typeof message === "string" ? message : JSON.stringify(message),
    })),
  );
  await pipeline.load(MARKET.slice(10, 12));
  expect((await deadLetters.range(pipeline.store, SYSTEM)).map(({ reason }) => reason)).toEqual(
    bad.map(([, reason]) => expect.stringContaining(reason)),
  );
  expect(await pipeline.list("states")).toEqual(await clean(MARKET.slice(0, 12)));
});

test("a backlog is taken 500 messages at a time, and a curve that is stuck leaves room for the others", async () => {
  const pipeline = await open({}, { services: [] });
  const sizes = [600, ...Array(14).fill(100)];
  await pipeline.bus.publish(
    sizes.flatMap((size, k) => Array(size).fill({ topic: "curves", key: `c${k}`, value: "{}" })),
  );
  let running = 0;
  let most = 0;
  let done = 0;
  const subscription = await consume(pipeline, "filter", {
    curves: {
      decode: ({ key }) => ({ curve: key }),
      async handle(curve) {
        if (curve === "c0") {
          await until("the other curves", () => done === 14);
          return [];
        }
        most = Math.max(most, ++running);
        await new Promise(setImmediate);
        running = running - 1;
        done = done + 1;
        return [];
      },
    },
  });
  await until("the other curves", () => done === 14);
  await subscription.stop();
  // The stuck curve counts as 250, which leaves room for two of 100.
  expect(most).toBe(2);
});

test("zero and negative rates are ordinary, and a curve with two tenors keeps its static fits", async () => {
  const negative = await clean(
    MARKET.map((day) => ({ ...day, rates: day.rates.map((rate, i) => (i === 3 ? 0 : rate - day.rates[3])) })),
  );
  expect(negative.at(-1)).toMatchObject({ status: "final", date: MARKET[119].date });
  const thin = await clean(MARKET.map((day) => keepTenors(day, (tenor) => tenor === 2 || tenor === 10)));
  expect(thin.at(-1).status).toBe("warming-up");
  expect(Math.abs(thin.at(-1).residuals[0])).toBeLessThan(0.01);
});

test("a held day has no state until it is corrected or released", async () => {
  const pipeline = await open();
  const hundredfold = { ...MARKET[20], rates: MARKET[20].rates.map((rate) => 100 * rate) };
  const blank = { ...MARKET[25], rates: MARKET[25].rates.map(() => 0) };
  await pipeline.load(MARKET.slice(0, 30).with(20, hundredfold).with(25, blank));
  expect((await heldDays.range(pipeline.store, "c")).map(({ reason }) => reason)).toEqual([
    expect.stringContaining("100 times"),
    expect.stringContaining("zero"),
  ]);
  expect(await pipeline.list("states")).toHaveLength(56);
  await pipeline.load([MARKET[20]]);
  await pipeline.act({ type: "release", date: blank.date });
  expect(await pipeline.store.count("c", heldDays.name)).toBe(0);
  expect((await pipeline.list("states")).length).toBe(60);
});

test("a pin rolls the parameters back, and its end follows the refits again", async () => {
  const pipeline = await open();
  await pipeline.load(MARKET.slice(0, 100));
  const [first] = await pipeline.list("parameters", { model: "kf-ns" });
  await pipeline.act(await pinAction(pipeline.store, "c", await pipeline.head(), "kf-ns", first.id));
  await pipeline.load(MARKET.slice(100));
  const versions = (await pipeline.list("states", { model: "kf-ns", from: MARKET[99].date })).map(
    ({ parameterVersion }: any) => parameterVersion,
  );
  expect(new Set(versions)).toEqual(new Set([first.id]));
  await pipeline.act(await pinAction(pipeline.store, "c", await pipeline.head(), "kf-ns", null));
  expect((await pipeline.list("states")).slice(-2)).toEqual((await clean(MARKET)).slice(-2));
});

test("a deleted curve starts afresh, even if its old messages are still on their way", async () => {
  const pipeline = await open({}, { services: [] });
  await pipeline.push(MARKET);
  await deleteCurve(pipeline, "c");
  await pipeline.start("filter");
  await pipeline.load(MARKET.slice(0, 3));
  expect(await pipeline.list("states")).toHaveLength(6);
});

test("retention removes old states and keeps the quotes", async () => {
  const pipeline = await open({ defaults: { ...SMALL, retentionDays: 30 } });
  await pipeline.load(MARKET);
  pipeline.skipAhead(120);
  await until("the sweep", async () => (await pipeline.head()).history.keptFrom);
  expect(await pipeline.list("states")).toEqual((await clean(MARKET)).filter(({ date }: any) => date >= "2012-05-21"));
  expect(await pipeline.list("observations")).toHaveLength(120);
});

test("every model runs live, and a late regressor is a correction", async () => {
  const pipeline = await open({
    defaults: {
      models: MODELS.map(({ id }) => id),
      refit: { window: 60, minimum: 60, every: "month", searchEvery: "never" },
    },
  });
  const curves = quotes(90).map((day, t) =>
    keepTenors(day, (tenor) => [0.5, 1, 2, 5, 10, 30].includes(tenor) || (tenor === 7 && t % 9 > 0)),
  );
  await publishLoad(pipeline, {
    curve: "c",
    source: "test",
    curves,
    regressors: curves.filter((_, t) => t % 10 === 0).map(({ date }, k) => ({ date, values: [1 + (k % 3)] })),
  });
  await pipeline.settle();
  const last = await pipeline.list("states", { from: curves.at(-1)!.date });
  expect(last.map(({ model, status }: any) => `${model} ${status}`)).toEqual(MODELS.map(({ id }) => `${id} final`));
  await pipeline.send({ type: "regressors", date: curves[85].date, values: [500] });
  const revised = (await pipeline.list("states", { revisions: true })).filter(({ revision }: any) => revision > 1);
  expect(new Set(revised.map(({ model }: any) => model))).toEqual(new Set(["kf-garchx"]));
  expect(revised[0].date).toBe(curves[85].date);
});
