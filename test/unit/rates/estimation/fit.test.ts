import { expect, test } from "vitest";
import { keepTenors } from "../../../../shared/rates/curves/curve.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import type { FilteredDay } from "../../../../shared/rates/models/types.ts";
import { lastOf } from "../../../../shared/util/collections.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { zeros } from "../../../support/curves.ts";
import { COMMON_TRUTH, ratesFromFactors, SIMULATED_TENORS, simulatedDay } from "../../../support/simulated-models.ts";

const MARKET = zeros(150);

const DYNAMIC_MODELS = ["kf-nss", "ekf-nss", "gas-t-1tv", "kgas-4f", "ret-dcs-garch", "two-step"];
const MODELS = [...DYNAMIC_MODELS, "static-nss"];

/** As many days as the market has, with the rates that `ratesOf` makes of each day's. */
const derived = (ratesOf: (level: number, shortRate: number) => number[]) =>
  MARKET.map(({ rates }, t) => simulatedDay(ratesOf(rates[5], rates[0]), t));

const inputError = (cause: string) =>
  expect.objectContaining({ name: InputError.name, message: expect.stringContaining(cause) });

test.each([
  ["too few days", "days", MARKET.slice(0, 5), DYNAMIC_MODELS],
  ["too few tenors", "tenors", MARKET.map((day) => keepTenors(day, (tenor) => tenor > 10)), MODELS],
  ["a curve that never moves", "never moves", derived(() => ratesFromFactors(COMMON_TRUTH.mean)), DYNAMIC_MODELS],
])("%s: the refusal names the cause", (_, cause, days, models) => {
  for (const model of models) {
    expect(() => fit(model, days, { effort: "quick" }), model).toThrow(inputError(cause));
  }
});

test.each([
  ["a flat curve", derived((level) => SIMULATED_TENORS.map(() => level))],
  ["a straight line", derived((level) => SIMULATED_TENORS.map((tenor) => level + tenor / 20))],
  ["one decay where two are fitted", derived((level, shortRate) => ratesFromFactors([level, -2, shortRate]))],
])("%s gives a finite answer, or names the cause", (_, days) => {
  for (const model of MODELS) {
    let filtered: FilteredDay[];
    try {
      filtered = filterDays(fit(model, days, { effort: "quick" }), days).days;
    } catch (error) {
      expect(model).toBe("kgas-4f");
      expect(error).toEqual(inputError("chaotic"));
      continue;
    }
    const factorSizes = filtered.flatMap(({ factors }) => factors.map(Math.abs));
    const lastMisses = lastOf(filtered).residuals.map((residual) => Math.abs(residual ?? 0));
    expect(Math.max(...factorSizes), model).toBeLessThan(100);
    expect(Math.max(...lastMisses), model).toBeLessThan(1);
  }
});

test.each([1, 2, 5])("a static model is fitted on %i days, and follows them", (count) => {
  const days = MARKET.slice(0, count);
  for (const model of ["static-ns", "static-nss"]) {
    const { residuals } = lastOf(filterDays(fit(model, days), days).days);
    expect(Math.max(...residuals.map((residual) => Math.abs(residual!))), model).toBeLessThan(0.02);
  }
});
