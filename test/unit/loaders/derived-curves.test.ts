import { expect, test } from "vitest";
import { nelsonSiegel } from "../../../shared/rates/curves/nelson-siegel.ts";
import { readContent } from "../../support/loaders.ts";

test("Svensson parameters give zero rates", async () => {
  const { curves } = await readContent("date,beta0,beta1,beta2,beta3,tau1,tau2\n2024-01-02,4,-2,1,3,2,10");
  const [{ tenors, rates }] = curves;
  expect(rates[tenors.indexOf(10)]).toBeCloseTo(nelsonSiegel(10, [4, -2, 1, 3], [0.5, 0.1]), 12);
});

test("contracts are interpolated with flat forwards", async () => {
  const lines = [
    "date;maturity;du;rate;contract",
    "2024-01-02;2024-01-02;0;0;F24",
    "2024-01-02;2024-07-01;126;0.1001;N24",
    "2024-01-02;2025-07-01;378;0.1201;N25",
  ];
  const { curves } = await readContent(lines.join("\n"));
  const [day] = curves;
  expect(day.contracts).toEqual([
    { name: "N24", tenor: 0.5, rate: 10.01 },
    { name: "N25", tenor: 1.5, rate: 12.01 },
  ]);
  expect(day.rates[day.tenors.indexOf(1)]).toBeCloseTo(100 * (Math.sqrt(1.1001 ** 0.5 * 1.1201 ** 1.5) - 1), 10);
});
