// A book at one close, reduced to what any shift of the curve can revalue.
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { Notionals } from "../portfolio/positions.ts";
import { type Leg, mergedLegs, valueOfLegs } from "../pricing/legs.ts";
import { assetLegs, ownLeg } from "./book-profit.ts";
import { shiftFactor } from "./scenarios.ts";
import type { Shift } from "./stress.ts";

/** The legs' amounts are discounted already. */
export interface Exposure {
  readonly liabilities: readonly Leg[];
  /** Both of these include the liabilities. */
  readonly held: readonly Leg[];
  readonly proposed: readonly Leg[] | null;
}

/** Changes in value, in the three columns of a report. */
export interface ScenarioResult {
  name: string;
  liabilities: number;
  held: number;
  proposed: number | null;
}

export function exposureOf(book: Book, day: MarkedBook, held: Notionals, proposed: Notionals | undefined): Exposure {
  const { curve } = day;
  const discounted = (assets: readonly Leg[]) =>
    mergedLegs([ownLeg(book, day), ...assets]).map(({ start, tenors, amounts }) => {
      const growth = 1 / curve.discountFactor(start);
      return { start, tenors, amounts: amounts.map((amount, i) => amount * curve.discountFactor(tenors[i]!) * growth) };
    });
  return {
    liabilities: discounted([]),
    held: discounted(assetLegs(day, held)),
    proposed: proposed ? discounted(assetLegs(day, proposed)) : null,
  };
}

export function changeOfDiscounted(legs: readonly Leg[], shift: Shift): number {
  return valueOfLegs(legs, (tenor) => shiftFactor(shift, tenor)) - valueOfLegs(legs, () => 1);
}

export function scenarioResultOf(exposure: Exposure, name: string, shift: Shift): ScenarioResult {
  return {
    name,
    liabilities: changeOfDiscounted(exposure.liabilities, shift),
    held: changeOfDiscounted(exposure.held, shift),
    proposed: exposure.proposed && changeOfDiscounted(exposure.proposed, shift),
  };
}
