// What a book's cash flows and its instruments gained between two closes: each is aged by the real time, and revalued.
import { total } from "../../math/statistics.ts";
import { getOrCreate } from "../../util/collections.ts";
import type { Years } from "../curves/units.ts";
import { yearsBetween } from "../dates/dates.ts";
import { agedFlows } from "../instruments/cash-flows.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import { cashGrowth, type MarkedBook } from "../portfolio/book-valuer.ts";
import { gainOfDated } from "../portfolio/dated-marks.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import type { Notionals } from "../portfolio/positions.ts";
import { discountOf, type Leg, legOfFlows, valueOfLegs } from "../pricing/legs.ts";
import type { Valuation } from "../pricing/valuation.ts";

interface Revalued {
  /** What is left today of the flows of the last close. */
  readonly leg: Leg;
  /** The change in value, and what was paid meanwhile. */
  readonly gain: number;
}

/** Per unit of notional. */
interface RevaluedInstrument extends Revalued {
  /** The gain less the interest on its value. */
  readonly excessGain: number;
  /** The part of the gain by which its own price parted from the curve. */
  readonly offCurve: number;
}

export interface Revaluation {
  readonly previous: MarkedBook;
  readonly years: Years;
  /** Of 1 of cash. */
  readonly interest: number;
  /** With the signs that its flows were given, and before any indexation. */
  readonly liability: Revalued;
  /** None for what had no price at the last close. */
  instrument(id: string): RevaluedInstrument | undefined;
}

export function revaluationOf(previous: MarkedBook, today: MarkedBook): Revaluation {
  const years = yearsBetween(previous.date, today.date);
  const interest = cashGrowth(previous, today.date) - 1;

  function revalued({ flows, presentValue }: Valuation): Revalued {
    const { left, paid } = agedFlows(flows, years);
    const leg = legOfFlows(left);
    return { leg, gain: valueOfLegs([leg], discountOf(today.curve)) + paid - presentValue };
  }

  function revaluedInstrument(before: MarkedInstrument): RevaluedInstrument {
    if (before.dated) {
      const { leg, gain, spreadGain } = gainOfDated(before.dated, previous.instruments.day, today.instruments.day);
      return { leg, gain, excessGain: gain - interest * before.value, offCurve: spreadGain };
    }
    const { leg, gain: fundedGain } = revalued(before.perUnit);
    const onCurve = fundedGain - interest * before.perUnit.presentValue;
    const excessGain = variationMargin(before, previous, today) ?? onCurve;
    // Swaps and futures cost nothing to enter, so their excess gain is all that they gain.
    const gain = before.kind === "bond" ? fundedGain : excessGain;
    return { leg, gain, excessGain, offCurve: excessGain - onCurve };
  }

  const known = new Map<string, RevaluedInstrument>();
  function instrument(id: string): RevaluedInstrument | undefined {
    const before = previous.instruments.named(id);
    return before && getOrCreate(known, id, () => revaluedInstrument(before));
  }
  return { previous, years, interest, liability: revalued(previous.liability), instrument };
}

/** A DI1 settles on its own price, against the last one grown at the short rate. Null without a price on both days. */
function variationMargin(before: MarkedInstrument, previous: MarkedBook, today: MarkedBook): number | null {
  const after = before.logPrice === null ? undefined : today.instruments.named(before.id);
  if (!after) return null;
  const growth = Math.exp(((before.tenor - after.tenor) * previous.zero.rates[0]!) / 100);
  return after.perUnit.presentValue - growth * before.perUnit.presentValue;
}

/** What the book, its securities and these positions gained together, over the interest on their net value. */
export function hedgeErrorOf(book: Book, today: MarkedBook, revaluation: Revaluation, notionals: Notionals): number {
  const { previous, interest, liability, instrument } = revaluation;
  const own = -directionOf(book) * (liability.gain - interest * previous.liability.presentValue);
  const securities = (today.securities?.gain ?? 0) - interest * (previous.securities?.value ?? 0);
  // What was no instrument of the book at the last close has no price, and gains nothing.
  const hedges = Array.from(notionals, ([id, notional]) => notional * (instrument(id)?.excessGain ?? 0));
  return own + securities + total(hedges);
}
