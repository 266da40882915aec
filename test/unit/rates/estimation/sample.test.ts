import { expect, test } from "vitest";
import { interpolate } from "../../../../shared/rates/curves/interpolation.ts";
import { sampleFor } from "../../../../shared/rates/estimation/sample.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { zeros } from "../../../support/curves.ts";

test("a curve with many tenors is modelled on twenty", () => {
  const many = Array.from({ length: 80 }, (_, i) => (i + 1) / 2);
  const dense = zeros(150).map((day) => ({
    ...day,
    tenors: many,
    rates: many.map((tenor) => interpolate(day, tenor)),
  }));
  const chosen = sampleFor(modelNamed("kf-ns"), dense, 0.5).tenors;
  expect(chosen.length).toBe(20);
  expect(chosen[0]).toBe(0.5);
  expect(chosen.at(-1)).toBe(40);
  expect(chosen.includes(10)).toBe(true);
});
