// Fills say what was really traded. Each is recorded when it arrives, and counted by the next live hedge.

import type { Fill, HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { bookChanges, isBeforeRemoval, LATEST_CHANGE, savedBookOf } from "../../shared/pipeline/store/book-tables.ts";
import {
  bookKey,
  bookPrefix,
  fillKey,
  fills,
  fillsOfList,
  hedgerWriter,
  newFills,
  type StoredFill,
  voidHedges,
} from "../../shared/pipeline/store/hedge-tables.ts";
import { type Change, OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { openShares } from "../../shared/rates/hedging/filled-trade.ts";
import { type Holding, withChanges } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import { getOrCreate, groupBy } from "../../shared/util/collections.ts";
import type { BookHead } from "./book-head.ts";
import { type FilledHedge, fillEffectOf } from "./fill-effect.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

/** It is committed through its book's head, so that it never crosses with a hedge being issued. False without a book. */
export async function recordFill(context: ServiceContext, fill: Fill): Promise<boolean> {
  let hasBook = false;
  await new OutboxWriter<BookHead>(context, hedgerWriter(fill.book)).update(fill.curve, async (head) => {
    const saved = await savedBookOf(context.store, fill.curve, fill.book);
    const isRemoved = saved?.revision === null && !head?.issued;
    hasBook = head !== undefined && !isRemoved;
    if (!head || isRemoved || isBeforeRemoval(saved, fill)) return undefined;
    return storeFill(new Transaction(context.store, fill.curve), fill, head);
  });
  return hasBook;
}

/** A fill that is delivered again changes nothing. */
async function storeFill(transaction: Transaction, fill: Fill, head: BookHead): Promise<Change<BookHead> | undefined> {
  const key = fillKey(fill);
  const recorded = await transaction.getMany(fills, [key, fillKey({ ...fill, voidList: "any" })]);
  if (recorded.size > 0) return undefined;
  transaction.put(fills, key, fill);
  transaction.put(newFills, key, fill);
  transaction.put(bookChanges, LATEST_CHANGE, `${fill.id} ${fill.at}`);
  return transaction.toChange(head);
}

export function removeFills(transaction: Transaction, removed: readonly StoredFill[]): void {
  for (const fill of removed) {
    for (const table of [fills, newFills]) transaction.remove(table, fillKey(fill));
  }
}

export interface CountedFills {
  readonly ids: readonly string[];
  readonly effect: FillEffect;
  readonly changes: readonly Holding[];
}

/**
 * Moves the book's positions by the fills that no hedge has counted yet, if there are any. A hedge's trades count as
 * done until its first fill arrives. They are then taken back, and only its fills count. Where `last` awaits fills,
 * its trades are taken back in any case.
 */
export async function countFills(
  transaction: HedgerTransaction,
  last: HedgeMessage | undefined,
): Promise<CountedFills | undefined> {
  const { book, portfolio } = transaction;
  const uncounted = await transaction.range(newFills, within(bookPrefix(book.id)));
  const lists = [
    ...(await filledLists(transaction, uncounted, last)),
    ...(await voidLists(transaction, uncounted, last)),
  ];
  if (lists.length === 0) return undefined;

  const effect = { cost: 0, earlierGain: 0 };
  const allChanges: Holding[] = [];
  for (const filled of lists) {
    const { changes, cost, earlierGain } = await fillEffectOf(transaction, filled, last);
    portfolio.notionals = withChanges(portfolio.notionals, changes);
    allChanges.push(...changes);
    effect.cost += cost;
    effect.earlierGain += earlierGain;
  }
  for (const fill of uncounted) transaction.remove(newFills, fillKey(fill));
  return { ids: uncounted.map(({ id }) => id), effect, changes: allChanges };
}

async function filledLists(transaction: HedgerTransaction, uncounted: readonly StoredFill[], last?: HedgeMessage) {
  const standing = uncounted.filter(({ voidList }) => !voidList);
  const byList = groupBy(standing, (fill) => fill.date);
  if (last?.awaitsFills && last.trades.length > 0) getOrCreate(byList, last.date, () => []);

  const lists: FilledHedge[] = [];
  for (const [date, uncountedOfHedge] of byList) {
    const allOfHedge = await transaction.range(fills, fillsOfList(transaction.book.id, date));
    const hedge = await transaction.hedgeOf(date);
    const stillCount = hedge?.awaitsFills ? date === last?.date : allOfHedge.length === uncountedOfHedge.length;
    lists.push({ date, hedge, fills: uncountedOfHedge, replaced: hedge && stillCount ? hedge.trades : [] });
  }
  return lists;
}

/** The fills of a void list replace no trades, and count as dealt at the last close that stands. */
async function voidLists(transaction: HedgerTransaction, uncounted: readonly StoredFill[], last?: HedgeMessage) {
  const lists: FilledHedge[] = [];
  for (const [id, ofList] of groupBy(uncounted, ({ voidList }) => voidList)) {
    const hedge = id && (await transaction.get(voidHedges, bookKey(transaction.book.id, id)));
    if (hedge) lists.push({ date: last?.date ?? hedge.date, hedge, fills: ofList, replaced: [] });
  }
  return lists;
}

/** Whether the last rebalancing is known not to have been carried out in full. It is then due again. */
export async function isUnfinished(transaction: HedgerTransaction, last: HedgeMessage | undefined): Promise<boolean> {
  // The first release's books wait for their next turn.
  if (!last?.rebalanced || last.trades.length === 0 || !(last.tradable || last.awaitsFills)) return false;
  const ofList = await transaction.range(fills, fillsOfList(last.book, last.date));
  if (ofList.length === 0) return last.awaitsFills === true;
  return openShares(last.trades, ofList).length > 0;
}
