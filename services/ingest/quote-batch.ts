import type { Source } from "../../shared/loaders/formats/source.ts";
import type { Reading, ReadOptions } from "../../shared/loaders/options.ts";
import { publisherNamed } from "../../shared/loaders/publishers/registry.ts";
import { type CurvesRead, readCurves } from "../../shared/loaders/read.ts";
import { checkLoad, type Load, publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { curveEntry } from "../../shared/pipeline/config/config.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import { pinnedReading } from "../../shared/pipeline/store/ingest-head.ts";
import { OutboxWriter, readHead } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import type { QuotedCurve } from "../../shared/rates/curves/curve.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { byDate, firstOf, zip } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import { changedQuotes, type SentDay, SOLE_FILE } from "./changed-quotes.ts";

const FEED = "feed";
const WRITES_AT_ONCE = 2000;

/** By origin and date. It goes with the curve, so a deleted curve is loaded anew. */
const sentQuotes = new Table<SentDay>("sent-quotes");

/** How far a curve's feed has been read. */
export interface FeedProgress {
  /** A digest of the settings that it was read with. With others, it starts again. */
  readonly settings: string;
  readonly days?: { readonly from: IsoDate; readonly newest: IsoDate } | undefined;
  /** By file or download: what tells, without reading it, that it is unchanged. */
  readonly versions: Readonly<Record<string, string>>;
}

export interface Origin {
  readonly kind: "files" | "feed";
  /** What messages call it. */
  readonly name: string;
  /** Within a watched folder. */
  readonly file?: string;
}

/** Gathers what is new in a curve's sources during one poll, and sends it as one load. */
export class QuoteBatch {
  readonly #context: ServiceContext;
  readonly #curve: string;
  readonly #days: Load["curves"][number][] = [];
  readonly #sent = new Map<string, SentDay>();
  readonly #sources = new Set<string>();
  readonly #notes = new Set<string>();
  #reading: Reading | undefined;
  #newest: IsoDate | undefined;
  #progress: FeedProgress | undefined;
  #missingThrough: IsoDate | undefined;

  constructor(context: ServiceContext, curve: string) {
    this.#context = context;
    this.#curve = curve;
  }

  /** A publisher mistypes no year, and its feed must go on by itself after a gap. */
  get #hasPublisher(): boolean {
    const source = curveEntry(this.#context.config, this.#curve)?.feed?.source;
    return source !== undefined && publisherNamed(source) !== undefined;
  }

  /** The stored progress, if it was made with these settings. */
  async storedProgress(settings: string): Promise<FeedProgress | undefined> {
    const progress = await readHead<FeedProgress>(this.#context.store, this.#curve, FEED);
    return progress?.settings === settings ? progress : undefined;
  }

  /** To be stored once the quotes are sent. */
  setProgress(progress: FeedProgress): void {
    this.#progress = progress;
  }

  /** Notes that the source's newest days, up to this one, could not be read. */
  noteMissingThrough(date: IsoDate): void {
    this.#missingThrough = date;
  }

  /** The last day that the curve has, from whatever source. */
  async newestDay(): Promise<IsoDate | undefined> {
    const head = await curveHead(this.#context.store, this.#curve);
    return latest(this.#newest, head?.input.newest, head && loadEnd(head.phase));
  }

  /** Reads files the way that this curve was first read. */
  async read(sources: readonly Source[], options: ReadOptions): Promise<CurvesRead> {
    const reading = this.#reading ?? (await pinnedReading(this.#context.store, this.#curve));
    return readCurves(sources, options, reading);
  }

  /** Takes all that is new in what was read or, when any of it is unusable, none. */
  async add({ kind, name, file = SOLE_FILE }: Origin, { curves, reading, notes }: CurvesRead): Promise<void> {
    const keyOf = (day: QuotedCurve) => `${kind}/${day.date}`;
    const stored = await sentQuotes.getMany(this.#context.store, this.#curve, curves.map(keyOf));
    const changedDays = zip(curves, stored).flatMap(([day, sentEarlier]) => {
      const sent = this.#sent.get(keyOf(day)) ?? sentEarlier;
      return changedQuotes(day, file, sent) ?? [];
    });
    this.#newest = latest(this.#newest, curves.at(-1)?.date);
    if (changedDays.length === 0) return;

    const changedCurves = changedDays.map(({ changed }) => changed);
    await checkLoad(this.#context, { curve: this.#curve, source: name, curves: changedCurves });
    for (const { changed, sent } of changedDays) {
      // With the same id, the filter ignores what is sent again after a crash, a restore, or by a second copy.
      const id = digest([kind, sent.messages, changed]);
      this.#days.push({ ...changed, source: name, id, allowGap: (kind === "feed" && this.#hasPublisher) || undefined });
      this.#sent.set(keyOf(changed), sent);
    }
    this.#reading = reading;
    this.#sources.add(name);
    for (const note of notes) this.#notes.add(note);
  }

  /** The record of what was sent comes after the messages, so a crash between the two repeats them and loses none. */
  async send(): Promise<void> {
    if (this.#days.length > 0) await this.#publish();

    const writer = new OutboxWriter<FeedProgress | null>(this.#context, FEED);
    const allWrites = [...this.#sent].map(([key, sent]) => sentQuotes.put(key, sent));
    for (let start = 0; start < allWrites.length; start += WRITES_AT_ONCE) {
      const writes = allWrites.slice(start, start + WRITES_AT_ONCE);
      await writer.update(this.#curve, (state = null) => ({ state, writes }));
    }

    const progress = this.#progress;
    if (!progress) return;
    await writer.update(this.#curve, (stored = null) => {
      const isUnchanged = digest(stored) === digest(progress);
      return isUnchanged ? undefined : { state: progress };
    });
  }

  async #publish(): Promise<void> {
    const { log, store } = this.#context;
    const curve = this.#curve;
    const isFirstLoad = (await pinnedReading(store, curve)) === undefined;
    const source = describeSources([...this.#sources]);
    const curves = byDate(this.#days, ({ date }) => date);
    const goLive = isFirstLoad ? await this.#postponedGoLive() : undefined;
    const settings = goLive ? { goLive } : undefined;
    const summary = await publishLoad(this.#context, { curve, source, curves, reading: this.#reading, settings });
    const { load, firstDate, lastDate, changedQuotes: changed, held } = summary;
    if (held) log.warn({ curve, source, load, ...held }, "Quotes are held until a person releases them");

    if (goLive)
      log.warn({ curve, goLive }, "The first load lacks the feed's newest days, so the curve goes live later");
    if (isFirstLoad) {
      for (const note of this.#notes) log.info({ curve }, note);
    }
    const days = new Set(curves.map(({ date }) => date)).size;
    log.info({ curve, source, load, days, firstDate, lastDate, changedQuotes: changed }, "Sent new and changed quotes");
  }

  /** A curve goes live where its first load ends. If that load is cut short, history would notify and be traded. */
  async #postponedGoLive(): Promise<IsoDate | undefined> {
    const { config, store } = this.#context;
    const wanted = this.#missingThrough;
    if (!wanted || latest(wanted, this.#newest) === this.#newest) return undefined;
    const head = await curveHead(store, this.#curve);
    const chosen = head?.setup.goLive ?? curveEntry(config, this.#curve)?.goLive ?? config.defaults.goLive;
    return chosen ? undefined : wanted;
  }
}

function describeSources(names: readonly string[]): string {
  return names.length > 2 ? `${firstOf(names)} and ${names.length - 1} more` : names.join(" and ");
}

/** The latest of those dates that exist. */
export function latest(...dates: (IsoDate | null | undefined)[]): IsoDate | undefined {
  const known = dates.filter((date) => typeof date === "string");
  return known.sort().at(-1);
}
