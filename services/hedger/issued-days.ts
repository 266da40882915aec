// After a correction or a change of the book, the days that have a hedge are passed again. No hedge is issued twice.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { MarketDay } from "../../shared/pipeline/queries/book-market.ts";
import { hedgeNotionalsOf, termsAmong } from "../../shared/rates/hedging/statement.ts";
import { reversed, withChanges } from "../../shared/rates/portfolio/positions.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { replaceLatestRisk } from "./latest-risk.ts";
import { takeoverOf } from "./new-holdings.ts";
import type { ClosePositions } from "./risk-ledger.ts";

/** Counts the hedge's gains again, on the corrected curves, and renews the last day's report. */
export async function passAgain(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { hasHedge, issued, goLive, ledger } = transaction;
  if (transaction.lacksBaselines) tradeBaselines(transaction, day);
  if (day.date === issued) return passLastDayAgain(transaction, input, day);
  if (!hasHedge || day.date < goLive) return;

  const hedge = await transaction.hedgeOnOrBefore(day.date);
  // The account opens with the first hedge that has a report. Those of the first release have none.
  if (hedge && hedge.report !== undefined) ledger.settle(day, positionsOn(day, hedge));
}

async function passLastDayAgain(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { hasHedge, ledger } = transaction;
  const hedge = await transaction.hedgeOnOrBefore(day.date);
  if (!hedge) return;
  const positions = hasHedge ? positionsOn(day, hedge) : watchedPositions(transaction, hedge);
  const period = ledger.settle(day, positions);
  const afterList = { notionals: positions.traded, value: period.closing - positions.cost, isPending: true };
  const takeover = hasHedge ? await takeoverOf(transaction, hedge, afterList) : undefined;
  const renewed = ledger.reportAgain(day, period, positions, {
    isCorrected: input.observation !== hedge.observation,
    takeover,
  });
  if (renewed) await replaceLatestRisk(transaction, renewed);
}

/** A hedge records the book's own positions only, so the baselines make their trades again. */
function tradeBaselines({ book, goLive, baselines }: HedgerTransaction, day: RiskDay): void {
  if (book.dated && day.date < goLive) return;
  for (const baseline of baselines) baseline.rebalance(day);
}

function watchedPositions({ portfolio }: HedgerTransaction, { live }: HedgeMessage): ClosePositions {
  return { held: portfolio.notionals, traded: portfolio.notionals, cost: 0, isLive: live };
}

/** `hedge` is the day's own, or the last before a day that a correction has added. */
function positionsOn(day: RiskDay, hedge: HedgeMessage): ClosePositions {
  const { date, positions, trades, cost, live: isLive, fillEffect: fills } = hedge;
  for (const terms of termsAmong([...positions, ...trades])) day.instruments.universe.remember(terms);
  const traded = hedgeNotionalsOf(positions);
  if (date !== day.date) return { held: traded, traded, cost: 0, isLive };
  return {
    held: withChanges(traded, reversed(trades)),
    traded,
    cost,
    isLive,
    fills,
  };
}
