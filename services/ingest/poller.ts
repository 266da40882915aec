// Keeps one curve supplied: its files once, then its feed on schedule, and whatever failed again after a while.

import { resolve } from "node:path";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { errorFields, messageOf } from "../../shared/util/errors.ts";
import { DownloadError } from "./download.ts";
import type { Feed, IngestContext } from "./feed.ts";
import { QuoteBatch } from "./quote-batch.ts";

const TICK_MS = 1000;
const RETRY_SECONDS = { first: 15, longest: 1800 };
const AT_ONCE = 0;
const NEVER = Number.POSITIVE_INFINITY;

interface PollOutcome {
  /** Worth another try. */
  readonly failures: unknown[];
  /** Input that would be refused again until the user changes it. */
  readonly refusals: Error[];
}

export class Poller {
  readonly #context: IngestContext;
  readonly #entry: CurveEntry;
  readonly #feed: Feed | undefined;
  #hasFilesToLoad: boolean;
  #failuresInARow = 0;
  /** When the next poll is due, and until when the server has asked for none. Both in milliseconds since 1970. */
  #dueAt = AT_ONCE;
  #notBefore = AT_ONCE;

  constructor(context: IngestContext, entry: CurveEntry, feed: Feed | undefined) {
    this.#context = context;
    this.#entry = entry;
    this.#feed = feed;
    this.#hasFilesToLoad = entry.files.length > 0;
  }

  /** Files and feed go out as one load, so that a new curve goes live on the newest day of both. */
  async poll(): Promise<PollOutcome> {
    const batch = new QuoteBatch(this.#context, this.#entry.id);
    const failures: unknown[] = [];
    const refusals: Error[] = [];
    async function succeeds(step: () => Promise<void>): Promise<boolean> {
      try {
        await step();
        return true;
      } catch (error) {
        failures.push(error);
        return false;
      }
    }

    const hasReadFiles = this.#hasFilesToLoad && (await succeeds(() => this.#addFiles(batch)));
    await succeeds(async () => {
      if (this.#feed) refusals.push(...(await this.#feed.poll(batch)));
    });
    // Half a backfill would set go-live too early.
    if (this.#context.signal.aborted) return { failures: [], refusals };

    const isSent = await succeeds(() => batch.send());
    if (hasReadFiles && isSent) this.#hasFilesToLoad = false;
    return { failures, refusals };
  }

  /** Polls at the first tick, and from then on when due. */
  schedule(): Timer[] {
    const { clock } = this.#context;
    const cron = this.#feed?.cron;
    const makeDue = async () => {
      this.#dueAt = AT_ONCE;
    };
    const onSchedule = cron ? [clock.cron(cron.expression, cron.timezone, makeDue)] : [];
    return [...onSchedule, clock.every(TICK_MS, () => this.#pollIfDue())];
  }

  /** A feed with no timetable is polled at every tick. */
  get #isWatched(): boolean {
    return this.#feed !== undefined && this.#feed.cron === undefined;
  }

  async #addFiles(batch: QuoteBatch): Promise<void> {
    const { files, read: options } = this.#entry;
    const paths = files.map((file) => resolve(this.#context.config.folder, file));
    const sources = await this.#context.readFiles(paths);
    const read = await batch.read(sources, options);
    await batch.add({ kind: "files", name: files.join(", ") }, read);
  }

  async #pollIfDue(): Promise<void> {
    const { clock, log } = this.#context;
    if (clock.now().getTime() < Math.max(this.#dueAt, this.#notBefore)) return;
    // The timetable may make it due again while this poll runs.
    this.#dueAt = NEVER;

    const { failures, refusals } = await this.poll();
    for (const refusal of refusals) log.error({ curve: this.#entry.id }, refusal.message);
    if (failures.length > 0) {
      this.#scheduleRetry(failures);
      return;
    }
    this.#failuresInARow = 0;
    if (this.#isWatched) this.#dueAt = AT_ONCE;
  }

  #scheduleRetry(failures: readonly unknown[]): void {
    const { clock, log } = this.#context;
    this.#failuresInARow += 1;
    const askedSeconds = Math.max(...failures.map((error) => (error instanceof DownloadError ? error.waitSeconds : 0)));
    const ownSeconds = this.#isWatched ? RETRY_SECONDS.first : backoff(this.#failuresInARow, RETRY_SECONDS);
    const retryInSeconds = Math.max(askedSeconds, ownSeconds);

    const now = clock.now().getTime();
    this.#notBefore = now + 1000 * askedSeconds;
    this.#dueAt = Math.min(this.#dueAt, now + 1000 * retryInSeconds);
    for (const failure of failures) {
      const stack = failure instanceof DownloadError ? undefined : errorFields(failure).stack;
      log.error({ curve: this.#entry.id, retryInSeconds, stack }, messageOf(failure));
    }
  }
}
