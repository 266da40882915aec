// A book's closes of some past days, valued again for news that comes late.
import { total } from "../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { marketDaysOf } from "../../shared/pipeline/queries/book-market.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { termsOfHeld } from "../../shared/rates/hedging/hedge-portfolio.ts";
import { termsAmong } from "../../shared/rates/hedging/statement.ts";
import { BookValuer, type MarkedDay } from "../../shared/rates/portfolio/book-valuer.ts";
import type { Holding } from "../../shared/rates/portfolio/positions.ts";
import { SHORT_RATE_DAYS } from "../../shared/rates/pricing/short-rates.ts";
import { revaluationOf } from "../../shared/rates/risk/revaluation.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

/** They can value what the book holds now, and what these hedges held or traded. */
export async function closesBetween(
  { book, source, securities, valuer: current, portfolio }: HedgerTransaction,
  hedges: readonly HedgeMessage[],
  from: IsoDate,
  to: IsoDate,
): Promise<MarkedDay[]> {
  const rows = hedges.flatMap(({ positions, trades }) => [...positions, ...trades]);
  const held = [...termsOfHeld(current, portfolio.notionals), ...termsAmong(rows)];
  // A swap's running period needs the short rates since its start.
  const first = held.length > 0 ? addDays(from, -SHORT_RATE_DAYS) : from;
  const screened = await days.range(source.store, source.curve, { from: first, to });
  const markets = screened.length > 0 ? await marketDaysOf(source, screened) : [];
  const valuer = new BookValuer(book, from, securities, undefined, held);
  return markets.map(({ market }) => valuer.advance(market)).filter(({ today }) => today.date >= from);
}

/** Over cash, from the first of these closes to the last. */
export function excessGainOver(closes: readonly MarkedDay[], positions: readonly Holding[]): number {
  const gains = closes.slice(1).flatMap(({ today, previous }) => {
    const revaluation = previous && revaluationOf(previous, today);
    return positions.map(({ instrument, face }) => face * (revaluation?.instrument(instrument)?.excessGain ?? 0));
  });
  return total(gains.filter(Number.isFinite));
}
