import type { ReadOptions } from "../../shared/loaders/options.ts";
import { ownUrl } from "../../shared/loaders/publishers/own-url.ts";
import type { Publisher, Span } from "../../shared/loaders/publishers/publisher.ts";
import { publisherNamed } from "../../shared/loaders/publishers/registry.ts";
import type { CurvesRead } from "../../shared/loaders/read.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { mergeDays } from "../../shared/rates/curves/curve.ts";
import { addDays, addMonths, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import { MARKETS } from "../../shared/rates/dates/markets.ts";
import { firstOf } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";
import { download } from "./download.ts";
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

/** A publisher, or a URL of the user's own. A poll counts only if every one of its downloads is good. */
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
    const { reads, versions } = await this.#downloadAndRead(batch, span, progress?.versions ?? {});
    const curves = mergeDays(reads.flatMap((read) => read.curves.filter(({ date }) => date >= from)));
    const newest = latest(progress?.days?.newest, curves.at(-1)?.date);
    if (!newest) throw new Error(`${name}: there is no curve from ${from} on. Give the feed an earlier \`from\`.`);

    if (reads.length > 0) await batch.add({ kind: "feed", name }, { ...firstOf(reads), curves });
    batch.setProgress({ settings: settingsDigest, days: { from, newest }, versions });
    return [];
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

  async #downloadAndRead(batch: QuoteBatch, span: Span, knownVersions: FeedProgress["versions"]) {
    const reads: CurvesRead[] = [];
    const versions: Record<string, string> = {};
    for (const wanted of this.#publisher.downloads(span)) {
      const url = this.#baseUrl + wanted.path;
      const key = digest(url);
      const name = this.#isOwnUrl ? this.#name : `${this.#name} (${shownAddress(url)})`;
      const target = { ...wanted, url, name, version: knownVersions[key] };
      const { files, version } = await download(this.#context, this.#settings, target);
      try {
        for (const file of files) reads.push(await batch.read([file], this.#readOptions));
        if (version) versions[key] = version;
      } catch (error) {
        if (!(wanted.mayBeEmpty && error instanceof InputError)) throw error;
        this.#context.log.info({ curve: this.#curve, reason: error.message }, "This period's file has no curve yet");
      }
    }
    return { reads, versions };
  }
}
