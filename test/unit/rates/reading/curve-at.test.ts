import { expect, test } from "vitest";
import { bandWidth } from "../../../../shared/math/distributions.ts";
import { parseTenor } from "../../../../shared/rates/curves/tenor.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { curveAt } from "../../../../shared/rates/reading/curve-at.ts";
import type { CurveKind } from "../../../../shared/rates/reading/points.ts";
import { zeros } from "../../../support/curves.ts";

const DAYS = zeros(250);
const DAY = filterDays(fit("kf-ns", DAYS, { effort: "quick" }), DAYS).days.at(-1)!;
const at = (tenor: number, kind: CurveKind) => curveAt(DAY, tenor, kind).value;

test.each(["zero", "par", "forward"] as const)("at tenor 0 the %s rate is the short rate", (kind) => {
  expect(at(0, kind)).toBeCloseTo(DAY.factors[0] + DAY.factors[1], 12);
});

test("zero, par, forward and discount are one curve", () => {
  expect(at(0, "discount")).toBe(1);
  expect(at(4, "forward")).toBeCloseTo((4.0001 * at(4.0001, "zero") - 3.9999 * at(3.9999, "zero")) / 0.0002, 6);
  expect((at(1, "par") / 200) * (at(0.5, "discount") + at(1, "discount")) + at(1, "discount")).toBeCloseTo(1, 12);
});

test("a zero rate's band is that of the filter", () => {
  const { lower, upper } = curveAt(DAY, 10);
  expect((upper - lower) / 2).toBeCloseTo(bandWidth(0.8) * DAY.uncertainty[DAY.tenors.indexOf(10)], 12);
});

test("a negative tenor is refused", () => {
  expect(() => curveAt(DAY, -1)).toThrow("from 0");
});

test.each(["kf-ns", "gas-curve"])("%s calls a tenor in weeks quoted, where it is quoted in days", (model) => {
  const days = DAYS.map((day) => ({ ...day, tenors: day.tenors.with(0, 7 / 365) }));
  const day = filterDays(fit(model, days, { effort: "quick" }), days).days.at(-1)!;
  expect(curveAt(day, parseTenor("1W"))).toMatchObject({ source: "quoted", extrapolated: false });
});
