import { expect, test } from "vitest";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { zeros } from "../../../support/curves.ts";

const MARKET = zeros(150);

test.each([
  ["kf-pc", "kf-ns"],
  ["gas-n-1tv", "gas-n-pc"],
  ["ret-dcs-garch", "ret-garch"],
])("%s scores no lower than %s, which it nests", (wider, nested) => {
  expect(fit(wider, MARKET).logLikelihood).toBeGreaterThan(fit(nested, MARKET).logLikelihood - 1e-3);
});
