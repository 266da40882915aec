// Keeps each book up to date with its curve, records fills, and stores the books that are saved through the API.

import { decodeAction } from "../../shared/messages/decode.ts";
import { type HedgeAction, hedgeActionSchema } from "../../shared/messages/hedge-messages.ts";
import { healthTickMs } from "../../shared/pipeline/config/health-settings.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { ChangeRecorder } from "../../shared/pipeline/consumer/change-recorder.ts";
import {
  consume,
  type HandlersOf,
  onMessages,
  onWakeUp,
  type Received,
} from "../../shared/pipeline/consumer/consume.ts";
import type { Refusal } from "../../shared/pipeline/consumer/dead-letters.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { Sweep } from "../../shared/pipeline/consumer/sweep.ts";
import { type Finding, Watch } from "../../shared/pipeline/health/watch.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { savedBooksBeside } from "../../shared/pipeline/queries/saved-books.ts";
import { hedgerWriter } from "../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { getOrCreate, groupBy } from "../../shared/util/collections.ts";
import { InputError } from "../../shared/util/errors.ts";
import { checkBook } from "./book-checks.ts";
import type { BookHead } from "./book-head.ts";
import { applyBookAction } from "./book-revisions.ts";
import { recordFill } from "./fills.ts";
import { issueHedges } from "./issue.ts";
import { type BookName, bookOfKey, keyOfBook, SavedBooks } from "./saved-books.ts";
import { SharedBooks } from "./shared-books.ts";
import { undoFills } from "./undo-fills.ts";

const TICK_MS = 1000;
const SWEEP_MS = 60_000;

const nameOf = ({ curve, id }: HedgedBook): BookName => ({ curve, book: id });

class HedgerService {
  readonly activity: Activity;
  readonly failing: FailingWork;
  readonly watch: Watch;
  readonly shared: SharedBooks;
  readonly changes: ChangeRecorder;
  readonly #context: ServiceContext;
  /** By id. */
  readonly #configured: ReadonlyMap<string, HedgedBook>;
  readonly #byCurve: ReadonlyMap<string, readonly HedgedBook[]>;
  readonly #saved: SavedBooks;
  /** By id. */
  readonly #writers = new Map<string, OutboxWriter<BookHead>>();
  #isStopping = false;

