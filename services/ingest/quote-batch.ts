import type { Source } from "../../shared/loaders/formats/source.ts";
import type { Reading, ReadOptions } from "../../shared/loaders/options.ts";
import { type CurvesRead, readCurves } from "../../shared/loaders/read.ts";
import { checkLoad, type Load, publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import { pinnedReading } from "../../shared/pipeline/store/ingest-head.ts";
import { OutboxWriter, readHead } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import type { QuotedCurve } from "../../shared/rates/curves/curve.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { digest } from "../../shared/util/digest.ts";
import { changedQuotes, type Sent } from "./changed-quotes.ts";

const FEED = "feed";
const WRITES_AT_ONCE = 2000;

/** By origin and date. It goes with the curve, so a deleted curve is loaded anew. */
const sentQuotes = new Table<Sent>("sent-quotes");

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

/** Gathers what is new in a curve's sources, and sends it as one load. */
export class QuoteBatch {
  readonly #context: ServiceContext;
  readonly #curve: string;
  readonly #days: Load["curves"][number][] = [];
  readonly #sent = new Map<string, Sent>();
  readonly #sources = new Set<string>();
  readonly #notes = new Set<string>();
  #reading: Reading | undefined;
  #newest: IsoDate | undefined;
  #progress: FeedProgress | undefined;

  constructor(context: ServiceContext, curve: string) {
    this.#context = context;
    this.#curve = curve;
  }

  /** The stored progress, if it was made with these settings. */
  async progress(settings: string): Promise<FeedProgress | undefined> {
    const progress = await readHead<FeedProgress>(this.#context.store, this.#curve, FEED);
    return progress?.settings === settings ? progress : undefined;
  }

  /** To be stored once the quotes are sent. */
  advance(progress: FeedProgress): void {
    this.#progress = progress;
  }

  /** The last day that the curve has, from whatever source. */
  async newest(): Promise<IsoDate | undefined> {
    const head = await curveHead(this.#context.store, this.#curve);
    return latest(this.#newest, head?.input.newest, head && loadEnd(head.phase));
  }

  /** Reads files the way that this curve was first read. */
  async read(sources: readonly Source[], options: ReadOptions): Promise<CurvesRead> {
    return readCurves(sources, options, this.#reading ?? (await pinnedReading(this.#context.store, this.#curve)));
  }

  /** Takes all that is new in what was read or, when any of it is unusable, none. */
  async add({ kind, name, file = "" }: Origin, { curves, reading, notes }: CurvesRead): Promise<void> {
    const keyOf = (day: QuotedCurve) => `${kind}/${day.date}`;
    const stored = await sentQuotes.getMany(this.#context.store, this.#curve, curves.map(keyOf));
    const found = curves.flatMap((day, i) => changedQuotes(day, file, this.#sent.get(keyOf(day)) ?? stored[i]) ?? []);
    this.#newest = latest(this.#newest, curves.at(-1)?.date);
    if (found.length === 0) return;
    await checkLoad(this.#context, { curve: this.#curve, source: name, curves: found.map(({ news }) => news) });

    for (const { news, sent } of found) {
      // With the same id, the filter ignores what is sent again after a crash, a restore, or by a second copy.
      this.#days.push({ ...news, source: name, id: digest([kind, sent.messages, news]) });
      this.#sent.set(keyOf(news), sent);
    }
    this.#reading = reading;
    this.#sources.add(name);
    for (const note of notes) this.#notes.add(note);
  }

  async send(): Promise<void> {
    if (this.#days.length > 0) await this.#publish();
    const ledger = new OutboxWriter<FeedProgress | null>(this.#context, FEED);
    const writes = [...this.#sent].map(([key, sent]) => sentQuotes.put(key, sent));
    for (let i = 0; i < writes.length; i += WRITES_AT_ONCE) {
      await ledger.update(this.#curve, (state = null) => ({ state, writes: writes.slice(i, i + WRITES_AT_ONCE) }));
    }
    const state = this.#progress;
    if (state) {
      await ledger.update(this.#curve, (old) => (digest(old ?? null) === digest(state) ? undefined : { state }));
    }
  }

  async #publish(): Promise<void> {
    const { log, store } = this.#context;
    const curve = this.#curve;
    const isFirst = (await pinnedReading(store, curve)) === undefined;
    const [first, ...more] = this.#sources;
    const source = more.length > 1 ? `${first} and ${more.length} more` : [first, ...more].join(" and ");
    const curves = this.#days.sort((a, b) => Number(a.date > b.date) - Number(a.date < b.date));
    const { firstDate, lastDate } = await publishLoad(this.#context, { curve, source, curves, reading: this.#reading });
    if (isFirst) {
      for (const note of this.#notes) log.info({ curve }, note);
    }
    const days = new Set(curves.map(({ date }) => date)).size;
    log.info({ curve, source, days, firstDate, lastDate }, "Sent new and changed quotes");
  }
}

export const latest = (...dates: (IsoDate | null | undefined)[]): IsoDate | undefined =>
  dates
    .filter((date) => typeof date === "string")
    .sort()
    .at(-1);
