// A custodian's new file lists what the hedge has traded. That must not count twice, as a holding and in the hedge.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { hedgeNotionalsOf } from "../../shared/rates/hedging/statement.ts";
import { identified, matchPositions, summedById } from "../../shared/rates/portfolio/position-matching.ts";
import { type Notionals, notionalOf, reversed, withChanges } from "../../shared/rates/portfolio/positions.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

interface Merged {
  readonly notionals: Notionals;
  /** The positions that the holdings have taken over. */
  readonly ids: readonly string[];
}

/**
 * The hedge's own positions beside holdings that have been replaced since `last` was issued. What the file does not
 * list stays in the hedge, since swaps and futures are often kept elsewhere.
 */
export async function mergeHoldings(
  transaction: HedgerTransaction,
  last: HedgeMessage,
  notionals: Notionals,
): Promise<Merged> {
  const { book, holdings, valuer } = transaction;
  if (!book.securities || !holdings || holdings.id === last.holdings?.id) return { notionals, ids: [] };
  const statedBefore = (id: string) => last.positions.find(({ instrument }) => instrument === id)?.stated ?? 0;
  const ours = [...notionals].flatMap(([id, face]) => {
    const security = valuer.universe.named(id)?.terms.security;
    return security ? identified(security, statedBefore(id) + face) : [];
  });
  const matches = matchPositions(ours, summedById(book.securities.specs.map((spec) => identified(spec))));
  const onFileDate = holdings.date > last.date ? notionals : await heldOn(transaction, holdings.date);

  const changes = ours.flatMap(({ id, face: whole }) => {
    const stated = matches.get(id)?.face ?? 0;
    // A face that has not changed says that the file knows nothing of the hedge's trades.
    if (stated === statedBefore(id)) return [];
    const taken = notionalOf(stated === whole ? notionals : onFileDate, id);
    return { instrument: id, face: -taken };
  });
  const taken = changes.filter(({ face }) => face !== 0);
  return { notionals: withChanges(notionals, taken), ids: taken.map(({ instrument }) => instrument) };
}

/** A list is traded after its close, so a file of that day does not have it yet. */
async function heldOn(transaction: HedgerTransaction, date: string): Promise<Notionals> {
  const hedge = await transaction.hedgeOnOrBefore(date);
  if (!hedge) return new Map();
  const traded = hedgeNotionalsOf(hedge.positions);
  return hedge.date === date ? withChanges(traded, reversed(hedge.trades)) : traded;
}
