import { expect, test } from "vitest";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { modelStudy } from "../../../../shared/rates/evaluation/model-study.ts";
import { TRUTHS } from "../../../../shared/rates/evaluation/truths.ts";
import { zeros } from "../../../support/curves.ts";

test("where the true volatility moves, a model that lets it move has the lower AIC", async () => {
  const options = {
    replications: 1,
    seed: 1,
    models: ["gas-n-1c", "gas-t-1tv"],
    truths: TRUTHS.filter(({ name }) => name === "sto-t30-1tv"),
  };
  const [constant, moving] = await modelStudy(zeros(250), options, async (model, days) =>
    fit(model, days, { effort: "quick" }),
  );
  expect(moving.aicPerDay).toBeLessThan(constant.aicPerDay);
});
