// The filter's states depend on the quotes alone, and not on how or how often they arrive.
import { expect, test } from "vitest";
import { publishLoad } from "../../../shared/pipeline/commands/publish-load.ts";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { rollingFilter } from "../../../shared/rates/estimation/rolling.ts";
import { refitSettingsSchema } from "../../../shared/rates/estimation/settings-schema.ts";
import { MODELS } from "../../../shared/rates/models/registry.ts";
import { quotes, zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { cleanStates, testPipeline, withFixedParameters } from "../../support/integration.ts";
import { SMALL } from "../../support/pipeline.ts";

const MARKET = quotes(120);

test("one batch, day by day, and the backtest's own loop give the same states, none resting on a later day", async () => {
  const batch = await cleanStates(MARKET);

  const live = await testPipeline();
  await live.load(MARKET.slice(0, 85));
  expect(await live.list("states")).toEqual(batch.slice(0, 170));
  for (const day of MARKET.slice(85)) await live.push([day]);
  await live.settle();
  expect(await live.list("states")).toEqual(batch);

  const rolled = [...rollingFilter(zeros(120), "gas-t-1tv", refitSettingsSchema.parse(SMALL.refit))];
  const backtestStates = rolled.map(({ day: { logLikelihood, ...state } }) => state);
  expect(batch.filter(({ model }) => model === "gas-t-1tv")).toMatchObject(backtestStates);
  expect(new Set(batch.map(({ status }) => status))).toEqual(new Set(["warming-up", "final"]));

  const versions = await live.list("parameters");
  for (const { date, model, parameterVersion } of batch) {
    const lastEarlier = versions.findLast((version) => version.model === model && version.asOf < date);
    expect(parameterVersion).toBe(lastEarlier?.id ?? null);
  }
});

test("a new day reads as much of the store after a long history as after a short one", async () => {
  const settings = withFixedParameters();

  async function rowsReadAfter(historyDays: number) {
    const pipeline = await testPipeline(settings, { services: ["filter"] });
    const market = quotes(historyDays + 1);
    await pipeline.load(market.slice(0, -1));

    let rows = 0;
    const range = pipeline.store.range.bind(pipeline.store);
    pipeline.store.range = async (...args) => {
      const found = await range(...args);
      rows += found.length;
      return found;
    };
    await pipeline.load(market.slice(-1));
    return rows;
  }

  expect(await rowsReadAfter(100)).toBe(0);
  expect(await rowsReadAfter(1000)).toBe(0);
});

test("a repeated load publishes nothing", async () => {
  const pipeline = await testPipeline();
  const topicEnds = () => pipeline.bus.ends(["states", "parameters", "alerts"]);
  await pipeline.load(MARKET);
  const before = await topicEnds();

  await pipeline.load(MARKET);
  expect(await topicEnds()).toEqual(before);
});

test("zero and negative rates are ordinary, and a curve with two tenors keeps its static fits", async () => {
  const aroundZero = MARKET.map((day) => mapRates(day, (rate) => rate - day.rates[3]));
  const negative = await cleanStates(aroundZero);
  expect(negative.at(-1)).toMatchObject({ status: "final", date: MARKET[119].date });

  const twoTenors = MARKET.map((day) => keepTenors(day, (tenor) => tenor === 2 || tenor === 10));
  const thin = await cleanStates(twoTenors);
  expect(thin.at(-1).status).toBe("warming-up");
  expect(Math.abs(thin.at(-1).residuals[0])).toBeLessThan(0.01);
});

test("every model runs live, and a late regressor is a correction", async () => {
  const models = MODELS.map(({ id }) => id);
  const pipeline = await testPipeline({
    defaults: { models, refit: { window: 60, minimum: 60, every: "month", searchEvery: "never" } },
    // On a busy machine so many fits outlast the usual patience, and a provisional state is revised too.
    filter: { patienceSeconds: 3600 },
  });
  // The 7Y quote is missing on every ninth day.
  const curves = quotes(90).map((day, t) =>
    keepTenors(day, (tenor) => [0.5, 1, 2, 5, 10, 30].includes(tenor) || (tenor === 7 && t % 9 > 0)),
  );
  const everyTenthDay = curves.filter((_, t) => t % 10 === 0);
  const regressors = everyTenthDay.map(({ date }, k) => ({ date, values: [1 + (k % 3)] }));

  await publishLoad(pipeline, { curve: "c", source: "test", curves, regressors });
  await pipeline.settle();
  const last = await pipeline.list("states", { from: curves[89].date });
  expect(last).toMatchObject(models.map((model) => ({ model, status: "final" })));

  await pipeline.send({ type: "regressors", date: curves[85].date, values: [500] });
  const states = await pipeline.list("states", { revisions: true });
  const revised = states.filter(({ revision }) => revision > 1);
  expect(new Set(revised.map(({ model }) => model))).toEqual(new Set(["kf-garchx"]));
  expect(revised[0].date).toBe(curves[85].date);
});
