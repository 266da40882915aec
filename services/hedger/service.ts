// Keeps each configured book up to date with its curve, and records fills.
import { decodeAction } from "../../shared/messages/decode.ts";
import { hedgeActionSchema } from "../../shared/messages/hedge-messages.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { consume, type HandlersOf, onMessages, onWakeUp } from "../../shared/pipeline/consumer/consume.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { hedgerWriter } from "../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { BookHead } from "./book-head.ts";
import { recordFills } from "./fills.ts";
import { issueHedges } from "./issue.ts";

const TICK_MS = 1000;
const SWEEP_MS = 60_000;

interface BookWriter {
  readonly book: HedgedBook;
  readonly writer: OutboxWriter<BookHead>;
}

export async function startHedger(context: ServiceContext): Promise<Service> {
  const allBooks = context.config.books.map(
    (book): BookWriter => ({ book, writer: new OutboxWriter(context, hedgerWriter(book.id)) }),
  );
  const booksOn = (curve: string) => allBooks.filter(({ book }) => book.curve === curve);
  const activity = new Activity(context.clock);
  const failing = new FailingWork(context, "hedger");
  let isStopping = false;
  let sweptAt: number | null = null;

  /** Commits until the book has no day left to take in. A book that fails stops no other. */
  function bringUpToDate({ book, writer }: BookWriter): Promise<void> {
    const nextCommit = (head: BookHead | undefined) => (isStopping ? undefined : issueHedges(context, book, head));
    async function commitOnce() {
      const commit = await writer.update(book.curve, nextCommit);
      if (commit) activity.noteCommit(book.curve);
      return commit;
    }
    return failing.attempt({ curve: book.curve, book: book.id }, () => drain(commitOnce));
  }

  async function hedgeBooksOn(curve: string): Promise<void> {
    for (const entry of booksOn(curve)) await bringUpToDate(entry);
  }

  /** Finds the work that no message announces, such as that of a new or changed book. */
  async function sweep(): Promise<void> {
    for (const entry of allBooks) await bringUpToDate(entry);
  }

  const handlers: HandlersOf<"hedger"> = {
    // A state only says that the store has news, so those of curves without a book are not even read.
    states: onWakeUp(hedgeBooksOn, (curve) => booksOn(curve).length > 0),
    actions: onMessages({
      decode: ({ value }) => decodeAction(hedgeActionSchema, value),
      handle: (curve, received) => recordFills(context, curve, received),
    }),
  };
  const subscription = await consume(context, "hedger", handlers, activity);
  const timer = context.clock.every(TICK_MS, async () => {
    const now = context.clock.now().getTime();
    await failing.retryDue();
    if (sweptAt !== null && now - sweptAt < SWEEP_MS) return;
    await sweep();
    sweptAt = now;
  });
  return {
    activity,
    busy: () => sweptAt === null || failing.isUndecided,
    problems: () => failing.problems(),
    async stop() {
      isStopping = true;
      await Promise.all([subscription.stop(), timer.stop()]);
    },
  };
}
