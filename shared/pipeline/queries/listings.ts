// What can be exported or listed, as JSON rows and as CSV. The command line and the API share it.

import type { Alert } from "../../alerts/messages.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { ParameterVersion, StateMessage } from "../../messages/messages.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { ALERTER, alerts } from "../store/alert-tables.ts";
import { type Observation, observations } from "../store/curve-tables.ts";
import { bookPrefix, everHedgedBooks, hedgerWriter, hedges, storedBooks, voidHedges } from "../store/hedge-tables.ts";
import { estimatorWriter } from "../store/refits-due.ts";
import { statePrefix, states } from "../store/state-tables.ts";
import { FILTER } from "../store/stored-curve-head.ts";
import { type Table, within } from "../store/table.ts";
import { versionPrefix, versions, voidVersions } from "../store/version-tables.ts";
import { ALERT_COLUMNS } from "./alert-columns.ts";
import { latestRiskOf, whyNoRisk } from "./book-risk.ts";
import {
  HEDGE_LAYOUT,
  type ListedReport,
  type ListedRisk,
  type ListedState,
  type ListedVersion,
  OBSERVATION_LAYOUT,
  POSITION_LAYOUT,
  REPORT_LAYOUT,
  STATE_LAYOUT,
  VERSION_LAYOUT,
} from "./csv-tables.ts";
import { allRows, type Query, readBatches, type Source } from "./listing.ts";
import { type CsvListing, tableWith } from "./listing-csv.ts";

/** The rows of a table whose keys are `prefix` and then a date. */
interface DatedRows<Stored, Row> {
  readonly table: Table<Stored>;
  readonly prefix?: string;
  readonly writer: string;
  /** Undefined for a row that is not listed. */
  listed(stored: Stored): Row | undefined;
}

function sourceOf<Stored, Row>(store: Store, query: Query, rows: DatedRows<Stored, Row>): Source<Row> {
  const { curve, from, to } = query;
  const { table, prefix = "", writer, listed } = rows;
  return {
    writer,
    async *pages(size) {
      for await (const page of table.pages(store, curve, within(prefix, { from, to }), size)) {
        yield page.map(listed).filter((row) => row !== undefined);
      }
    },
  };
}

const asStored = <Row>(row: Row) => row;
const modelsOf = ({ head, model }: Query) => (model ? [model] : head.settings.models);

async function stateSources(store: Store, query: Query): Promise<Source<ListedState>[]> {
  function listed(message: StateMessage): ListedState | undefined {
    if (message.type !== "state") return undefined;
    if (query.revisions) return message;
    const { revision, generation, ...state } = message;
    return state;
  }
  return modelsOf(query).map((model) =>
    sourceOf(store, query, { table: states, prefix: statePrefix(model), writer: FILTER, listed }),
  );
}

async function versionSources(store: Store, query: Query): Promise<Source<ListedVersion>[]> {
  function listed(stored: ParameterVersion): ListedVersion {
    if (query.revisions) return stored;
    const { generation, retractions, ...version } = stored;
    return version;
  }
  const current = query.head.history.generation;
  const generations = query.revisions ? Array.from({ length: current }, (_, i) => i + 1) : [current];
  const chains = generations.flatMap((generation) =>
    modelsOf(query).map((model) => ({ prefix: versionPrefix(model, generation), writer: estimatorWriter(model) })),
  );
  const tables = query.void ? [voidVersions, versions] : [versions];
  return tables.flatMap((table) => chains.map((chain) => sourceOf(store, query, { table, ...chain, listed })));
}

/** A misspelt book must not look like one without risk. */
async function knownBooksOf(store: Store, { curve, book }: Query): Promise<string[]> {
  const known = await storedBooks(store, curve);
  if (book === undefined) return known;
  if (!known.includes(book)) throw new InputError(await whyNoRisk(store, curve, book));
  return [book];
}

const ofBook = (book: string) => ({ prefix: bookPrefix(book), writer: hedgerWriter(book) });

async function hedgeSources(store: Store, query: Query): Promise<Source<HedgeMessage>[]> {
  // A book that was removed has void hedges only.
  const booksOf = query.void ? everHedgedBooks : storedBooks;
  const books = query.book === undefined ? await booksOf(store, query.curve) : [query.book];
  const tables = query.void ? [voidHedges, hedges] : [hedges];
  return tables.flatMap((table) =>
    books.map((book) => sourceOf(store, query, { table, ...ofBook(book), listed: asStored })),
  );
}

const reportOf = ({ book, live, report }: HedgeMessage) => (report ? { book, live, ...report } : undefined);

async function riskSources(store: Store, query: Query): Promise<Source<ListedReport>[]> {
  const books = await knownBooksOf(store, query);
  return books.map((book) => sourceOf(store, query, { table: hedges, ...ofBook(book), listed: reportOf }));
}

async function positionSources(store: Store, query: Query): Promise<Source<ListedRisk>[]> {
  const { curve, from, to } = query;
  const isInRange = (date: string) => date >= (from ?? date) && date <= (to ?? date);
  const books = await knownBooksOf(store, query);
  return books.map((book) => ({
    writer: hedgerWriter(book),
    async *pages() {
      const latest = await latestRiskOf(store, curve, book);
      if (latest && isInRange(latest.risk.date)) yield [{ book, ...latest.risk }];
    },
  }));
}

async function alertSources(store: Store, query: Query): Promise<Source<Alert>[]> {
  return [sourceOf(store, query, { table: alerts, writer: ALERTER, listed: asStored })];
}

/** Without what differs between two deployments that were sent the same quotes. */
const listedObservation = ({ sent, overwrote, ...observation }: Observation): Observation => observation;

async function observationSources(store: Store, query: Query): Promise<Source<Observation>[]> {
  return [sourceOf(store, query, { table: observations, writer: FILTER, listed: listedObservation })];
}

/** Adds `rows`, for a caller who needs the whole list in memory. */
function withRows<Row>(listing: CsvListing<Row>) {
  return { ...listing, rows: (store: Store, query: Query) => allRows(readBatches(listing, store, query)) };
}

const dateOf = ({ date }: { readonly date: string }) => date;

export const LISTINGS = {
  states: withRows<ListedState>({ sources: stateSources, dateOf, layout: STATE_LAYOUT }),
  parameters: withRows<ListedVersion>({ sources: versionSources, dateOf: ({ asOf }) => asOf, layout: VERSION_LAYOUT }),
  hedges: withRows<HedgeMessage>({ sources: hedgeSources, dateOf, layout: HEDGE_LAYOUT }),
  risk: withRows<ListedReport>({ sources: riskSources, dateOf, layout: REPORT_LAYOUT }),
  positions: withRows<ListedRisk>({ sources: positionSources, dateOf, layout: POSITION_LAYOUT }),
  alerts: withRows<Alert>({ sources: alertSources, dateOf, layout: { table: () => tableWith(ALERT_COLUMNS) } }),
  observations: withRows<Observation>({ sources: observationSources, dateOf, layout: OBSERVATION_LAYOUT }),
};
