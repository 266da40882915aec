// What fills change in a book's positions and money, against the trades that they replace.
import { total } from "../../shared/math/statistics.ts";
import type { Fill, HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { marketDaysOf } from "../../shared/pipeline/queries/book-market.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { filledTrade } from "../../shared/rates/hedging/filled-trade.ts";
import { costOf, type Trade } from "../../shared/rates/hedging/rebalancing.ts";
import { termsAmong } from "../../shared/rates/hedging/statement.ts";
import { BookValuer, type MarkedDay } from "../../shared/rates/portfolio/book-valuer.ts";
import { type Holding, reversed } from "../../shared/rates/portfolio/positions.ts";
import { SHORT_RATE_DAYS } from "../../shared/rates/pricing/short-rates.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import { revaluationOf } from "../../shared/rates/risk/revaluation.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

/** Newly counted fills of one hedge. */
export interface FilledHedge {
  readonly date: IsoDate;
  readonly hedge: HedgeMessage | undefined;
  readonly fills: readonly Fill[];
  /** Its trades, if they are to be taken back now. */
  readonly replaced: readonly Trade[];
}

/** `lastClose` is the last day whose profit has been reported without these fills. */
export async function fillEffectOf(
  transaction: HedgerTransaction,
  { date, hedge, fills, replaced }: FilledHedge,
  lastClose: IsoDate,
): Promise<FillEffect & { readonly changes: readonly Holding[] }> {
  if (fills.length === 0 && date === lastClose)
    return { changes: reversed(replaced), cost: -costOf(replaced), earlierGain: 0 };
  const closes = await closesBetween(transaction, hedge, date, lastClose);
  const traded = fills.map((fill) => filledTrade(transaction.book, closes[0]?.today, fill));
  for (const terms of termsAmong([...replaced, ...traded])) transaction.valuer.universe.remember(terms);

  const changes = [...reversed(replaced), ...traded];
  const dailyGains = closes.slice(1).map((close) => gainOf(changes, close));
  return { changes, cost: total(traded.map(({ cost }) => cost)) - costOf(replaced), earlierGain: total(dailyGains) };
}

async function closesBetween(
  { book, source, securities }: HedgerTransaction,
  hedge: HedgeMessage | undefined,
  from: IsoDate,
  to: IsoDate,
): Promise<MarkedDay[]> {
  const held = termsAmong([...(hedge?.positions ?? []), ...(hedge?.trades ?? [])]);
  // A swap's running period needs the short rates since its start.
  const first = held.length > 0 ? addDays(from, -SHORT_RATE_DAYS) : from;
  const screened = await days.range(source.store, source.curve, { from: first, to });
  const markets = screened.length > 0 ? await marketDaysOf(source, screened) : [];
  const valuer = new BookValuer(book, from, securities, undefined, held);
  return markets.map(({ market }) => valuer.advance(market)).filter(({ today }) => today.date >= from);
}

/** Over cash, since the close before. */
function gainOf(changes: readonly Holding[], { today, previous }: MarkedDay): number {
  if (!previous) return 0;
  const revaluation = revaluationOf(previous, today);
  const gains = changes.map(({ instrument, face }) => face * (revaluation.instrument(instrument)?.excessGain ?? 0));
  return total(gains.filter(Number.isFinite));
}
