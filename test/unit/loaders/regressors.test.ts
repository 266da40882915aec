import { expect, test } from "vitest";
import { readRegressors } from "../../../shared/loaders/regressors.ts";
import { sourceOf } from "../../support/loaders.ts";

test("regressors are transformed, and dated when they became known", async () => {
  const series = sourceOf("date,x\n2024-01-01,5\n2024-02-01,3\n2024-03-01,4");
  expect(await readRegressors([series], { regressorLag: 45, regressorTransform: "squared-change" })).toEqual([
    { date: "2024-03-17", values: [4] },
    { date: "2024-04-15", values: [1] },
  ]);
});
