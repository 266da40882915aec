import type { ReadOptions } from "../../shared/loaders/options.ts";
import { ownUrl } from "../../shared/loaders/publishers/own-url.ts";
import type { Download, Publisher, Span } from "../../shared/loaders/publishers/publisher.ts";
import { publisherNamed } from "../../shared/loaders/publishers/registry.ts";
import type { CurvesRead } from "../../shared/loaders/read.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { mergeDays } from "../../shared/rates/curves/curve.ts";
import { shiftBusinessDays } from "../../shared/rates/dates/business-days.ts";
import { addDays, addMonths, dayNumber, fromDayNumber, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import { MARKETS } from "../../shared/rates/dates/markets.ts";
import { firstOf } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";
import { DownloadError, download, failureOfPoll } from "./download.ts";
import type { Feed, IngestContext } from "./feed.ts";
import { type FeedProgress, latest, type QuoteBatch } from "./quote-batch.ts";

const BACKFILL_MONTHS = 120;

/** Without the password and the query, which may hold a key. */
function shownAddress(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** Canada writes its dates as YYYY-MM-DD. */
const dateIn = (timeZone: string, now: Date): IsoDate => now.toLocaleDateString("en-CA", { timeZone });

/** What the downloads of one poll have brought. */
interface Polled {
  readonly reads: CurvesRead[];
  readonly faults: unknown[];
  /** These two cover only the downloads before the first fault, so that the next poll asks again from there. */
  readonly versions: Record<string, string>;
  newest: IsoDate | undefined;
  hasLastDownload: boolean;
}

/** A server that asks for a pause, or that seems to be down, is asked for no more files in this poll. */
function endsPoll(faults: readonly unknown[]): boolean {
  const ofDownloads = faults.filter((fault) => fault instanceof DownloadError);
  const withoutReply = ofDownloads.filter(({ hasReply }) => !hasReply);
  return withoutReply.length > 1 || ofDownloads.some(({ waitSeconds }) => waitSeconds > 0);
}

/** A publisher, or a URL of the user's own. A poll keeps its good downloads, and is repeated until all are good. */
export class WebFeed implements Feed {
  readonly cron: Feed["cron"];
  readonly #context: IngestContext;
  readonly #curve: string;
  readonly #settings: FeedSettings;
  readonly #publisher: Omit<Publisher, "schedule">;
  readonly #isOwnUrl: boolean;
  /** What messages call the feed. */
  readonly #name: string;
  readonly #baseUrl: string;
  /** The one in which the feed's days are dated. */
  readonly #timezone: string;
  readonly #readOptions: ReadOptions;

  constructor(context: IngestContext, entry: CurveEntry, settings: FeedSettings) {
    const named = publisherNamed(settings.source);
    this.#context = context;
    this.#curve = entry.id;
    this.#settings = settings;
    this.#publisher = named ?? ownUrl(settings.source);
    this.#isOwnUrl = named === undefined;
    this.#name = named ? settings.source : shownAddress(settings.source);
    this.#baseUrl = (settings.baseUrl ?? this.#publisher.baseUrl).replace(/\/+$/, "");
    this.#timezone = named ? MARKETS[named.schedule.calendar].timezone : (settings.timezone ?? "UTC");
    this.#readOptions = { ...this.#publisher.read, ...entry.read };
    this.cron = { expression: settings.poll ?? this.#publisher.poll, timezone: settings.timezone ?? this.#timezone };
  }

  async poll(batch: QuoteBatch): Promise<Error[]> {
    const { clock, log } = this.#context;
    const name = this.#name;
    const today = dateIn(this.#timezone, clock.now());
    const settingsDigest = digest([this.#settings.source, this.#baseUrl, this.#settings.from, this.#readOptions]);
    const progress = await batch.storedProgress(settingsDigest);

    const from = progress?.days?.from ?? (await this.#firstDay(batch, today));
    // Publishers correct recent days, so those are read again.
    const rereadFrom = progress?.days && addDays(progress.days.newest, -this.#settings.rereadDays);
    if (!this.#isOwnUrl && !rereadFrom) log.info({ curve: this.#curve, source: name, from }, "Backfilling");

    const span = { from: laterOf(from, rereadFrom), to: today };
    const polled = await this.#downloadAndRead(batch, span, progress?.versions ?? {});
    const { reads, faults, versions } = polled;
    if (!polled.hasLastDownload) batch.noteMissingThrough(this.#newestPossibleDay(today));

    const curves = mergeDays(reads.flatMap((read) => read.curves.filter(({ date }) => date >= from)));
    if (curves.length === 0 && faults.length > 0) throw failureOfPoll(faults, "Nothing was changed.");
    if (curves.length === 0 && !progress?.days) {
      throw new Error(`${name}: there is no curve from ${from} on. Give the feed an earlier \`from\`.`);
    }

    if (reads.length > 0) await batch.add({ kind: "feed", name }, { ...firstOf(reads), curves });
    const newest = laterOf(from, latest(progress?.days?.newest, polled.newest));
    batch.setProgress({ settings: settingsDigest, days: { from, newest }, versions });
    if (faults.length > 0)
      throw failureOfPoll(faults, "What could be read was kept, and the next poll asks for the rest.");
    return [];
  }

  #newestPossibleDay(today: IsoDate): IsoDate {
    const schedule = publisherNamed(this.#settings.source)?.schedule;
    if (!schedule) return today;
    const { calendar, lagDays = 0 } = schedule;
    const tomorrow = dayNumber(today) + 1;
    return fromDayNumber(shiftBusinessDays(calendar, tomorrow, -1 - lagDays));
  }

  /** Where a feed that has never been read starts. */
  async #firstDay(batch: QuoteBatch, today: IsoDate): Promise<IsoDate> {
    const { from, rereadDays } = this.#settings;
    const { firstDate } = this.#publisher;
    if (from && from > today) throw new InputError(`${this.#name}: from ${from} is in the future.`);
    if (from || this.#isOwnUrl) return laterOf(firstDate, from);

    const newest = await batch.newestDay();
    const wanted = newest ? addDays(newest, -rereadDays) : addMonths(today, -BACKFILL_MONTHS);
    return laterOf(firstDate, wanted);
  }

  async #downloadAndRead(batch: QuoteBatch, span: Span, knownVersions: FeedProgress["versions"]): Promise<Polled> {
    const polled: Polled = { reads: [], faults: [], versions: {}, newest: undefined, hasLastDownload: false };
    const downloads = this.#publisher.downloads(span);
    for (const wanted of downloads) {
      if (endsPoll(polled.faults)) break;
      const url = this.#baseUrl + wanted.path;
      const key = digest(url);
      const isAfterFault = polled.faults.length > 0;
      try {
        const { reads, version } = await this.#readDownload(batch, wanted, knownVersions[key], isAfterFault);
        polled.reads.push(...reads);
        polled.hasLastDownload = wanted === downloads.at(-1);
        if (isAfterFault) continue;
        polled.newest = latest(polled.newest, ...reads.map(({ curves }) => curves.at(-1)?.date));
        if (version) polled.versions[key] = version;
      } catch (error) {
        this.#context.signal.throwIfAborted();
        polled.faults.push(error);
      }
    }
    return polled;
  }

  async #readDownload(batch: QuoteBatch, wanted: Download, knownVersion: string | undefined, isAfterFault: boolean) {
    const url = this.#baseUrl + wanted.path;
    const name = this.#isOwnUrl ? this.#name : `${this.#name} (${shownAddress(url)})`;
    // The poll will be repeated anyway, so it need not be drawn out with retries.
    const settings = isAfterFault ? { ...this.#settings, retries: 0 } : this.#settings;
    const { files, version } = await download(this.#context, settings, { ...wanted, url, name, version: knownVersion });

    const reads: CurvesRead[] = [];
    try {
      for (const file of files) reads.push(await batch.read([file], this.#readOptions));
      return { reads, version };
    } catch (error) {
      if (!(wanted.mayBeEmpty && error instanceof InputError)) throw error;
      this.#context.log.info({ curve: this.#curve, reason: error.message }, "This period's file has no curve yet");
      return { reads, version: undefined };
    }
  }
}
