// Keeps each configured book up to date with its curve, and records fills.
import { decodeAction } from "../../shared/messages/decode.ts";
import { hedgeActionSchema } from "../../shared/messages/hedge-messages.ts";
import { healthTickMs } from "../../shared/pipeline/config/health-settings.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { consume, type HandlersOf, onMessages, onWakeUp } from "../../shared/pipeline/consumer/consume.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { type Finding, Watch } from "../../shared/pipeline/health/watch.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { hedgerWriter } from "../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { groupBy } from "../../shared/util/collections.ts";
import { checkBook } from "./book-checks.ts";
import type { BookHead } from "./book-head.ts";
import { recordFills } from "./fills.ts";
import { issueHedges } from "./issue.ts";
import { SharedBooks } from "./shared-books.ts";

const TICK_MS = 1000;
const SWEEP_MS = 60_000;

interface BookWriter {
  readonly book: HedgedBook;
  readonly writer: OutboxWriter<BookHead>;
}

const subjectOf = ({ book }: BookWriter) => ({ curve: book.curve, book: book.id });

class HedgerService {
  readonly activity: Activity;
  readonly failing: FailingWork;
  readonly watch: Watch;
  readonly shared: SharedBooks;
  readonly #context: ServiceContext;
  /** By id. */
  readonly #books: ReadonlyMap<string, BookWriter>;
  readonly #byCurve: ReadonlyMap<string, readonly BookWriter[]>;
  #isStopping = false;

  constructor(context: ServiceContext) {
    this.activity = new Activity(context.clock);
    this.failing = new FailingWork(context, "hedger");
    this.watch = new Watch(context, (id) => this.#inspect(id));
    this.shared = new SharedBooks(context);
    this.#context = context;
    const entries = context.config.books.map(
      (book): BookWriter => ({ book, writer: new OutboxWriter(context, hedgerWriter(book.id)) }),
    );
    this.#books = new Map(entries.map((entry) => [entry.book.id, entry]));
    this.#byCurve = groupBy(entries, ({ book }) => book.curve);
  }

  hasBooksOn(curve: string): boolean {
    return this.#byCurve.has(curve);
  }

  async hedgeBooksOn(curve: string): Promise<void> {
    for (const entry of this.#byCurve.get(curve) ?? []) await this.#bringUpToDate(entry);
  }

  /** Finds the work that no message announces, such as that of a new or changed book. By default of all books. */
  async sweep(ids: Iterable<string> = this.#books.keys()): Promise<void> {
    for (const id of ids) {
      const entry = this.#books.get(id);
      if (entry && !this.failing.has(subjectOf(entry))) await this.#bringUpToDate(entry);
    }
  }

  /** No further commit begins after the one in hand. */
  stop(): void {
    this.#isStopping = true;
  }

  /** Commits until the book has no day left to take in. A book that fails stops no other. */
  async #bringUpToDate(entry: BookWriter): Promise<void> {
    await this.failing.attempt(subjectOf(entry), () => drain(() => this.#commit(entry)));
    this.watch.suspect(entry.book.id);
  }

  async #commit({ book, writer }: BookWriter) {
    const commit = await writer.update(book.curve, async (head) => {
      if (this.#isStopping || !(await this.shared.mayHedge(book))) return undefined;
      return issueHedges(this.#context, book, head);
    });
    if (commit) this.activity.noteCommit(book.curve);
    return commit;
  }

  /** A book that is behind is tried first, so that one that only waits for its turn is not taken for stuck. */
  async #inspect(id: string): Promise<Finding[]> {
    const entry = this.#books.get(id);
    if (!entry || this.shared.isLeftToAnother(entry.book) || this.failing.has(subjectOf(entry))) return [];
    const findings = await checkBook(this.#context.store, entry.book);
    if (findings.every(({ position }) => position === undefined)) return findings;
    await this.#bringUpToDate(entry);
    return checkBook(this.#context.store, entry.book);
  }
}

export async function startHedger(context: ServiceContext): Promise<Service> {
  const { clock, config } = context;
  const hedger = new HedgerService(context);
  const { activity, failing, watch, shared } = hedger;

  const handlers: HandlersOf<"hedger"> = {
    // A state only says that the store has news, so those of curves without a book are not even read.
    states: onWakeUp(
      (curve) => hedger.hedgeBooksOn(curve),
      (curve) => hedger.hasBooksOn(curve),
    ),
    actions: onMessages({
      decode: ({ value }) => decodeAction(hedgeActionSchema, value),
      handle: (curve, received) => recordFills(context, curve, received),
    }),
  };
  const subscription = await consume(context, "hedger", handlers, activity);

  let sweptAt: number | null = null;
  let isTakingOver = false;
  const timers = [
    clock.every(TICK_MS, async () => {
      const now = clock.now().getTime();
      await failing.retryDue();
      if (sweptAt !== null && now - sweptAt < SWEEP_MS) return;
      await hedger.sweep();
      sweptAt = now;
    }),
    clock.every(1000 * config.health.heartbeatSeconds, async () => {
      const contested = await shared.contested();
      isTakingOver = shared.isUndecided;
      await hedger.sweep(contested);
      isTakingOver = false;
    }),
    clock.every(healthTickMs(config.health), () => watch.inspectDue()),
  ];

  return {
    activity,
    busy: () => sweptAt === null || failing.isUndecided || shared.isUndecided || isTakingOver,
    problems: () => [...failing.problems(), ...watch.problems()],
    async stop() {
      hedger.stop();
      await Promise.all([subscription.stop(), ...timers.map((timer) => timer.stop())]);
    },
  };
}
