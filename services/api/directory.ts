// What the API holds in memory of every curve, so that a search or a ranking reads none of them.

import { total } from "../../shared/math/statistics.ts";
import { defaultModelOf } from "../../shared/messages/settings.ts";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import { curveAge } from "../../shared/pipeline/queries/curve-activity.ts";
import { CurveIndex, type IndexUpdate } from "../../shared/pipeline/queries/curve-index.ts";
import { storedList } from "../../shared/pipeline/queries/trade-list.ts";
import { openAlerts } from "../../shared/pipeline/store/alert-tables.ts";
import { type CurveAge, LOGGED_SERVICES } from "../../shared/pipeline/store/change-log.ts";
import { type CurveHead, furthestCursor, progressOf } from "../../shared/pipeline/store/curve-head.ts";
import { storedBooks } from "../../shared/pipeline/store/hedge-tables.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { openTrades } from "../../shared/reports/open-trades.ts";
import { UnavailableError } from "../../shared/util/errors.ts";
import { listToTrade, withFilled } from "./books/open-lists.ts";
import { listedBooks } from "./books/summaries.ts";
import type { ApiContext } from "./context.ts";

/** While nobody asks, so that the first request after a busy spell finds little to catch up on. */
const IDLE_REFRESH_MS = 10_000;

export interface DirectoryEntry {
  readonly curve: string;
  readonly simulated: boolean;
  readonly age: CurveAge;
  readonly openAlerts: number;
  readonly books: readonly string[];
  readonly openTrades: number;
}

async function countOpenTrades(context: ApiContext, curve: string, head: CurveHead): Promise<number> {
  const filteredThrough = furthestCursor(progressOf(head, defaultModelOf(head.settings)))?.date ?? null;
  const books = await listedBooks(context, curve, head);
  const counts = books.map(async (book) => {
    if (!listToTrade(book, filteredThrough)) return 0;
    const { hedge, fills } = await storedList(context.store, curve, book.book);
    return openTrades(withFilled(hedge, fills)).length;
  });
  return total(await Promise.all(counts));
}

async function readEntry(context: ApiContext, curve: string): Promise<DirectoryEntry | undefined> {
  const { store, config } = context;
  const [head, alerts, books] = await Promise.all([
    curveHead(store, curve),
    openAlerts(store, curve),
    storedBooks(store, curve),
  ]);
  if (!head) return undefined;
  return {
    curve,
    simulated: head.settings.simulated,
    age: curveAge(config, curve, head),
    openAlerts: alerts.length,
    books,
    openTrades: books.length === 0 ? 0 : await countOpenTrades(context, curve, head),
  };
}

/** A new day overtakes a book's list, and a curve without days may yet become a simulated one. */
function withAge(known: DirectoryEntry, age: CurveAge): DirectoryEntry | undefined {
  return known.books.length === 0 && known.age.newest !== null ? { ...known, age } : undefined;
}

export class Directory {
  /** Told of each curve that has changed, once its entry is up to date. Null is for one that has no day, or is gone. */
  onChange: (curve: string, lastDate: string | null) => void = () => {};
  readonly #index: CurveIndex<DirectoryEntry>;
  readonly #timer: Timer;
  /** In order. It is made again after a curve has come or gone. */
  #ids: string[] | undefined;
  /** It is made again after any change. */
  #list: readonly DirectoryEntry[] | undefined;

  constructor(context: ApiContext) {
    this.#index = new CurveIndex(context, {
      services: LOGGED_SERVICES,
      read: (curve) => readEntry(context, curve),
      withAge,
      onUpdate: (update) => this.#noteUpdate(update),
    });
    this.#timer = context.clock.every(IDLE_REFRESH_MS, () =>
      this.refresh().catch((error) => {
        // The instance's heartbeat reports an outage.
        if (!(error instanceof UnavailableError)) throw error;
      }),
    );
  }

  refresh(): Promise<void> {
    return this.#index.refresh();
  }

  /** In the order of their ids. */
  async list(): Promise<readonly DirectoryEntry[]> {
    await this.refresh();
    const { entries } = this.#index;
    this.#ids ??= [...entries.keys()].sort();
    this.#list ??= this.#ids.map((id) => entries.get(id)).filter((entry) => entry !== undefined);
    return this.#list;
  }

  async stop(): Promise<void> {
    await Promise.all([this.#index.close(), this.#timer.stop()]);
  }

  #noteUpdate({ curve, before, after, isLogged }: IndexUpdate<DirectoryEntry>): void {
    if (!before && !after) return;
    if (!isLogged && JSON.stringify(before) === JSON.stringify(after)) return;
    if (!before || !after) this.#ids = undefined;
    this.#list = undefined;
    this.onChange(curve, after?.age.newest ?? null);
  }
}
