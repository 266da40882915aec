import { expect, test } from "vitest";
import { fit } from "../../../shared/rates/estimation/fit.ts";
import { compare } from "../../../shared/rates/evaluation/compare.ts";
import { comparisonPage } from "../../../shared/reports/comparison.ts";
import { zeros } from "../../support/curves.ts";

test("the page is self-contained, escapes its title, and draws its charts", async () => {
  const options = { models: ["kf-pc", "kf-1c", "ret-ns", "random-walk"], hide: [2], origins: 20 };
  const comparison = await compare(zeros(250), options, async (model, days) => fit(model, days, { effort: "quick" }));
  const markup = comparisonPage("<script>", comparison);
  expect(markup).not.toContain("<script");
  expect(markup).toContain("<polyline");
  expect(markup).not.toMatch(/NaN|undefined|https?:/);
});
