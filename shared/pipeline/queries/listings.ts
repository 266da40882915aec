// What can be exported or listed, as JSON rows and as CSV. The command line and the API share it.

import type { Alert } from "../../alerts/messages.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { StateMessage } from "../../messages/messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { byDate } from "../../util/collections.ts";
import type { CsvCell } from "../../util/csv.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { alertDates, alerts } from "../store/alert-tables.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { type Observation, observations } from "../store/curve-tables.ts";
import { bookPrefix, hedges, storedBooks, voidHedges } from "../store/hedge-tables.ts";
import { statePrefix, states } from "../store/state-tables.ts";
import { within } from "../store/table.ts";
import { versionPrefix, versions, voidVersions } from "../store/version-tables.ts";
import { ALERT_COLUMNS, alertRow } from "./alert-columns.ts";
import { latestRiskOf, whyNoRisk } from "./book-risk.ts";
import {
  bookPositionTable,
  hedgeTable,
  type ListedReport,
  type ListedRisk,
  type ListedState,
  type ListedVersion,
  observationTable,
  reportTable,
  stateTable,
  versionTable,
} from "./csv-tables.ts";

export interface Query {
  readonly curve: string;
  readonly head: CurveHead;
  readonly from?: IsoDate | undefined;
  readonly to?: IsoDate | undefined;
  readonly model?: string | undefined;
  readonly book?: string | undefined;
  /** Also what tells one history from another: revision numbers, and earlier generations. */
  readonly revisions?: boolean | undefined;
  /** Also the hedges and refits that are void. */
  readonly void?: boolean | undefined;
  /** Rows for each model or book. */
  readonly limit?: number | undefined;
}

export interface Listing<Row> {
  /** In date order. */
  rows(store: Store, query: Query): Promise<Row[]>;
  dateOf(row: Row): IsoDate;
  table(rows: readonly Row[]): CsvCell[][];
}

const LIMIT_GROWTH = 4;
const LARGEST_LIMIT = 1e6;
const HEDGES_AT_ONCE = 250;

const modelsOf = ({ head, model }: Query) => (model ? [model] : head.settings.models);
const isState = (message: StateMessage) => message.type === "state";

async function stateRows(store: Store, query: Query): Promise<ListedState[]> {
  const { curve, from, to, limit, revisions } = query;
  const ranges = modelsOf(query).map((model) => within(statePrefix(model), { from, to, limit }));
  const byModel = await Promise.all(ranges.map((range) => states.range(store, curve, range)));
  const rows = byDate(byModel.flat().filter(isState), ({ date }) => date);

  // Skipped days use up the limit too. A page that they have cut short must not pass for the last one.
  if (limit && limit < LARGEST_LIMIT && rows.length < limit) {
    const isCutShort = byModel.some((messages) => messages.length >= limit);
    if (isCutShort) return stateRows(store, { ...query, limit: LIMIT_GROWTH * limit });
  }
  return revisions ? rows : rows.map(({ revision, generation, ...state }) => state);
}

async function versionRows(store: Store, query: Query): Promise<ListedVersion[]> {
  const { curve, head, from, to, limit, revisions } = query;
  const current = head.history.generation;
  const generations = revisions ? Array.from({ length: current }, (_, i) => i + 1) : [current];
  const prefixes = generations.flatMap((generation) =>
    modelsOf(query).map((model) => versionPrefix(model, generation)),
  );
  const ranges = prefixes.map((prefix) => within(prefix, { from, to, limit }));
  const tables = query.void ? [voidVersions, versions] : [versions];
  const found = await Promise.all(tables.flatMap((table) => ranges.map((range) => table.range(store, curve, range))));
  const rows = byDate(found.flat(), ({ asOf }) => asOf);
  return revisions ? rows : rows.map(({ generation, retractions, ...version }) => version);
}

/** A misspelt book must not look like one without risk. */
async function knownBooksOf(store: Store, { curve, book }: Query): Promise<string[]> {
  const known = await storedBooks(store, curve);
  if (book === undefined) return known;
  if (!known.includes(book)) throw new InputError(await whyNoRisk(store, curve, book));
  return [book];
}

async function hedgeRows(store: Store, query: Query): Promise<HedgeMessage[]> {
  const { curve, book, from, to, limit } = query;
  const books = book === undefined ? await storedBooks(store, curve) : [book];
  const ranges = books.map((id) => within(bookPrefix(id), { from, to, limit }));
  const tables = query.void ? [voidHedges, hedges] : [hedges];
  const found = await Promise.all(tables.flatMap((table) => ranges.map((range) => table.range(store, curve, range))));
  return byDate(found.flat(), ({ date }) => date);
}

async function riskRows(store: Store, query: Query): Promise<ListedReport[]> {
  const { curve, from, to, limit = Number.POSITIVE_INFINITY } = query;
  const rows: ListedReport[] = [];
  for (const id of await knownBooksOf(store, query)) {
    // Hedges without a report must not use up the limit.
    const enough = rows.length + limit;
    for await (const page of hedges.pages(store, curve, within(bookPrefix(id), { from, to }), HEDGES_AT_ONCE)) {
      rows.push(...page.flatMap(({ book, live, report }) => (report ? { book, live, ...report } : [])));
      if (rows.length >= enough) break;
    }
  }
  return byDate(rows, ({ date }) => date);
}

async function positionRows(store: Store, query: Query): Promise<ListedRisk[]> {
  const { curve, from, to } = query;
  const books = await knownBooksOf(store, query);
  const latest = await Promise.all(books.map((book) => latestRiskOf(store, curve, book)));
  const rows = latest.flatMap((found) => (found ? { book: found.book, ...found.risk } : []));
  const inRange = rows.filter(({ date }) => date >= (from ?? date) && date <= (to ?? date));
  return byDate(inRange, ({ date }) => date);
}

/** Without what differs between two deployments that were sent the same quotes. */
const listedObservation = ({ sent, overwrote, ...observation }: Observation): Observation => observation;

const stateListing: Listing<ListedState> = {
  rows: stateRows,
  dateOf: ({ date }) => date,
  table: stateTable,
};

const parameterListing: Listing<ListedVersion> = {
  rows: versionRows,
  dateOf: ({ asOf }) => asOf,
  table: versionTable,
};

const observationListing: Listing<Observation> = {
  async rows(store, { curve, from, to, limit }) {
    return (await observations.range(store, curve, { from, to, limit })).map(listedObservation);
  },
  dateOf: ({ date }) => date,
  table: observationTable,
};

const hedgeListing: Listing<HedgeMessage> = {
  rows: hedgeRows,
  dateOf: ({ date }) => date,
  table: hedgeTable,
};

const riskListing: Listing<ListedReport> = {
  rows: riskRows,
  dateOf: ({ date }) => date,
  table: reportTable,
};

const positionListing: Listing<ListedRisk> = {
  rows: positionRows,
  dateOf: ({ date }) => date,
  table: bookPositionTable,
};

const alertListing: Listing<Alert> = {
  rows: (store, { curve, from, to, limit }) => alerts.range(store, curve, { ...alertDates(from, to), limit }),
  dateOf: ({ date }) => date,
  table: (rows) => [[...ALERT_COLUMNS], ...rows.map(alertRow)],
};

export const LISTINGS = {
  states: stateListing,
  parameters: parameterListing,
  hedges: hedgeListing,
  risk: riskListing,
  positions: positionListing,
  alerts: alertListing,
  observations: observationListing,
};
