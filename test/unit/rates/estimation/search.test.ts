import { expect, test } from "vitest";
import { EFFORTS } from "../../../../shared/rates/estimation/budgets.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { localSearcher } from "../../../../shared/rates/estimation/local-search.ts";
import { searchNeighbours } from "../../../../shared/rates/estimation/neighbour-search.ts";
import { sampleFor } from "../../../../shared/rates/estimation/sample.ts";
import { ranked, runPlan } from "../../../../shared/rates/estimation/search-plan.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { parQuotes, zeros, zerosOf } from "../../../support/curves.ts";

const MARKET = zeros(150);

test.each([
  ["kf-pc", "kf-ns"],
  ["gas-n-1tv", "gas-n-pc"],
  ["ret-dcs-garch", "ret-garch"],
])("%s scores no lower than %s, which it nests", (wider, nested) => {
  expect(fit(wider, MARKET).logLikelihood).toBeGreaterThan(fit(nested, MARKET).logLikelihood - 1e-3);
});

test("a search that starts at a lesser optimum reaches the best by exchanging its anchors", () => {
  // The kinks of this market give the model several optima.
  const model = modelNamed("kf-ns");
  const search = localSearcher(sampleFor(model, zerosOf(parQuotes(150)), 0.01));
  const starts = Array.from({ length: 40 }, (_, seed) => ({ kind: "fresh" as const, seed }));
  const optima = ranked(search({ model: "kf-ns", starts, limits: EFFORTS.normal.finalLimits }));
  const [best] = optima;
  const lesser = optima.find(({ converged, value }) => converged && value < best.value - 20)!;

  let seed = 0;
  const [reached] = runPlan(
    searchNeighbours("kf-ns", [lesser], EFFORTS.normal.neighbours, () => ++seed),
    search,
  );
  expect(reached.value).toBeGreaterThan(best.value - 0.05);
});
