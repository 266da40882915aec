// The instruments of test/fixtures/quantlib, and our own figures for them. The script there says how they were made.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { curveTime, dayNumber } from "../../shared/rates/dates/dates.ts";
import type { BondMarket } from "../../shared/rates/instruments/market-conventions.ts";
import { securitySchema } from "../../shared/rates/instruments/security-spec.ts";
import { securityValues } from "../../shared/rates/portfolio/position-lines.ts";
import { openPortfolio } from "../../shared/rates/portfolio/securities.ts";
import { SecuritiesValuer } from "../../shared/rates/portfolio/securities-valuer.ts";
import { DiscountCurve } from "../../shared/rates/pricing/discount-curve.ts";
import { sensitivitiesOf } from "../../shared/rates/pricing/legs.ts";
import { ROOT } from "./cli.ts";

export const quantLibCases = (name: string): any[] =>
  JSON.parse(readFileSync(join(ROOT, `test/fixtures/quantlib/${name}.json`), "utf8"));

const CURVES = quantLibCases("curves");

export function curveOf(market: BondMarket, date: string) {
  const { days, rates } = CURVES.find((curve) => curve.market === market);
  return new DiscountCurve({ kind: "zero", date, tenors: days.map((day: number) => curveTime(0, day)), rates });
}

/** One position, valued as a book values it. */
export function valued({ market, date, shortRates = [] }: any, position: object) {
  const curve = curveOf(market, date);
  const specs = [securitySchema.parse({ id: "position", ...position })];
  const portfolio = openPortfolio({ market, specs, leftOut: [] }, curve, () => undefined);
  expect(portfolio.leftOut).toEqual([]);

  const rates = shortRates.map(([from, rate]: [string, number]) => [dayNumber(from), rate]);
  const marked = new SecuritiesValuer(portfolio).markFirst({ today: dayNumber(date), curve, shortRates: rates }, 0);
  const keyRates = sensitivitiesOf(marked.legs, curve).exposure.map((exposure) => -exposure / 1e4);
  return { security: portfolio.securities[0] as any, terms: securityValues(marked)[0], value: marked.value, keyRates };
}

/** Each of the expected figures, and each item of a list, to 1e-8. */
export function expectFigures(ours: any, expected: Record<string, number | number[]>) {
  for (const [name, figures] of Object.entries(expected)) {
    const found = [ours[name]].flat();
    expect(found, name).toHaveLength([figures].flat().length);
    for (const [i, figure] of [figures].flat().entries()) {
      expect(Math.abs((found[i] ?? Number.NaN) - figure), `${name}: ${found[i]} for ${figure}`).toBeLessThan(1e-8);
    }
  }
}
