// Faults that no later day is likely to cure, so that the book's settings must change.

import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { type Book, tradesFutures } from "../../shared/rates/portfolio/book.ts";
import { type Holding, holdingsIn, type Notionals } from "../../shared/rates/portfolio/positions.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";

export function settingsFault(book: Book, day: RiskDay, notionals: Notionals): string | null {
  return unquotedInstruments(day) ?? unknownHolding(book, day, notionals) ?? unvaluedHoldings(day);
}

/** To hedge the bare liability would then double what the holdings hedge already. */
function unvaluedHoldings({ securities }: RiskDay): string | null {
  if (!securities || securities.portfolio.securities.length > 0) return null;
  const [first] = securities.portfolio.leftOut;
  return first ? `None of its holdings can be valued. The first is ${first.id}: ${first.reason}. Mend the file.` : null;
}

/** A tenor that has had returns before is only missing today. */
function unquotedInstruments({ instruments, history }: RiskDay): string | null {
  const unquoted = instruments.undated.filter(
    ({ kind, tenor, isQuoted }) => kind !== "future" && !isQuoted && !history.covariance.tenors.includes(tenor),
  );
  if (unquoted.length === 0) return null;
  const labels = unquoted.map(({ tenor }) => tenorLabel(tenor)).join(", ");
  return `The curve does not quote ${labels}. Change the book's instruments.`;
}

/** The positions whose names mean nothing, so that they have no value. */
export function unknownHoldings(book: Book, { instruments }: RiskDay, notionals: Notionals): Holding[] {
  // With futures, a name that the day does not know may be a contract that has expired.
  if (tradesFutures(book)) return [];
  const isKnown = (id: string) => instruments.named(id) ?? instruments.universe.named(id);
  return holdingsIn(notionals).filter(({ instrument, face }) => face !== 0 && !isKnown(instrument));
}

function unknownHolding(book: Book, day: RiskDay, notionals: Notionals): string | null {
  const [unknown] = unknownHoldings(book, day, notionals);
  if (!unknown) return null;
  return `${unknown.instrument} is held, but is none of the book's instruments. Add it to them, or correct it in the holdings.`;
}
