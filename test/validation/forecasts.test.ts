import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { bootstrap, readPanel } from "../../shared/index.ts";
import { outOfSample } from "../../shared/rates/evaluation/out-of-sample.ts";
import { json } from "../support/cli.ts";
import { SLOW, show, TREASURY } from "../support/real-data.ts";

const FROM_2006 = [TREASURY, "--from", "2006-02-09", "--no-forecasts"];
let zeros: ReturnType<typeof bootstrap>;

beforeAll(async () => {
  zeros = bootstrap((await readPanel(readFileSync(TREASURY))).curves);
});

test("the default forecast is as good as the random walk, and its bands are honest up to a month", () => {
  const first = zeros.findIndex(({ date }) => date >= "2000");
  const rows = outOfSample({
    zeros,
    first,
    horizons: [1, 5, 21, 63, 252],
    tenors: [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30],
    level: 0.8,
    origins: 1000,
  });
  show(
    "horizon, RMSE over the random walk's, coverage",
    rows.map(({ horizon, rmseRatio, coverage }) => [horizon, rmseRatio, coverage]),
  );
  for (const { rmseRatio } of rows) expect(rmseRatio).toBeLessThan(1.02);
  for (const { coverage } of rows.slice(0, 3)) expect(Math.abs(coverage - 0.8)).toBeLessThan(0.04);
});

test.runIf(SLOW)(
  "some model fits to a median of 3.5 bp, and recovers a hidden 30-year rate better than a copy of the 20-year",
  async () => {
    const models = [
      "--models",
      "static-ns,static-nss,kf-1c,kf-ns,kf-nss,ekf-ns,ekf-nss,gas-t-1c,gas-t-1tv",
      "--effort",
      "normal",
    ];
    const whole = await json(["compare", ...FROM_2006, ...models]);
    const hiding = await json(["compare", ...FROM_2006, ...models, "--hide", "30Y"]);
    show(
      "model, median fit, hidden 30Y, the 20Y copied",
      whole.map((row: any, k: number) => [
        row.model,
        row.medianFit,
        hiding[k].hidden[0].rmse,
        hiding[k].hidden[0].linear.rmse,
      ]),
    );
    expect(Math.min(...whole.map(({ medianFit }: any) => medianFit))).toBeLessThan(3.5);
    expect(Math.min(...hiding.map(({ hidden }: any) => hidden[0].rmse))).toBeLessThan(
      0.85 * hiding[0].hidden[0].linear.rmse,
    );
  },
);

test.runIf(SLOW)("a model's own forecast gains from starting at today's quotes", async () => {
  const trial = [
    TREASURY,
    "--from",
    "2006-02-09",
    "--split",
    "2012-01-01",
    "--refit",
    "rolling",
    "--refit-every",
    "quarter",
    "--horizons",
    "1,21,252",
    "--models",
    "two-step,kf-ns,ekf-ns,gas-t-1tv",
  ];
  const own = await json(["compare", ...trial]);
  const anchored = await json(["compare", ...trial, "--anchor"]);
  const cells = ({ outOfSample }: any) =>
    outOfSample.map(({ rmseRatio, coverage }: any) => `${rmseRatio.toFixed(2)} (${Math.round(100 * coverage)}%)`);
  show(
    "model; ratio (coverage) at 1, 21 and 252 days; the same anchored",
    own.map((row: any, k: number) => [row.model, ...cells(row), ...cells(anchored[k])]),
  );
  for (const [k, row] of own.entries()) {
    expect(anchored[k].outOfSample[0].rmseRatio).toBeLessThan(row.outOfSample[0].rmseRatio);
  }
  expect(Math.max(...anchored.map((row: any) => row.outOfSample[0].rmseRatio))).toBeLessThan(1.5);
});
