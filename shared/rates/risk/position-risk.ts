// Each position's part in a book's risk.
import { mean } from "../../math/statistics.ts";
import { getOrCreate } from "../../util/collections.ts";
import { withoutNegativeZero, type Years } from "../curves/units.ts";
import { linesOf, type PositionTerms } from "../portfolio/position-lines.ts";
import type { Notionals } from "../portfolio/positions.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { type Discount, sensitivitiesOf, valueOfLegs } from "../pricing/legs.ts";
import { assetLegs, ownLeg } from "./book-profit.ts";
import { dv01Of, type RiskInputs } from "./risk-figures.ts";

export interface PositionRisk extends PositionTerms {
  dv01: number;
  /** By the tenors of the report's `keyRates`. */
  keyRateDv01: readonly number[];
  /** Its share of the book's, in proportion to its share of the expected shortfall. It is negative for a hedge. */
  valueAtRisk: number | null;
  /** Its mean loss in the scenarios that make the book's. */
  expectedShortfall: number | null;
}

export function positionRisks(inputs: RiskInputs, held: Notionals, hedgeValue: number): PositionRisk[] {
  const { book, day, simulation, measure } = inputs;
  const bookLegs = [ownLeg(book, day), ...assetLegs(day, held)];
  const tail = simulation.tailRisk(bookLegs, sensitivitiesOf(bookLegs, day.curve), measure);
  const worstDiscounts = tail?.worstCurves.map(rememberedDiscount) ?? [];

  return Array.from(linesOf(book, day, held, hedgeValue), ({ terms, legs }) => {
    const { presentValue, moneyDuration, exposure } = sensitivitiesOf(legs, day.curve);
    const shortfall = presentValue - mean(worstDiscounts.map((discount) => valueOfLegs(legs, discount)));
    const share = tail?.expectedShortfall ? shortfall / tail.expectedShortfall : 0;
    return {
      ...terms,
      dv01: dv01Of(moneyDuration),
      keyRateDv01: exposure.map(dv01Of),
      valueAtRisk: tail && withoutNegativeZero(share * tail.valueAtRisk),
      expectedShortfall: tail && withoutNegativeZero(share * tail.expectedShortfall),
    };
  });
}

/** Many positions pay on the same days. */
function rememberedDiscount(curve: DiscountCurve): Discount {
  const known = new Map<Years, number>();
  return (tenor) => getOrCreate(known, tenor, () => curve.discountFactor(tenor));
}
