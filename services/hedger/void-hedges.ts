// After quotes are taken back, the hedges that rested on them are void, and the book stands at the last one before.
// It needs none of the book's settings, so a command can do it for a hedger that is not running.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { earlierObservations, withdrawnDays } from "../../shared/pipeline/store/curve-tables.ts";
import {
  bookKey,
  bookPrefix,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  latestRisks,
  newFills,
  storedBooks,
  voidHedges,
} from "../../shared/pipeline/store/hedge-tables.ts";
import { type Retraction, retractionKey, retractions } from "../../shared/pipeline/store/load-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead as readCurveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { FIRST_KEY, within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import type { BookHead } from "./book-head.ts";
import { headWithoutHedge, standingHead } from "./standing-head.ts";

export const HEDGES_AT_ONCE = 200;

export interface StoredBook {
  readonly curve: string;
  readonly curveHead: CurveHead;
  readonly id: string;
  readonly head: BookHead | undefined;
}

/** One commit that follows the curve's next retraction, or nothing if the book has followed them all. */
export async function followRetraction({ store, clock }: Pick<ServiceContext, "store" | "clock">, book: StoredBook) {
  const { curve, curveHead, id, head } = book;
  const followed = head?.retractions ?? 0;
  if (!head || followed >= (curveHead.loads.retractions ?? 0)) return undefined;

  const transaction = new Transaction(store, curve);
  const retraction = await retractions.get(store, curve, retractionKey(followed + 1));
  const from = retraction && (await firstVoidDate(store, book, retraction));
  // The latest go first, so that the book stands at a hedge after each commit.
  const range = within(bookPrefix(id), { from, reverse: true, limit: HEDGES_AT_ONCE });
  const outdated = from === undefined ? [] : await hedges.range(store, curve, range);
  if (!retraction || outdated.length === 0) {
    return { ...transaction.toChange({ ...head, retractions: followed + 1 }), more: true };
  }

  const why = { reason: retraction.reason, at: clock.now().toISOString() };
  const next = await voidLatestHedges(transaction, { head, curveHead }, outdated, why);
  return { ...transaction.toChange({ ...next, retractions: followed }), more: true };
}

/** `outdated` are a book's latest hedges, newest first. Gives the head of the book as it stood before them. */
export async function voidLatestHedges(
  transaction: Transaction,
  { head, curveHead }: { head: BookHead; curveHead: CurveHead },
  outdated: readonly HedgeMessage[],
  why: { reason: string; at: string },
): Promise<BookHead> {
  await makeVoid(transaction, outdated, why);
  const { curve, book, date } = lastOf(outdated);
  const through = addDays(date, -1);
  const before = await standingHead(transaction.store, { curve, book, through, newest: curveHead.input.newest });
  const standing = before ?? headWithoutHedge(head.goLive);
  return { ...standing, retractions: head.retractions, checkpoints: head.checkpoints, hasVoidHedges: true };
}

/** The hedges up to the mistake's arrival stand, unless they used its quotes, or their day is gone and the last. */
async function firstVoidDate(store: Store, { curve, id }: StoredBook, retraction: Retraction): Promise<string> {
  const { number, from, standsThrough } = retraction;
  if (standsThrough === null) return FIRST_KEY;

  for await (const page of earlierObservations.pages(store, curve, within("", { from, to: standsThrough }))) {
    const taken = page.filter((observation) => observation.void === number);
    const keys = taken.map(({ date }) => bookKey(id, date));
    const issued = await hedges.getMany(store, curve, keys);
    const used = taken.find((observation, i) => issued[i]?.observation === observation.id);
    if (used) return used.date;
  }

  const last = await hedges.last(store, curve, within(bookPrefix(id), { to: standsThrough }));
  const isGone = last && (await withdrawnDays.get(store, curve, last.date));
  return isGone ? last.date : addDays(standsThrough, 1);
}

/** Trades that were really done stay done, so the next hedge counts their fills again. */
async function makeVoid(
  transaction: Transaction,
  outdated: readonly HedgeMessage[],
  why: { reason: string; at: string },
) {
  const { book } = firstOf(outdated);
  const recorded = await transaction.range(fills, within(bookPrefix(book)));
  const counted = new Set(outdated.flatMap((hedge) => hedge.fills));
  for (const fill of recorded.filter(({ id }) => counted.has(id))) transaction.put(newFills, fillKey(fill), fill);

  for (const hedge of outdated) {
    const ofList = recorded.filter(({ date, voidList }) => date === hedge.date && !voidList);
    for (const fill of ofList) {
      const moved = { ...fill, voidList: hedge.id };
      for (const table of [fills, newFills]) {
        transaction.remove(table, fillKey(fill));
        transaction.put(table, fillKey(moved), moved);
      }
    }
    const voided = { ...hedge, void: { ...why, filled: ofList.map(({ id }) => id) } };
    transaction.remove(hedges, bookKey(book, hedge.date));
    transaction.putAndPublish("hedges", voidHedges, bookKey(book, hedge.id), voided);
  }
  transaction.remove(latestRisks, bookPrefix(book));
}

/** For each book of a curve, configured or not. */
export async function followRetractions(context: ServiceContext, curve: string): Promise<void> {
  for (const id of await storedBooks(context.store, curve)) {
    const writer = new OutboxWriter<BookHead>(context, hedgerWriter(id));
    await drain(() =>
      writer.update(curve, async (head) => {
        const ofCurve = await readCurveHead(context.store, curve);
        return ofCurve && followRetraction(context, { curve, curveHead: ofCurve, id, head });
      }),
    );
  }
}
