// Kawakatsu (2020): Table A8, hidden tenors (section 5.3), and the ECB's own factors.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { mean } from "../../../shared/math/statistics.ts";
import { json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, SLOW, show, TREASURY } from "../../support/real-data.ts";

const US = [TREASURY, "--from", "2001-07-31", "--to", "2018-12-31", ...AS_QUOTED];
const ECB_PARAMETERS = dataFile("ecb/aaa-svensson-parameters-data-portal-2004-2026.csv");
const ECB = [ECB_PARAMETERS, "--to", "2019-02-21", "--no-guards"];
const US_TENORS = "1M,6M,1,2,3,5,7,10,20";
const ECB_TENORS = "1,1.5,2,3,4,5,7,8,9,10,15,20,25";

test("Table A8", async () => {
  const search = ["--model", "kf-ns", "--effort", "quick", "--noise-floor", "0.01"];
  const { params, logLikelihood } = await json(["fit", ...US, "--tenors", US_TENORS, ...search]);
  show("log-likelihood, λ, σ by tenor", [[logLikelihood, ...params.lambda, ...params.sigma]]);
  expect(logLikelihood).toBeGreaterThan(45_479.5);
  expect(params.lambda[0]).toBeCloseTo(0.506, 3);

  // His 10-year noise has a standard error of 0.8 bp, and lies 1.3 bp from the optimum that two implementations find.
  const published = [0.251, 0.007, 0.064, 0.056, 0, 0.071, 0.076, 0.036, 0.159];
  const expected = published.with(7, 0.023);
  expect(params.sigma).toEqual(expected.map((value) => expect.closeTo(value, 2)));
});

test.runIf(SLOW).each([
  ["Treasury", US, US_TENORS, "3M,30Y"],
  ["ECB", ECB, ECB_TENORS, "6M,6Y,12Y,30Y"],
])("%s: hidden tenors", async (name, panel, seen, hidden) => {
  const tenors = ["--tenors", `${seen},${hidden}`, "--hide", hidden];
  const models = ["--models", "kf-ns,kf-nss,ekf-ns,ekf-nss", "--no-forecasts"];
  const fits: any[] = await json(["compare", ...panel, ...tenors, ...models]);

  const rows = fits.map((fit) => [fit.model, ...fit.hidden.map(({ mae }: any) => mae)]);
  const linearErrors = fits[0].hidden.map(({ linear }: any) => linear.mae);
  show(`${name}: mean absolute error at ${hidden}`, [...rows, ["linear", ...linearErrors]]);

  const bestAtLongest = Math.min(...fits.map((fit) => fit.hidden.at(-1).mae));
  expect(bestAtLongest).toBeLessThan(2 * linearErrors.at(-1));
});

function covariance(x: number[], y: number[]) {
  const meanX = mean(x);
  const meanY = mean(y);
  return mean(x.map((value, t) => (value - meanX) * (y[t] - meanY)));
}

const correlation = (x: number[], y: number[]) => covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));

test.runIf(SLOW)("the ECB's level is recovered better than its curvatures", async () => {
  const table: Record<string, string>[] = parse(readFileSync(ECB_PARAMETERS), { columns: true, bom: true });
  const publishedOn = new Map(table.map((row) => [row.DATE, row]));
  const { days } = await json(["filter", ...ECB, "--tenors", ECB_TENORS, "--model", "ekf-nss", "--effort", "quick"]);
  // The ECB gives each decay as τ = 1 / λ.
  const filtered: number[][] = days.map(({ factors, decays }: any) => [...factors, 1 / decays[0], 1 / decays[1]]);

  const correlations = ["BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2"].map((name, k) => {
    const column = Object.keys(table[0]).find((heading) => heading.includes(name))!;
    const theirs = days.map(({ date }: any) => Number(publishedOn.get(date)![column]));
    const ours = filtered.map((values) => values[k]);
    return correlation(theirs, ours);
  });
  show("correlation with β0, β1, β2, β3, τ1, τ2", [correlations]);

  const [level, , curvature, secondCurvature] = correlations;
  expect(level).toBeGreaterThan(curvature);
  expect(level).toBeGreaterThan(secondCurvature);
});
