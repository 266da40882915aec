import { ownUrl } from "../../shared/loaders/publishers/own-url.ts";
import type { Span } from "../../shared/loaders/publishers/publisher.ts";
import { publisherNamed } from "../../shared/loaders/publishers/registry.ts";
import type { CurvesRead } from "../../shared/loaders/read.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { mergeDays } from "../../shared/rates/curves/curve.ts";
import { addDays, addMonths, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { MARKETS } from "../../shared/rates/dates/markets.ts";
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
export function webFeed(context: IngestContext, entry: CurveEntry, feed: FeedSettings): Feed {
  const named = publisherNamed(feed.source);
  const publisher = named ?? ownUrl(feed.source);
  const baseUrl = (feed.baseUrl ?? publisher.baseUrl).replace(/\/+$/, "");
  const timezone = named ? MARKETS[named.schedule.calendar].timezone : (feed.timezone ?? "UTC");
  const options = { ...publisher.read, ...entry.read };
  const settings = digest([feed.source, baseUrl, feed.from, options]);
  const name = named ? feed.source : shownAddress(feed.source);

  async function firstDay(shipment: QuoteBatch, today: IsoDate): Promise<IsoDate> {
    if (feed.from && feed.from > today) throw new InputError(`${name}: from ${feed.from} is in the future.`);
    if (feed.from || !named) return latest(feed.from, publisher.firstDate)!;
    const newest = await shipment.newest();
    const day = newest ? addDays(newest, -feed.rereadDays) : addMonths(today, -BACKFILL_MONTHS);
    return latest(day, publisher.firstDate)!;
  }

  async function readAll(shipment: QuoteBatch, span: Span, known: FeedProgress["versions"]) {
    const reads: CurvesRead[] = [];
    const versions: Record<string, string> = {};
    for (const wanted of publisher.downloads(span)) {
      const url = baseUrl + wanted.path;
      const key = digest(url);
      const shown = named ? `${name} (${shownAddress(url)})` : name;
      const { files, version } = await download(context, feed, { ...wanted, url, name: shown, version: known[key] });
      try {
        for (const file of files) reads.push(await shipment.read([file], options));
        if (version) versions[key] = version;
      } catch (error) {
        if (!(wanted.mayBeEmpty && error instanceof InputError)) throw error;
        context.log.info({ curve: entry.id, reason: error.message }, "This period's file has no curve yet");
      }
    }
    return { reads, versions };
  }

  async function poll(shipment: QuoteBatch): Promise<Error[]> {
    const today = dateIn(timezone, context.clock.now());
    const progress = await shipment.progress(settings);
    const from = progress?.days?.from ?? (await firstDay(shipment, today));
    const recent = progress?.days && addDays(progress.days.newest, -feed.rereadDays);
    if (named && !recent) context.log.info({ curve: entry.id, source: name, from }, "Backfilling");

    const { reads, versions } = await readAll(
      shipment,
      { from: latest(from, recent)!, to: today },
      progress?.versions ?? {},
    );
    const curves = mergeDays(reads.flatMap((read) => read.curves.filter(({ date }) => date >= from)));
    const newest = latest(progress?.days?.newest, curves.at(-1)?.date);
    if (!newest) throw new Error(`${name}: there is no curve from ${from} on. Give the feed an earlier \`from\`.`);
    if (reads[0]) await shipment.add({ kind: "feed", name }, { ...reads[0], curves });
    shipment.advance({ settings, days: { from, newest }, versions });
    return [];
  }

  return { cron: { expression: feed.poll ?? publisher.poll, timezone: feed.timezone ?? timezone }, poll };
}
