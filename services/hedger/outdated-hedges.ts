// A saved book's hedges follow its revisions. Each hedge names its revision, so what is outdated is seen from the
// store alone, and a crash or a restore leaves nothing half done.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { hasFills, isSuperseded } from "../../shared/pipeline/queries/list-standing.ts";
import {
  bookPrefix,
  isBeforeRemoval,
  isOfRemovedBook,
  type SavedBook,
} from "../../shared/pipeline/store/book-tables.ts";
import { type CurveHead, newestExpected } from "../../shared/pipeline/store/curve-head.ts";
import { fills, hedges, latestHedge } from "../../shared/pipeline/store/hedge-tables.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { isAfter } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { BookHead } from "./book-head.ts";
import { removeFills } from "./fills.ts";
import { HEDGES_AT_ONCE, voidLatestHedges } from "./void-hedges.ts";

interface RevisedBook {
  readonly curve: string;
  readonly saved: SavedBook;
  /** None if it has been removed. */
  readonly book: HedgedBook | undefined;
  readonly head: BookHead | undefined;
}

interface Outdated {
  readonly reason: string;
  /** Whether a hedge goes with the latest one. */
  includes(hedge: HedgeMessage): boolean;
}

/** One commit that makes the latest hedges void, or nothing if the latest one stands. */
export async function voidOutdatedHedges({ store, clock }: ServiceContext, revised: RevisedBook) {
  const { curve, saved, head } = revised;
  const latest = head?.issued ? await latestHedge(store, curve, saved.id) : undefined;
  const ofCurve = latest && (await curveHead(store, curve));
  const outdated = latest && ofCurve && (await outdatedFrom(store, ofCurve, revised, latest));
  if (!head || !ofCurve || !outdated) return undefined;

  const transaction = new Transaction(store, curve);
  const ofBook = within(bookPrefix(saved.id));
  const newestFirst = await hedges.range(store, curve, { ...ofBook, reverse: true, limit: HEDGES_AT_ONCE });
  const standing = newestFirst.findIndex((hedge) => !outdated.includes(hedge));
  const voided = standing < 0 ? newestFirst : newestFirst.slice(0, standing);
  // Another hedger has come first, and this commit would fail.
  if (voided.length === 0) return undefined;
  const why = { reason: outdated.reason, at: clock.now().toISOString() };
  const next = await voidLatestHedges(transaction, { head, curveHead: ofCurve }, voided, why);

  const recorded = await transaction.range(fills, ofBook);
  removeFills(
    transaction,
    recorded.filter((fill) => isBeforeRemoval(saved, fill)),
  );
  return { ...transaction.toChange(next), more: true };
}

async function outdatedFrom(
  store: Store,
  curve: CurveHead,
  { saved, book }: RevisedBook,
  latest: HedgeMessage,
): Promise<Outdated | undefined> {
  const isRemoved = ({ bookRevision }: HedgeMessage) => isOfRemovedBook(saved, bookRevision);
  if (isRemoved(latest)) return { reason: "The book was removed.", includes: isRemoved };
  if (!book) return undefined;

  const reason = "The book was changed.";
  const isChanged = latest.bookRevision !== book.revision;
  if (latest.live) {
    const isOpen = isChanged && !(await hasFills(store, latest)) && !(await isSuperseded(store, latest));
    return isOpen ? { reason, includes: ({ id }) => id === latest.id } : undefined;
  }

  // Without a live list the book starts afresh, so that its history is that of the book as it is now.
  const isHistory = ({ live }: HedgeMessage) => !live;
  if (isChanged) return { reason, includes: isHistory };
  const hasLostFirstDay = !book.goLive && isAfter(latest.goLive, newestExpected(curve));
  return hasLostFirstDay ? { reason: "The book's first day was taken back.", includes: isHistory } : undefined;
}
