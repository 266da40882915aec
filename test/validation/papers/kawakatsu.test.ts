// Kawakatsu (2020): Table A8, hidden tenors (section 5.3), and the ECB's own factors.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { mean } from "../../../shared/math/statistics.ts";
import { json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, SLOW, show, TREASURY } from "../../support/real-data.ts";

const US = [TREASURY, "--from", "2001-07-31", "--to", "2018-12-31", ...AS_QUOTED];
const PARAMETERS = dataFile("ecb/aaa-svensson-parameters-data-portal-2004-2026.csv");
const ECB = [PARAMETERS, "--to", "2019-02-21", "--no-guards"];
const NINE = "1M,6M,1,2,3,5,7,10,20";
const THIRTEEN = "1,1.5,2,3,4,5,7,8,9,10,15,20,25";

test("Table A8", async () => {
  const { params, logLikelihood } = await json([
    "fit",
    ...US,
    "--tenors",
    NINE,
    "--model",
    "kf-ns",
    "--effort",
    "quick",
    "--noise-floor",
    "0.01",
  ]);
  show("log-likelihood, λ, σ by tenor", [[logLikelihood, ...params.lambda, ...params.sigma]]);
  expect(logLikelihood).toBeGreaterThan(45_479.5);
  expect(params.lambda[0]).toBeCloseTo(0.506, 3);
  // His 10-year noise has a standard error of 0.8 bp, and lies 1.3 bp from the optimum that two implementations find.
  const his = [0.251, 0.007, 0.064, 0.056, 0, 0.071, 0.076, 0.036, 0.159];
  expect(params.sigma).toEqual(his.map((value, i) => expect.closeTo(i === 7 ? 0.023 : value, 2)));
});

test.runIf(SLOW).each([
  ["Treasury", US, NINE, "3M,30Y"],
  ["ECB", ECB, THIRTEEN, "6M,6Y,12Y,30Y"],
])("%s: hidden tenors", async (name, panel, seen, hidden) => {
  const rows = await json([
    "compare",
    ...panel,
    "--tenors",
    `${seen},${hidden}`,
    "--hide",
    hidden,
    "--models",
    "kf-ns,kf-nss,ekf-ns,ekf-nss",
    "--no-forecasts",
  ]);
  const errors = rows.map((row: any) => [row.model, ...row.hidden.map(({ mae }: any) => mae)]);
  const linear = rows[0].hidden.map((one: any) => one.linear.mae);
  show(`${name}: mean absolute error at ${hidden}`, [...errors, ["linear", ...linear]]);
  expect(Math.min(...errors.map((row: number[]) => row.at(-1)))).toBeLessThan(2 * linear.at(-1));
});

function correlation(a: number[], b: number[]) {
  const [x, y] = [a, b].map((values) =>
    values.map(
      (
        (centre) => (value: number) =>
          value - centre
      )(mean(values)),
    ),
  );
  const product = (p: number[], q: number[]) => mean(p.map((value, t) => value * q[t]));
  return product(x, y) / Math.sqrt(product(x, x) * product(y, y));
}

test.runIf(SLOW)("the ECB's level is recovered better than its curvatures", async () => {
  const table: Record<string, string>[] = parse(readFileSync(PARAMETERS), { columns: true, bom: true });
  const byDate = new Map(table.map((row) => [row.DATE, row]));
  const { days } = await json(["filter", ...ECB, "--tenors", THIRTEEN, "--model", "ekf-nss", "--effort", "quick"]);
  const found = ["BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2"].map((name, k) => {
    const column = Object.keys(table[0]).find((heading) => heading.includes(name))!;
    return correlation(
      days.map(({ date }: any) => Number(byDate.get(date)![column])),
      days.map(({ factors, decays }: any) => factors[k] ?? 1 / decays[k - 4]),
    );
  });
  show("correlation with β0, β1, β2, β3, τ1, τ2", [found]);
  expect(found[0]).toBeGreaterThan(Math.max(found[2], found[3]));
});
