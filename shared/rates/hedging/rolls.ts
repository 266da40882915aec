import { isDueToRoll } from "../instruments/futures-series.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { type Holding, type Notionals, wholeFace } from "../portfolio/positions.ts";
import { isLocked } from "./mandate-rules.ts";
import type { HedgedBook } from "./policy.ts";

export function mustRoll({ dated }: MarkedInstrument, day: MarkedBook): boolean {
  const security = dated?.terms.security;
  return security?.type === "future" && isDueToRoll(security.delivery, day.instruments.day.today);
}

/**
 * Closes each future that nears its delivery, and opens the next of its series with the same DV01. A series that is
 * retired has no next one.
 */
export function rollsOf(book: HedgedBook, day: MarkedBook, held: Notionals): Holding[] {
  const instruments = day.instruments.offeredAnd(held);
  const due = instruments.filter((contract) => mustRoll(contract, day));
  return due.flatMap((contract) => {
    const face = wholeFace(day, held, contract.id);
    if (face === 0 || isLocked(book, contract)) return [];
    const closing = { instrument: contract.id, face: -face };
    const next = instruments.find(({ group, isEligible }) => group === contract.group && isEligible);
    if (!next) return [closing];
    const { lot = 1 } = next.trading;
    const lots = Math.round((face * contract.perUnit.moneyDuration) / next.perUnit.moneyDuration / lot);
    return [closing, { instrument: next.id, face: lots * lot }];
  });
}
