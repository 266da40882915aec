// Keeps one curve supplied: its files once, then its feed on schedule, and whatever failed again after a while.
import { resolve } from "node:path";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { DownloadError } from "./download.ts";
import type { Feed, IngestContext } from "./feed.ts";
import { QuoteBatch } from "./quote-batch.ts";

const TICK_MS = 1000;
const FIRST_RETRY_SECONDS = 15;
const LAST_RETRY_SECONDS = 1800;
const NEVER = Number.POSITIVE_INFINITY;

export class Poller {
  readonly #context: IngestContext;
  readonly #entry: CurveEntry;
  readonly #feed: Feed | undefined;
  #hasFilesToLoad: boolean;
  #failuresInARow = 0;
  /** In milliseconds since 1970. */
  #dueAt = 0;
  #notBefore = 0;

  constructor(context: IngestContext, entry: CurveEntry, feed: Feed | undefined) {
    this.#context = context;
    this.#entry = entry;
    this.#feed = feed;
    this.#hasFilesToLoad = entry.files.length > 0;
  }

  /** Files and feed go out as one load, so that a new curve goes live on the newest day of both. */
  async poll(): Promise<{ failures: unknown[]; refusals: Error[] }> {
    const shipment = new QuoteBatch(this.#context, this.#entry.id);
    const failures: unknown[] = [];
    const attempt = <Result>(work: Promise<Result> | undefined) => work?.catch((error) => void failures.push(error));

    const filesRead = this.#hasFilesToLoad && (await attempt(this.#addFiles(shipment).then(() => true)));
    const refusals = (await attempt(this.#feed?.poll(shipment))) ?? [];
    // Half a backfill would set go-live too early.
    if (this.#context.signal.aborted) return { failures: [], refusals };
    const isSent = await attempt(shipment.send().then(() => true));
    if (filesRead && isSent) this.#hasFilesToLoad = false;
    return { failures, refusals };
  }

  /** Polls at the first tick, and from then on when due. */
  schedule(): Timer[] {
    const { clock } = this.#context;
    const cron = this.#feed?.cron;
    const makeDue = async () => {
      this.#dueAt = 0;
    };
    const onSchedule = cron ? [clock.cron(cron.expression, cron.timezone, makeDue)] : [];
    return [...onSchedule, clock.every(TICK_MS, () => this.#pollIfDue())];
  }

  async #addFiles(shipment: QuoteBatch): Promise<void> {
    const { files, read } = this.#entry;
    const sources = await this.#context.readFiles(files.map((file) => resolve(this.#context.config.folder, file)));
    await shipment.add({ kind: "files", name: files.join(", ") }, await shipment.read(sources, read));
  }

  async #pollIfDue(): Promise<void> {
    const { clock, log } = this.#context;
    if (clock.now().getTime() < Math.max(this.#dueAt, this.#notBefore)) return;
    this.#dueAt = NEVER;
    const { failures, refusals } = await this.poll();
    const curve = this.#entry.id;
    const after = (seconds: number) => clock.now().getTime() + 1000 * seconds;
    for (const refusal of refusals) log.error({ curve }, refusal.message);

    this.#failuresInARow = failures.length === 0 ? 0 : this.#failuresInARow + 1;
    const isWatched = this.#feed !== undefined && this.#feed.cron === undefined;
    if (failures.length === 0) {
      if (isWatched) this.#dueAt = 0;
      return;
    }
    const asked = Math.max(...failures.map((error) => (error instanceof DownloadError ? error.waitSeconds : 0)));
    const backoff = Math.min(FIRST_RETRY_SECONDS * 2 ** (this.#failuresInARow - 1), LAST_RETRY_SECONDS);
    const retryInSeconds = Math.max(asked, isWatched ? FIRST_RETRY_SECONDS : backoff);
    this.#notBefore = after(asked);
    this.#dueAt = Math.min(this.#dueAt, after(retryInSeconds));
    for (const failure of failures) log.error({ curve, retryInSeconds }, messageOf(failure));
  }
}
