// What fills change in a book's positions and money, against the trades that they replace.
import { total } from "../../shared/math/statistics.ts";
import type { Fill, HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { type Execution, filledTrade } from "../../shared/rates/hedging/filled-trade.ts";
import { costOf, type Trade } from "../../shared/rates/hedging/rebalancing.ts";
import { termsAmong } from "../../shared/rates/hedging/statement.ts";
import { identified, matchPositions } from "../../shared/rates/portfolio/position-matching.ts";
import { type Holding, reversed } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import { isDealtAfter } from "./booked-trades.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { rowsOf, statedFaceAt } from "./new-holdings.ts";
import { closesBetween, excessGainOver } from "./past-closes.ts";

/** Newly counted fills of one hedge. */
export interface FilledHedge {
  readonly date: IsoDate;
  readonly hedge: HedgeMessage | undefined;
  readonly fills: readonly Fill[];
  /** Its trades, if they are to be taken back now. */
  readonly replaced: readonly Trade[];
}

/** `last` is of the last day whose profit has been reported without these fills. */
export async function fillEffectOf(
  transaction: HedgerTransaction,
  { date, hedge, fills, replaced }: FilledHedge,
  last: HedgeMessage | undefined,
): Promise<FillEffect & { readonly changes: readonly Holding[] }> {
  const lastClose = last?.date ?? date;
  const needsCloses = fills.length > 0 || date < lastClose;
  const closes = needsCloses ? await closesBetween(transaction, hedge ? [hedge] : [], date, lastClose) : [];
  const dealt = fills.map((fill) => ({
    ...filledTrade(transaction.book, closes[0]?.today, fill, hedge?.date),
    tradeDate: fill.tradeDate,
  }));
  const isNews = (trade: Dealt) => !(hedge && last && isInHoldings(transaction, trade, hedge, last));
  const traded = dealt.filter(isNews);
  const takenBack = replaced.filter(isNews);
  // A position that the list closed may come back.
  for (const terms of termsAmong([...takenBack, ...traded])) transaction.valuer.universe.remember(terms);

  const changes = [...reversed(takenBack), ...traded];
  const cost = total(traded.map((trade) => trade.cost)) - costOf(takenBack);
  return { changes, cost, earlierGain: excessGainOver(closes, changes) };
}

type Dealt = Pick<Trade, "instrument" | "face" | "terms"> & Pick<Execution, "tradeDate">;

/** A custodian's file may come before the broker's. Once it has taken over, a trade that it lists changes nothing. */
function isInHoldings({ book }: HedgerTransaction, trade: Dealt, list: HedgeMessage, last: HedgeMessage): boolean {
  const taken = last.holdings;
  if (!book.securities || !trade.terms || !taken || taken.id === list.holdings?.id) return false;
  if (isDealtAfter(taken.date, list.date, trade)) return false;
  const statedThen = statedFaceAt(list, trade.instrument) ?? 0;
  const own = identified(trade.terms.security, statedThen || trade.face);
  const stated = matchPositions([own], rowsOf(book.securities)).get(own.id)?.face ?? 0;
  return stated !== statedThen;
}
