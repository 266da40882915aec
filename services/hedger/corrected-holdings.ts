// `holdings` is read once, at go-live. A misspelt name in it stops the book, so its correction must be read too.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { bookPrefix, hedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { fundedValue, holdingsIn, notionalsOf, reversed, withChanges } from "../../shared/rates/portfolio/positions.ts";
import type { Takeover } from "../../shared/rates/risk/hedge-account.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { unknownHoldings } from "./settings-fault.ts";

/** Puts the corrected holdings in the place of the misspelt ones, and keeps any fills. Gives what has left the hedge. */
export async function correctHoldings(
  transaction: HedgerTransaction,
  day: RiskDay,
  last: HedgeMessage,
): Promise<Takeover | undefined> {
  const { book, portfolio } = transaction;
  if (!last.fault) return undefined;
  const stated = book.holdings ?? [];
  const opening = notionalsOf(last.settings?.holdings ?? holdingsIn(portfolio.notionals));
  const isCorrected = (id: string) => opening.has(id) && !stated.some(({ instrument }) => instrument === id);
  if (!unknownHoldings(book, day, portfolio.notionals).some(({ instrument }) => isCorrected(instrument))) {
    return undefined;
  }

  // Without a record, the positions are the opening ones only if the book has never traded.
  if (!last.settings && (await hasTraded(transaction))) return undefined;

  const excess = withChanges(opening, reversed(stated));
  const positions = holdingsIn(excess);
  portfolio.notionals = withChanges(portfolio.notionals, reversed(positions));
  return { positions, value: fundedValue(day.revaluation?.previous ?? day, excess) };
}

async function hasTraded(transaction: HedgerTransaction): Promise<boolean> {
  const { book, goLive } = transaction;
  const live = await transaction.range(hedges, within(bookPrefix(book.id), { from: goLive }));
  return live.some(({ rebalanced }) => rebalanced);
}
