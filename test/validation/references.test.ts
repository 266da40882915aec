import { expect, test } from "vitest";
import { json } from "../support/cli.ts";
import { references } from "../support/real-data.ts";

const ALL = ["treasury-2005-2008", "treasury-2001-2018", "treasury-monthly-1993-2011"].flatMap(references);

test.concurrent.each(ALL)("$panel: $model has the reference likelihood", async (reference) => {
  const { logLikelihood, days } = await json(["filter", ...reference.args, "--params", reference.path]);
  expect(logLikelihood).toBeCloseTo(reference.logLikelihood, 4);

  const firstDays = days.slice(0, 5).map((day: any) => day.logLikelihood);
  expect(firstDays).toEqual(reference.firstDays.map((value: number) => expect.closeTo(value, 6)));
});

test("a quick fit of kf-ns on Kawakatsu's sample reaches the reference optimum", async () => {
  const { args, logLikelihood } = references("treasury-2001-2018").find(({ model }) => model === "kf-ns");
  const fitted = await json(["fit", ...args, "--model", "kf-ns", "--noise-floor", "0.01", "--effort", "quick"]);
  expect(fitted.logLikelihood).toBeGreaterThan(logLikelihood - 0.01);
});