  constructor(context: ServiceContext) {
    this.activity = new Activity(context.clock);
    this.failing = new FailingWork(context, "hedger");
    this.watch = new Watch(context, (key) => this.#inspect(bookOfKey(key)));
    this.shared = new SharedBooks(context);
    this.changes = new ChangeRecorder(context, "hedger");
    this.#context = context;
    this.#configured = new Map(context.config.books.map((book) => [book.id, book]));
    this.#byCurve = groupBy(context.config.books, ({ curve }) => curve);
    this.#saved = new SavedBooks(context);
  }

  hasConfiguredBooksOn(curve: string): boolean {
    return this.#byCurve.has(curve);
  }

  async hedgeBooksOn(curve: string): Promise<void> {
    for (const book of this.#byCurve.get(curve) ?? []) await this.#bringUpToDate(nameOf(book));
    for (const name of await this.#savedOn(curve)) await this.#bringUpToDate(name);
  }

  /** Finds the work that no message announces, such as that of a new or changed book. */
  async sweepCurve(curve: string): Promise<void> {
    const configured = (this.#byCurve.get(curve) ?? []).map(nameOf);
    for (const name of [...configured, ...(await this.#savedOn(curve))]) {
      if (!this.failing.has(name)) await this.#bringUpToDate(name);
    }
  }

  async sweepConfiguredBooks(ids: Iterable<string>): Promise<void> {
    for (const id of ids) {
      const book = this.#configured.get(id);
      if (book && !this.failing.has(nameOf(book))) await this.#bringUpToDate(nameOf(book));
    }
  }

  /** A changed book is brought up to date before the next action, so that a fill finds the list that stands. */
  async apply(action: HedgeAction): Promise<void> {
    const { curve, book } = action;
    if (action.type === "fill") {
      if (!(await recordFill(this.#context, action))) throw new InputError(`Curve "${curve}" has no book "${book}".`);
      return;
    }
    if (action.type === "undo-fills") await undoFills(this.#context, action);
    else await applyBookAction(this.#context, action);
    if (action.type !== "book-part") await this.#bringUpToDate({ curve, book });
  }

  /** No further commit begins after the one in hand. */
  stop(): void {
    this.#isStopping = true;
  }

  async #savedOn(curve: string): Promise<BookName[]> {
    const saved = await savedBooksBeside(this.#context.store, this.#context.config, curve);
    return saved.map(({ id }) => ({ curve, book: id }));
  }

  #configuredAs({ curve, book }: BookName): HedgedBook | undefined {
    const configured = this.#configured.get(book);
    return configured?.curve === curve ? configured : undefined;
  }

  /** Commits until the book has no day left to take in. A book that fails stops no other. */
  async #bringUpToDate(name: BookName): Promise<void> {
    await this.failing.attempt(name, async () => {
      if (!this.#configuredAs(name)) await this.#saved.requestModels(name);
      await drain(() => this.#commit(name));
    });
    this.watch.suspect(keyOfBook(name));
  }

  async #commit(name: BookName) {
    const writer = getOrCreate(
      this.#writers,
      name.book,
      () => new OutboxWriter(this.#context, hedgerWriter(name.book)),
    );
    const { curve } = name;
    const committing = writer.update(curve, (head) => this.#nextChange(name, head));
    const commit = await this.changes.noteIfFails(curve, committing);
    if (!commit) return undefined;
    this.activity.noteCommit(curve);
    this.changes.note({ curve });
    return commit;
  }

  async #nextChange(name: BookName, head: BookHead | undefined) {
    if (this.#isStopping) return undefined;
    const book = this.#configuredAs(name);
    if (book) return (await this.shared.mayHedge(book)) ? issueHedges(this.#context, book, head) : undefined;
    return (await this.shared.isConfiguredElsewhere(name.book)) ? undefined : this.#saved.nextChange(name, head);
  }

  /** A book that is behind is tried first, so that one that only waits for its turn is not taken for stuck. */
  async #inspect(name: BookName): Promise<Finding[]> {
    if (this.failing.has(name)) return [];
    const book = this.#configuredAs(name) ?? (await this.#saved.inForce(name));
    if (!book || this.shared.isLeftToAnother(book)) return [];
    const findings = await checkBook(this.#context.store, book);
    if (findings.every(({ position }) => position === undefined)) return findings;
    await this.#bringUpToDate(name);
    return checkBook(this.#context.store, book);
  }
}

/** Each is refused by itself, and the others count. */
async function applyAll(hedger: HedgerService, received: readonly Received<HedgeAction>[]): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  for (const { message, delivery } of received) {
    try {
      await hedger.apply(message).finally(() => hedger.changes.note({ curve: message.curve }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ delivery, reason: error.message });
    }
  }
  return refusals;
}

export async function startHedger(context: ServiceContext): Promise<Service> {
  const { clock, config } = context;
  const hedger = new HedgerService(context);
  const { activity, failing, watch, shared } = hedger;

  const handlers: HandlersOf<"hedger"> = {
    // A state only says that the store has news, so those of curves without a configured book are not even read.
    states: onWakeUp(
      (curve) => hedger.hedgeBooksOn(curve),
      (curve) => hedger.hasConfiguredBooksOn(curve),
    ),
    actions: onMessages({
      decode: ({ value }) => decodeAction(hedgeActionSchema, value),
      handle: (_, received) => applyAll(hedger, received),
    }),
  };
  const subscription = await consume(context, "hedger", handlers, activity);

  const recording = hedger.changes.start();
  const sweep = new Sweep(context, "hedger", (curve) => hedger.sweepCurve(curve));
  let sweptAt: number | null = null;
  let isTakingOver = false;
  const timers = [
    clock.every(TICK_MS, async () => {
      const now = clock.now().getTime();
      await failing.retryDue();
      if (sweptAt !== null && now - sweptAt < SWEEP_MS) return;
      await sweep.run();
      sweptAt = now;
    }),
    clock.every(1000 * config.health.heartbeatSeconds, async () => {
      const contested = await shared.contested();
      isTakingOver = shared.isUndecided;
      await hedger.sweepConfiguredBooks(contested);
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
      await recording.stop();
    },
  };
}
