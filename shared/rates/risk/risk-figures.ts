// One column of a risk report: a book with some positions, in money.
import { weightedSum } from "../../math/least-squares.ts";
import { keepTenors } from "../curves/curve.ts";
import { withoutNegativeZero, type Years } from "../curves/units.ts";
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { type Leg, type Sensitivities, sensitivitiesOf } from "../pricing/legs.ts";
import { quoteJacobian } from "../pricing/quote-space.ts";
import { ownLeg, ownValue } from "./book-profit.ts";
import { changeUnder, type Scenario } from "./scenarios.ts";
import type { HistoricalSimulation, RiskMeasure } from "./value-at-risk.ts";

export interface KeyRate {
  /** In years. */
  tenor: Years;
  /** The change in value if this continuous zero rate alone rises by 1 bp. */
  dv01: number;
  /** The same for this quote, where the curve is quoted as par yields or swap rates. Otherwise it equals `dv01`. */
  quoteDv01: number;
}

/** Money is in the book's currency. Sensitivities are derivatives, scaled to their stated move. */
export interface RiskFigures {
  /** Assets less liabilities, with accrued interest. */
  value: number;
  /** The change in value if all continuous zero rates rise by 1 bp. It is negative for a long bond. */
  dv01: number;
  /** What a parallel move of 100 bp, up or down, adds to the change that the DV01 gives. */
  convexity: number;
  keyRates: readonly KeyRate[];
  /** The share of the liabilities' DV01 that the assets offset. Null without liabilities. */
  hedgeRatio: number | null;
  /** Assets over liabilities. Null without liabilities, or where the book states no holdings. */
  fundingRatio: number | null;
  /** A positive loss. Null while the history is too short. */
  valueAtRisk: number | null;
  /** The mean of the losses beyond the value at risk. */
  expectedShortfall: number | null;
  /** Changes in value. One is null where there is no curve of its dates. */
  scenarios: readonly { name: string; change: number | null }[];
}

/** What stands against the book's own cash flows. */
export interface Assets {
  readonly legs: readonly Leg[];
  readonly value: number;
  /** False where the value is only that of a hedge, and says nothing of how the book is funded. */
  readonly areStated: boolean;
}

export interface RiskInputs {
  readonly book: Book;
  readonly day: MarkedBook;
  readonly simulation: HistoricalSimulation;
  readonly measure: RiskMeasure;
  readonly scenarios: readonly Scenario[];
}

export const dv01Of = (moneyDuration: number): number => withoutNegativeZero(-moneyDuration / 1e4);

/** Gives a day's figures for any assets. */
export function riskFiguresOn({
  book,
  day,
  simulation,
  measure,
  scenarios,
}: RiskInputs): (assets: Assets) => RiskFigures {
  const { curve } = day;
  const own = ownLeg(book, day);
  const ownDuration = sensitivitiesOf([own], curve).moneyDuration;
  const owed = -ownValue(book, day);
  const keyRatesOf = keyRateReader(day);

  return (assets) => {
    const legs = [own, ...assets.legs];
    const net = sensitivitiesOf(legs, curve);
    const tail = simulation.tailRisk(legs, net, measure);
    return {
      value: assets.value - owed,
      dv01: dv01Of(net.moneyDuration),
      convexity: withoutNegativeZero(net.moneyConvexity / 2 / 1e4),
      keyRates: keyRatesOf(net),
      hedgeRatio: ownDuration === 0 ? null : 1 - net.moneyDuration / ownDuration,
      fundingRatio: assets.areStated && owed > 0 ? assets.value / owed : null,
      valueAtRisk: tail?.valueAtRisk ?? null,
      expectedShortfall: tail?.expectedShortfall ?? null,
      scenarios: scenarios.map(({ name, shift }) => ({ name, change: shift && changeUnder(shift, legs, curve) })),
    };
  };
}

function keyRateReader({ curve }: MarkedBook): (net: Sensitivities) => KeyRate[] {
  const { keyTenors } = curve;
  const jacobian = quoteJacobian(keepTenors(curve.quotes, (tenor) => keyTenors.includes(tenor)));
  return ({ exposure }) => {
    const toQuotes = weightedSum(exposure, jacobian);
    return keyTenors.map((tenor, k) => ({ tenor, dv01: dv01Of(exposure[k]!), quoteDv01: dv01Of(toQuotes[k]!) }));
  };
}
