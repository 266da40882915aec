// What fills change in a book's positions and money, against the trades that they replace.
import { total } from "../../shared/math/statistics.ts";
import type { Fill, HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { filledTrade } from "../../shared/rates/hedging/filled-trade.ts";
import { costOf, type Trade } from "../../shared/rates/hedging/rebalancing.ts";
import { termsAmong } from "../../shared/rates/hedging/statement.ts";
import { type Holding, reversed } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { closesBetween, excessGainOver } from "./past-closes.ts";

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
  const needsCloses = fills.length > 0 || date < lastClose;
  const closes = needsCloses ? await closesBetween(transaction, hedge ? [hedge] : [], date, lastClose) : [];
  const traded = fills.map((fill) => filledTrade(transaction.book, closes[0]?.today, fill));
  // A position that the list closed may come back.
  for (const terms of termsAmong([...replaced, ...traded])) transaction.valuer.universe.remember(terms);

  const changes = [...reversed(replaced), ...traded];
  const cost = total(traded.map((trade) => trade.cost)) - costOf(replaced);
  return { changes, cost, earlierGain: excessGainOver(closes, changes) };
}
