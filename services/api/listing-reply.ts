// A listing as CSV: a page of it, or all of it.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { type Query, readBatches } from "../../shared/pipeline/queries/listing.ts";
import {
  type ColumnKey,
  type CsvListing,
  type CsvTable,
  columnKeys,
  columnSources,
  csvTable,
} from "../../shared/pipeline/queries/listing-csv.ts";
import { curveHead, FILTER } from "../../shared/pipeline/store/stored-curve-head.ts";
import { lruCache } from "../../shared/util/cache.ts";
import { UnavailableError } from "../../shared/util/errors.ts";
import type { ApiContext } from "./context.ts";
import { csvReply, csvStream } from "./csv-reply.ts";
import { linkNextPage } from "./paging.ts";

/** Of one listing: so many combinations of a curve with a model or a book. */
const KEPT_HEADERS = 1000;

interface KeptKeys {
  /** The tokens of the heads of all who write the rows. Any commit of theirs changes it. */
  version?: string;
  keys?: Promise<ReadonlySet<ColumnKey>> | undefined;
}

/** Finding a listing's columns takes a pass over all its rows, so they are kept until the rows change. */
export class ListingReplies<Row> {
  readonly #context: ApiContext;
  readonly #listing: CsvListing<Row>;
  readonly #kept = lruCache<KeptKeys>(KEPT_HEADERS);

  constructor(context: ApiContext, listing: CsvListing<Row>) {
    this.#context = context;
    this.#listing = listing;
  }

  async page(reply: FastifyReply, query: Query, page: { items: readonly Row[]; next: string | null }): Promise<never> {
    const table = await this.#table(query);
    const rows = table.cellsOf(page.items);
    linkNextPage(reply.request, reply, page.next);
    return csvReply(reply.request, reply, [table.header, ...rows]);
  }

  async everyRow(reply: FastifyReply, query: Query): Promise<never> {
    return csvStream(this.#context, reply, await this.#table(query), this.#batches(query));
  }

  async *#batches(query: Query): AsyncGenerator<Row[]> {
    const { store } = this.#context;
    yield* readBatches(this.#listing, store, query);

    // The rows of a deleted curve just run out, which would look like the end of the list.
    const head = await curveHead(store, query.curve);
    const isSameCurve = head && head.history.used?.generation === query.head.history.used?.generation;
    if (!isSameCurve) throw new UnavailableError(`Curve "${query.curve}" was deleted while it was read.`);
  }

  async #table(query: Query): Promise<CsvTable<Row>> {
    const { store } = this.#context;
    const { curve, model, book } = query;
    const { layout } = this.#listing;
    const sources = await columnSources(this.#listing, store, query);

    // A restore writes the refits in the filter's name.
    const writers = new Set([FILTER, ...sources.map(({ writer }) => writer)]);
    const heads = await Promise.all([...writers].map((writer) => store.head(curve, writer)));
    const version = JSON.stringify([sources.length, ...heads.map(({ token }) => token)]);

    const kept = this.#kept(JSON.stringify([curve, model, book]), () => ({}));
    if (kept.version !== version || !kept.keys) {
      kept.version = version;
      kept.keys = columnKeys(layout, sources, nextTurn);
    }
    try {
      return csvTable(layout, await kept.keys);
    } catch (error) {
      kept.keys = undefined;
      throw error;
    }
  }
}
