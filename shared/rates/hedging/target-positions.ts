// A strategy's positions for a book without a mandate or dated instruments. What is held plays no part in them.

import { directionOf } from "../portfolio/book.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { heldInstruments, type Notionals, notionalOf } from "../portfolio/positions.ts";
import { durationOf } from "../pricing/valuation.ts";
import type { RiskDay } from "../risk/return-history.ts";
import type { HedgedBook } from "./policy.ts";
import type { QuadraticProgramme } from "./quadratic-programme.ts";
import { solveWeights } from "./solve.ts";
import { checkEnough } from "./strategies/strategy.ts";

export interface TargetInputs {
  readonly book: HedgedBook;
  readonly day: RiskDay;
  readonly held: Notionals;
  readonly leastInstruments: number;
  programme(instruments: readonly MarkedInstrument[]): QuadraticProgramme;
}

/** Those without a quote today, and those that are no longer among the book's instruments. */
export function untradable(day: RiskDay, held: Notionals): MarkedInstrument[] {
  const stays = (instrument: MarkedInstrument) => !instrument.isQuoted || !day.instruments.undated.includes(instrument);
  return heldInstruments(day, held).filter((instrument) => stays(instrument) && notionalOf(held, instrument.id) !== 0);
}

/** A position that cannot be traded stays as it is, and the others make up for it. Throws an InputError. */
export function targetPositions({ book, day, held, leastInstruments, programme }: TargetInputs): Notionals {
  const tradable = day.instruments.undated.filter(({ isQuoted, isEligible }) => isQuoted && isEligible);
  checkEnough(tradable, leastInstruments);
  const instruments = [...tradable, ...untradable(day, held)];
  const isFree = (i: number) => i < tradable.length;
  const valueOfUnitWeight = directionOf(book) * day.size;
  const heldWeight = ({ id, perUnit }: MarkedInstrument) =>
    (notionalOf(held, id) * perUnit.presentValue) / valueOfUnitWeight;

  const weights = solveWeights(programme(instruments), {
    durations: instruments.map(({ perUnit }) => durationOf(perUnit)),
    fixedWeights: instruments.map((instrument, i) => (isFree(i) ? null : heldWeight(instrument))),
    longOnly: book.longOnly,
    maxGross: book.maxGross,
  });

  const target = new Map<string, number>();
  for (const [i, instrument] of instruments.entries()) {
    const exact = (weights[i]! * valueOfUnitWeight) / instrument.perUnit.presentValue;
    const notional = isFree(i) ? roundToLots(book, exact, instrument) : notionalOf(held, instrument.id);
    if (notional !== 0) target.set(instrument.id, notional);
  }
  return target;
}

function roundToLots({ maxGross }: HedgedBook, notional: number, { trading: { lot } }: MarkedInstrument): number {
  if (!lot) return notional;
  // Under a cap, lots are rounded toward zero so that the cap still holds.
  const round = maxGross === undefined ? Math.round : Math.trunc;
  return round(notional / lot) * lot;
}
