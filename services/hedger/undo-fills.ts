// Takes back fills that were recorded by mistake.
import type { FillUndo } from "../../shared/messages/hedge-messages.ts";
import { isUndoneBy, listRestingOn } from "../../shared/pipeline/commands/undo-fills.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { bookChanges, LATEST_CHANGE } from "../../shared/pipeline/store/book-tables.ts";
import { hedgerWriter, recordedFills } from "../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { BookHead } from "./book-head.ts";
import { removeFills } from "./fills.ts";
import { voidLatestHedges } from "./void-hedges.ts";

/** A list that has counted them becomes void. Throws an InputError if it is too late for that. */
export async function undoFills(context: ServiceContext, undo: FillUndo): Promise<void> {
  const { store, clock } = context;
  const { curve, book } = undo;
  await new OutboxWriter<BookHead>(context, hedgerWriter(book)).update(curve, async (head) => {
    const ofCurve = await curveHead(store, curve);
    if (!head || !ofCurve) throw new InputError(`Curve "${curve}" has no book "${book}".`);
    const recorded = await recordedFills(store, curve, book);
    const undone = recorded.filter((fill) => isUndoneBy(undo, fill));
    if (undone.length === 0) return undefined;

    const list = await listRestingOn(store, curve, book, undone);
    const transaction = new Transaction(store, curve);
    removeFills(transaction, undone);
    transaction.put(bookChanges, LATEST_CHANGE, undo.id);
    if (!list) return transaction.toChange(head);

    const why = { reason: "A fill that it had counted was taken back.", at: clock.now().toISOString() };
    return transaction.toChange(await voidLatestHedges(transaction, { head, curveHead: ofCurve }, [list], why));
  });
}
