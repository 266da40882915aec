// A custodian's new file lists what the hedge has traded. That must not count twice, as a holding and in the hedge.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { hedgeNotionalsOf } from "../../shared/rates/hedging/statement.ts";
import { cashGrowth } from "../../shared/rates/portfolio/book-valuer.ts";
import { identified, matchPositions, summedById } from "../../shared/rates/portfolio/position-matching.ts";
import {
  fundedValue,
  type Holding,
  type Notionals,
  notionalOf,
  reversed,
  withChanges,
} from "../../shared/rates/portfolio/positions.ts";
import type { Takeover } from "../../shared/rates/risk/hedge-account.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { closesBetween, excessGainOver } from "./past-closes.ts";

/**
 * None unless the holdings have been replaced since `last` was issued, and list some of these positions. What the file
 * does not list stays in the hedge, since swaps and futures are often kept elsewhere. So do later trades.
 * `valueAfterTrades` is the hedge's at the last close, net of their cost.
 */
export async function takeoverOf(
  transaction: HedgerTransaction,
  last: HedgeMessage,
  notionals: Notionals,
  valueAfterTrades: number,
): Promise<Takeover | undefined> {
  const { book, holdings, valuer } = transaction;
  if (!book.securities || !holdings || holdings.id === last.holdings?.id) return undefined;
  const statedBefore = (id: string) => last.positions.find(({ instrument }) => instrument === id)?.stated ?? 0;
  const then = (await transaction.hedgeOnOrBefore(holdings.date)) ?? last;
  const heldThen = holdings.date > last.date ? notionals : heldOn(then, holdings.date);
  const ours = [...new Set([...notionals.keys(), ...heldThen.keys()])].flatMap((id) => {
    const { terms } =
      valuer.universe.named(id) ?? [...then.positions, ...then.trades].find((row) => row.instrument === id) ?? {};
    if (terms) valuer.universe.remember(terms);
    return terms ? identified(terms.security, statedBefore(id) + notionalOf(notionals, id)) : [];
  });
  const matches = matchPositions(ours, summedById(book.securities.specs.map((spec) => identified(spec))));

  const positions = ours.flatMap(({ id, face: whole }) => {
    const stated = matches.get(id)?.face ?? 0;
    // A face that has not changed says that the file knows nothing of the hedge's trades.
    if (stated === statedBefore(id)) return [];
    const face = notionalOf(stated === whole ? notionals : heldThen, id);
    return face === 0 ? [] : { instrument: id, face };
  });
  if (positions.length === 0) return undefined;

  const kept = new Map([...heldThen].filter(([id]) => !positions.some(({ instrument }) => instrument === id)));
  return {
    positions,
    value: await valueTaken(transaction, { last, then, positions, kept, valueAfterTrades }, holdings.date),
  };
}

/** A list is traded after its close, so a file of that day does not have it yet. */
function heldOn(hedge: HedgeMessage, date: IsoDate): Notionals {
  const traded = hedgeNotionalsOf(hedge.positions);
  if (hedge.date > date) return new Map();
  return hedge.date === date ? withChanges(traded, reversed(hedge.trades)) : traded;
}

interface Split {
  readonly last: HedgeMessage;
  /** The last hedge up to the file's date. */
  readonly then: HedgeMessage;
  readonly positions: readonly Holding[];
  /** The hedge's other positions on that date. */
  readonly kept: Notionals;
  readonly valueAfterTrades: number;
}

/** On the file's date the hedge is left with the value of what it keeps, and no cash. */
async function valueTaken(
  transaction: HedgerTransaction,
  { last, then, positions, kept, valueAfterTrades }: Split,
  date: IsoDate,
): Promise<number> {
  const isAhead = date > last.date;
  const closes = await closesBetween(transaction, [then, last], then.date, isAhead ? date : last.date);
  const first = closes[0]?.today;
  const final = closes.at(-1)?.today;
  if (!first || !final) return 0;
  const growth = closes.reduce(
    (product, { previous, today }) =>
      previous && today !== first ? product * cashGrowth(previous, today.date) : product,
    1,
  );
  if (!isAhead) {
    const valueThen = (transaction.ledger.account?.valueAtHoldings ?? 0) - fundedValue(first, kept);
    return valueThen * growth + excessGainOver(closes, positions);
  }
  const keptPositions = Array.from(kept, ([instrument, face]) => ({ instrument, face }));
  const keptValue = (fundedValue(final, kept) - excessGainOver(closes, keptPositions)) / growth;
  return valueAfterTrades - keptValue;
}
