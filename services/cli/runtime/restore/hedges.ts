// Hedges and fills. Each book holds the positions of its last hedge, and the hedger estimates its risk again.

import { type Fill, fillSchema, type HedgeMessage, hedgeSchema } from "../../../../shared/messages/hedge-messages.ts";
import type { Store } from "../../../../shared/pipeline/ports/ports.ts";
import { withdrawnDays } from "../../../../shared/pipeline/store/curve-tables.ts";
import {
  bookKey,
  bookPrefix,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  latestHedge,
  newFills,
  storedBooks,
  voidHedges,
} from "../../../../shared/pipeline/store/hedge-tables.ts";
import { curveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../../../shared/pipeline/store/table.ts";
import type { Transaction } from "../../../../shared/pipeline/store/transaction.ts";
import { firstOf, groupBy } from "../../../../shared/util/collections.ts";
import type { BookHead } from "../../../hedger/book-head.ts";
import { headWithoutHedge, standingHead } from "../../../hedger/standing-head.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

export async function restoreHedges(restore: TopicRestore): Promise<void> {
  const { store } = restore.context;
  await restore.replay("hedges", async (curve, batch) => {
    for (const [book, issued] of groupBy(messagesOf(hedgeSchema, batch), (hedge) => hedge.book)) {
      await restore.write<BookHead>(curve, hedgerWriter(book), async (transaction) => {
        await storeHedges(transaction, issued);
        return headWithoutHedge(firstOf(issued).goLive);
      });
    }
  });

  for (const curve of await store.scopes()) {
    for (const book of await storedBooks(store, curve)) {
      const sent = restore.actionsOf<Fill>(curve, fillSchema).filter((fill) => fill.book === book);
      await restore.write<BookHead>(curve, hedgerWriter(book), async (transaction, head) => {
        await storeFills(transaction, book, sent);
        // A head with a hedge is a snapshot's, and nothing was issued after that.
        return head?.issued ? head : finalHead(store, curve, book, head);
      });
    }
  }
}

/** A message may have been published twice, and the second time after the hedge was made void. */
async function storeHedges(transaction: Transaction, issued: readonly HedgeMessage[]): Promise<void> {
  const idKeys = issued.map(({ book, id }) => bookKey(book, id));
  const voided = new Set((await transaction.getMany(voidHedges, idKeys)).keys());
  for (const hedge of issued) {
    const idKey = bookKey(hedge.book, hedge.id);
    const dateKey = bookKey(hedge.book, hedge.date);
    if (voided.has(idKey)) continue;
    if (hedge.void) {
      voided.add(idKey);
      transaction.put(voidHedges, idKey, hedge);
      if ((await transaction.get(hedges, dateKey))?.id === hedge.id) transaction.remove(hedges, dateKey);
    } else {
      transaction.put(hedges, dateKey, hedge);
    }
  }
}

async function finalHead(store: Store, curve: string, book: string, head: BookHead | undefined) {
  const ofCurve = await curveHead(store, curve);
  const hasVoidHedges = (await voidHedges.last(store, curve, within(bookPrefix(book)))) !== undefined;
  const standing = await standingHead(store, { curve, book, newest: hasVoidHedges ? ofCurve?.input.newest : null });

  // The hedger may not have come to the last retraction before the store was lost.
  const last = await latestHedge(store, curve, book);
  const isBehind = last !== undefined && (await withdrawnDays.get(store, curve, last.date)) !== undefined;
  const retractions = Math.max(0, (ofCurve?.loads.retractions ?? 0) - (isBehind ? 1 : 0));
  const restored = standing ?? head;
  return restored && { ...restored, retractions, hasVoidHedges: hasVoidHedges || undefined };
}

async function storeFills(transaction: Transaction, book: string, sent: readonly Fill[]): Promise<void> {
  const { store, scope } = transaction;
  const ofBook = within(bookPrefix(book));
  const ofSnapshot = await fills.range(store, scope, ofBook);
  if (ofSnapshot.length + sent.length === 0) return;

  const counted = new Set<string>();
  for await (const page of hedges.pages(store, scope, ofBook)) {
    for (const id of page.flatMap((hedge) => hedge.fills)) counted.add(id);
  }
  const voided = await voidHedges.range(store, scope, ofBook);
  for (const fill of ofSnapshot) {
    for (const table of [fills, newFills]) transaction.remove(table, fillKey(fill));
  }
  for (const given of [...ofSnapshot, ...sent]) {
    const fill = { ...given, voidList: voided.find((hedge) => hedge.void?.filled.includes(given.id))?.id };
    transaction.put(fills, fillKey(fill), fill);
    if (!counted.has(fill.id)) transaction.put(newFills, fillKey(fill), fill);
  }
}
