import { decodeAction } from "../../shared/messages/decode.ts";
import { type Fill, hedgeActionSchema } from "../../shared/messages/hedge-messages.ts";
import type { HandlersOf } from "../../shared/pipeline/consumer/consume.ts";
import { consume, onMessages, onWakeUp, type Received } from "../../shared/pipeline/consumer/consume.ts";
import type { Refusal } from "../../shared/pipeline/consumer/dead-letters.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { fillKey, fills, hedgerWriter, newFills } from "../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { messageOf } from "../../shared/util/errors.ts";
import type { BookHead } from "./book-head.ts";
import { issue } from "./issue.ts";

const SWEEP_MS = 60_000;

/** A fill is committed through its book's head, so that it never crosses with a hedge being issued. */
async function recordFills(
  context: ServiceContext,
  curve: string,
  received: readonly Received<Fill>[],
): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  for (const { message: fill, delivery } of received) {
    await new OutboxWriter<BookHead>(context, hedgerWriter(fill.book)).update(curve, async (head) => {
      const draft = new Transaction(context.store, curve);
      if (!head) refusals.push({ delivery, reason: `Curve "${curve}" has no book "${fill.book}".` });
      if (!head || (await draft.get(fills, fillKey(fill)))) return undefined;
      for (const table of [fills, newFills]) draft.put(table, fillKey(fill), fill);
      return draft.toChange(head);
    });
  }
  return refusals;
}

export async function startHedger(context: ServiceContext): Promise<Service> {
  const books = context.config.books.map((book) => ({
    book,
    ledger: new OutboxWriter<BookHead>(context, hedgerWriter(book.id)),
  }));
  let isStopping = false;
  let hasSwept = false;
  const catchUp = ({ book, ledger }: (typeof books)[number]) =>
    drain(() => ledger.update(book.curve, (head) => (isStopping ? undefined : issue(context, book, head))));

  // A state only says that the store has news, so those of curves without a book are not even read.
  const handlers: HandlersOf<"hedger"> = {
    states: onWakeUp(
      async (curve) => {
        for (const own of books.filter(({ book }) => book.curve === curve)) await catchUp(own);
      },
      (curve) => books.some(({ book }) => book.curve === curve),
    ),
    actions: onMessages({
      decode: ({ value }) => decodeAction(hedgeActionSchema, value),
      handle: (curve, received) => recordFills(context, curve, received),
    }),
  };
  const subscription = await consume(context, "hedger", handlers);
  const timer = context.clock.every(SWEEP_MS, async () => {
    for (const own of books) {
      await catchUp(own).catch((error) =>
        context.log.error({ book: own.book.id, error: messageOf(error) }, "A book could not be hedged"),
      );
    }
    hasSwept = true;
  });
  return {
    busy: () => !hasSwept,
    async stop() {
      isStopping = true;
      await Promise.all([subscription.stop(), timer.stop()]);
    },
  };
}
