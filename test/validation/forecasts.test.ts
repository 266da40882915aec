import { expect, test } from "vitest";
import { bootstrap } from "../../shared/index.ts";
import { outOfSample } from "../../shared/rates/evaluation/out-of-sample.ts";
import { json } from "../support/cli.ts";
import { CHECKED_MARKETS, marketQuotes, SLOW, show, TREASURY } from "../support/real-data.ts";

const FROM_2006 = [TREASURY, "--from", "2006-02-09"];

test.each(CHECKED_MARKETS)(
  "$name: the default forecast is the random walk's, and its bands are honest up to a year",
  async (market) => {
    const scores = outOfSample({
      zeros: bootstrap(await marketQuotes(market)),
      first: 1000,
      horizons: [1, 5, 21, 63, 126, 252],
      tenors: market.tenors,
      level: 0.8,
      origins: SLOW ? 4000 : 250,
    });
    show("coverage at 1, 5, 21, 63, 126 and 252 days", [[market.name, ...scores.map(({ coverage }) => coverage)]]);

    for (const { rmseRatio, coverage } of scores) {
      expect(rmseRatio).toBeLessThan(1.02);
      expect(Math.abs(coverage - 0.8)).toBeLessThan(0.06);
    }
    for (const { coverage } of scores.slice(0, 3)) expect(Math.abs(coverage - 0.8)).toBeLessThan(0.04);
  },
);

test.runIf(SLOW)(
  "some model fits to a median of 3.5 bp, and recovers a hidden 30-year rate better than a copy of the 20-year",
  async () => {
    const models = "static-ns,static-nss,kf-1c,kf-ns,kf-nss,ekf-ns,ekf-nss,gas-t-1c,gas-t-1tv";
    const compare = ["compare", ...FROM_2006, "--no-forecasts", "--models", models, "--effort", "normal"];
    const whole: any[] = await json(compare);
    const hiding: any[] = await json([...compare, "--hide", "30Y"]);
    const hidden = hiding.map((row) => row.hidden[0]);

    const rows = whole.map(({ model, medianFit }, k) => [model, medianFit, hidden[k].rmse, hidden[k].linear.rmse]);
    show("model, median fit, hidden 30Y, the 20Y copied", rows);

    const bestFit = Math.min(...whole.map(({ medianFit }) => medianFit));
    expect(bestFit).toBeLessThan(3.5);
    const bestRecovery = Math.min(...hidden.map(({ rmse }) => rmse));
    expect(bestRecovery).toBeLessThan(0.85 * hidden[0].linear.rmse);
  },
);

const describeScore = ({ rmseRatio, coverage }: any) => `${rmseRatio.toFixed(2)} (${Math.round(100 * coverage)}%)`;

test.runIf(SLOW)("a model's own forecast gains from starting at today's quotes", async () => {
  const refits = ["--split", "2012-01-01", "--refit", "rolling", "--refit-every", "quarter"];
  const forecasts = ["--horizons", "1,21,252", "--models", "two-step,kf-ns,ekf-ns,gas-t-1tv"];
  const compare = ["compare", ...FROM_2006, ...refits, ...forecasts];
  const own: any[] = await json(compare);
  const anchored: any[] = await json([...compare, "--anchor"]);

  const cellsOf = (row: any) => row.outOfSample.map(describeScore);
  const rows = own.map((row, k) => [row.model, ...cellsOf(row), ...cellsOf(anchored[k])]);
  show("model; ratio (coverage) at 1, 21 and 252 days; the same anchored", rows);

  const nextDayRatio = (row: any) => row.outOfSample[0].rmseRatio;
  for (const [k, row] of own.entries()) {
    expect(nextDayRatio(anchored[k])).toBeLessThan(nextDayRatio(row));
    expect(nextDayRatio(anchored[k])).toBeLessThan(1.5);
  }
});
