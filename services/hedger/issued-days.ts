// After a correction or a change of the book, the days that have a hedge are passed again. No hedge is issued twice.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { MarketDay } from "../../shared/pipeline/queries/book-market.ts";
import { notionalOf, notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { replaceLatestRisk } from "./latest-risk.ts";
import type { ClosePositions } from "./risk-ledger.ts";

/** Counts the hedge's gains again, on the corrected curves, and renews the last day's report. */
export async function passAgain(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { book, issued, goLive, ledger } = transaction;
  if (day.date === issued) return passLastDayAgain(transaction, input, day);
  if (book.isWatched || day.date < goLive) return;

  const hedge = await transaction.hedgeOnOrBefore(day.date);
  // The account opens with the first hedge that has a report. Those of the first release have none.
  if (hedge && hedge.report !== undefined) ledger.settle(day, positionsOn(day, hedge));
}

async function passLastDayAgain(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { book, ledger } = transaction;
  restoreBaselines(transaction, day);
  const hedge = await transaction.hedgeOnOrBefore(day.date);
  if (!hedge) return;
  const positions = book.isWatched ? watchedPositions(transaction, hedge) : positionsOn(day, hedge);
  const renewed = ledger.reportAgain(day, positions, { isCorrected: input.observation !== hedge.observation });
  if (renewed) await replaceLatestRisk(transaction, renewed);
}

/** A store that was restored from the topics has the book's own positions only. The baselines take theirs anew. */
function restoreBaselines({ baselines }: HedgerTransaction, day: RiskDay): void {
  for (const baseline of baselines) {
    if (baseline.notionals.size === 0) baseline.rebalance(day);
  }
}

function watchedPositions({ portfolio }: HedgerTransaction, { live }: HedgeMessage): ClosePositions {
  return { held: portfolio.notionals, traded: portfolio.notionals, cost: 0, isLive: live };
}

/** `hedge` is the day's own, or the last before a day that a correction has added. */
function positionsOn(day: RiskDay, { date, positions, trades, cost, live, fillEffect }: HedgeMessage): ClosePositions {
  const traded = notionalsOf(positions);
  if (date !== day.date) return { held: traded, traded, cost: 0, isLive: live };

  const held = new Map(traded);
  for (const { instrument, face } of trades) held.set(instrument, notionalOf(held, instrument) - face);
  return { held, traded, cost, isLive: live, fills: fillEffect };
}
