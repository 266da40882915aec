// Fills say what was really traded. Each is recorded when it arrives, and counted by the next live hedge.

import type { Fill } from "../../shared/messages/hedge-messages.ts";
import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import type { Refusal } from "../../shared/pipeline/consumer/dead-letters.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  bookKey,
  bookPrefix,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  newFills,
} from "../../shared/pipeline/store/hedge-tables.ts";
import { type Change, OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { notionalOf } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import { groupBy } from "../../shared/util/collections.ts";
import type { BookHead } from "./book-head.ts";
import { fillEffectOf } from "./fill-effect.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

/** A fill is committed through its book's head, so that it never crosses with a hedge being issued. */
export async function recordFills(
  context: ServiceContext,
  curve: string,
  received: readonly Received<Fill>[],
): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  for (const { message: fill, delivery } of received) {
    const writer = new OutboxWriter<BookHead>(context, hedgerWriter(fill.book));
    await writer.update(curve, (head) => {
      if (head) return storeFill(new Transaction(context.store, curve), fill, head);
      refusals.push({ delivery, reason: `Curve "${curve}" has no book "${fill.book}".` });
      return undefined;
    });
  }
  return refusals;
}

/** A fill that is delivered again changes nothing. */
async function storeFill(transaction: Transaction, fill: Fill, head: BookHead): Promise<Change<BookHead> | undefined> {
  const key = fillKey(fill);
  if (await transaction.get(fills, key)) return undefined;
  transaction.put(fills, key, fill);
  transaction.put(newFills, key, fill);
  return transaction.toChange(head);
}

export interface CountedFills {
  readonly ids: readonly string[];
  readonly effect: FillEffect;
}

/**
 * Moves the book's positions by the fills that no hedge has counted yet, if there are any. A hedge's trades count as
 * done until its first fill arrives. They are then taken back, and only its fills count.
 */
export async function countFills(transaction: HedgerTransaction): Promise<CountedFills | undefined> {
  const { book, portfolio, source, issued } = transaction;
  const uncounted = await transaction.range(newFills, within(bookPrefix(book.id)));
  if (uncounted.length === 0) return undefined;
  const effect = { cost: 0, earlierGain: 0 };
  const notionals = new Map(portfolio.notionals);
  const add = (instrument: string, face: number) => notionals.set(instrument, notionalOf(notionals, instrument) + face);

  for (const [date, uncountedOfHedge] of groupBy(uncounted, (fill) => fill.date)) {
    const allOfHedge = await transaction.range(fills, within(bookKey(book.id, `${date}/`)));
    const hedge = await transaction.get(hedges, bookKey(book.id, date));
    const areItsFirstFills = allOfHedge.length === uncountedOfHedge.length;
    const replaced = hedge && areItsFirstFills ? hedge.trades : [];
    for (const trade of replaced) add(trade.instrument, -trade.face);

    const filled = { date, fills: uncountedOfHedge, replaced };
    const { cost, earlierGain } = await fillEffectOf(source, book, filled, issued ?? date);
    effect.cost += cost;
    effect.earlierGain += earlierGain;
  }
  for (const fill of uncounted) {
    add(fill.instrument, fill.face);
    transaction.remove(newFills, fillKey(fill));
  }

  portfolio.notionals = notionals;
  return { ids: uncounted.map(({ id }) => id), effect };
}
