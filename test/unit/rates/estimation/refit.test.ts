import { expect, test } from "vitest";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { refit } from "../../../../shared/rates/estimation/refit.ts";
import { zeros } from "../../../support/curves.ts";

test("a new tenor joins once it has some history", () => {
  const market = zeros(450);
  const previous = fit("kf-ns", zeros(150), { effort: "quick" });
  function tenorsAfter(days: number) {
    const window = market.slice(300, days);
    return refit({ model: "kf-ns", window, previous, search: false, noiseFloor: 0.5 }).parameters!.tenors;
  }
  expect(tenorsAfter(430)).not.toContain(15);
  expect(tenorsAfter(450)).toContain(15);
});

test("a window that cannot carry the model is a rejection, not an error", () => {
  const outcome = refit({ model: "kf-ns", window: zeros(5), previous: null, search: true, noiseFloor: 0.5 });
  expect(outcome.parameters).toBeNull();
  expect(outcome.rejection).toContain("needs 20 days");
});
