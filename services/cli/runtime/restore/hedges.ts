// Hedges and fills. Each book holds the positions of its last hedge, and the hedger estimates its risk again.

import {
  type Fill,
  type FillUndo,
  fillSchema,
  type HedgeMessage,
  hedgeSchema,
  undoFillsSchema,
} from "../../../../shared/messages/hedge-messages.ts";
import { isUndoneBy } from "../../../../shared/pipeline/commands/undo-fills.ts";
import type { Store } from "../../../../shared/pipeline/ports/ports.ts";
import { isBeforeRemoval, savedBookOf } from "../../../../shared/pipeline/store/book-tables.ts";
import { withdrawnDays } from "../../../../shared/pipeline/store/curve-tables.ts";
import {
  bookKey,
  bookPrefix,
  everHedgedBooks,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  latestHedge,
  newFills,
  voidHedges,
} from "../../../../shared/pipeline/store/hedge-tables.ts";
import { type Retraction, retractions } from "../../../../shared/pipeline/store/load-tables.ts";
import { curveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../../../shared/pipeline/store/table.ts";
import type { Transaction } from "../../../../shared/pipeline/store/transaction.ts";
import { firstOf, groupBy, lastOf } from "../../../../shared/util/collections.ts";
import type { BookHead } from "../../../hedger/book-head.ts";
import { removeFills } from "../../../hedger/fills.ts";
import { headWithoutHedge, standingHead } from "../../../hedger/standing-head.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

interface RestoredBook {
  readonly curve: string;
  readonly book: string;
  readonly lastSentAt: number | undefined;
}

const bookOnCurve = (curve: string, book: string) => JSON.stringify([curve, book]);

export async function restoreHedges(restore: TopicRestore): Promise<void> {
  const { store } = restore.context;
  /** By `bookOnCurve`: when its last message was sent. */
  const lastSent = new Map<string, number | undefined>();
  await restore.replay("hedges", async (curve, batch) => {
    const sent = batch.flatMap((one) => messagesOf(hedgeSchema, [one]).map((hedge) => ({ hedge, sentAt: one.sentAt })));
    for (const [book, ofBook] of groupBy(sent, ({ hedge }) => hedge.book)) {
      const issued = ofBook.map(({ hedge }) => hedge);
      lastSent.set(bookOnCurve(curve, book), lastOf(ofBook).sentAt);
      await restore.write<BookHead>(curve, hedgerWriter(book), async (transaction) => {
        await storeHedges(transaction, issued);
        return headWithoutHedge(firstOf(issued).goLive);
      });
    }
  });

  for (const curve of await store.scopes()) {
    for (const book of await everHedgedBooks(store, curve)) {
      const sent = restore.actionsOf<Fill>(curve, fillSchema).filter((fill) => fill.book === book);
      const undos = restore.actionsOf<FillUndo>(curve, undoFillsSchema);
      await restore.write<BookHead>(curve, hedgerWriter(book), async (transaction, head) => {
        await storeFills(transaction, book, sent, undos);
        // A head with a hedge is a snapshot's, and nothing was issued after that.
        return head?.issued
          ? head
          : finalHead(store, { curve, book, lastSentAt: lastSent.get(bookOnCurve(curve, book)) }, head);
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

async function finalHead(store: Store, restored: RestoredBook, head: BookHead | undefined) {
  const { curve, book } = restored;
  const newest = (await curveHead(store, curve))?.input.newest;
  const standing = (await standingHead(store, { curve, book, newest })) ?? head;
  const lastVoid = await voidHedges.last(store, curve, within(bookPrefix(book)));
  const followed = await followedRetractions(store, restored);
  return standing && { ...standing, retractions: followed, hasVoidHedges: lastVoid !== undefined || undefined };
}

/** A retraction after the book's last message is followed again, which does no harm if the hedger had come to it. */
async function followedRetractions(store: Store, { curve, book, lastSentAt }: RestoredBook): Promise<number> {
  const all = await retractions.range(store, curve);
  const isEarlier = ({ sentAt }: Retraction) => sentAt === undefined || lastSentAt === undefined || sentAt < lastSentAt;
  const followed = all.filter(isEarlier).length;

  // A hedge may have been published while the filter was still reading the last one.
  const last = await latestHedge(store, curve, book);
  const isBehind = last !== undefined && (await withdrawnDays.get(store, curve, last.date)) !== undefined;
  return isBehind ? Math.max(0, Math.min(followed, all.length - 1)) : followed;
}

async function storeFills(
  transaction: Transaction,
  book: string,
  sent: readonly Fill[],
  undos: readonly FillUndo[],
): Promise<void> {
  const { store, scope } = transaction;
  const ofBook = within(bookPrefix(book));
  const ofSnapshot = await fills.range(store, scope, ofBook);
  if (ofSnapshot.length + sent.length === 0) return;

  const counted = new Set<string>();
  for await (const page of hedges.pages(store, scope, ofBook)) {
    for (const id of page.flatMap((hedge) => hedge.fills)) counted.add(id);
  }
  const voided = await voidHedges.range(store, scope, ofBook);
  removeFills(transaction, ofSnapshot);

  const saved = await savedBookOf(store, scope, book);
  const all = [...ofSnapshot, ...sent];
  // A list that stands has counted the fill, so the hedger has yet to read its undo, and will decide on it.
  const isUndone = (fill: Fill) => !counted.has(fill.id) && undos.some((undo) => isUndoneBy(undo, fill));
  const isGone = (fill: Fill) => isBeforeRemoval(saved, fill) || isUndone(fill);
  const reusedIds = new Set(all.filter(isGone).map(({ id }) => id));
  const isFillOf = ({ void: why }: HedgeMessage, { id, at }: Fill) =>
    why?.filled.includes(id) && !(reusedIds.has(id) && Date.parse(why.at) < Date.parse(at));

  for (const given of all.filter((fill) => !isGone(fill))) {
    const fill = { ...given, voidList: voided.find((hedge) => isFillOf(hedge, given))?.id };
    transaction.put(fills, fillKey(fill), fill);
    if (!counted.has(fill.id)) transaction.put(newFills, fillKey(fill), fill);
  }
}
