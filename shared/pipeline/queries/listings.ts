// What can be exported or listed, as JSON rows and as CSV. The command line and the API share it.

import type { Alert } from "../../alerts/messages.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { ParameterVersion, State } from "../../messages/messages.ts";
import { rateAt, tenorsOf } from "../../rates/curves/curve.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { namedLeaves } from "../../rates/estimation/standard-errors.ts";
import { byDate } from "../../util/collections.ts";
import type { CsvCell } from "../../util/csv.ts";
import type { Store } from "../ports/ports.ts";
import { alertDates, alerts } from "../store/alert-tables.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { type Observation, observations } from "../store/curve-tables.ts";
import { bookPrefix, hedges, storedBooks } from "../store/hedge-tables.ts";
import { statePrefix, states } from "../store/state-tables.ts";
import { within } from "../store/table.ts";
import { versionPrefix, versions } from "../store/version-tables.ts";
import { ALERT_COLUMNS, alertRow } from "./alert-columns.ts";

export interface Query {
  readonly curve: string;
  readonly head: CurveHead;
  readonly from?: IsoDate | undefined;
  readonly to?: IsoDate | undefined;
  readonly model?: string | undefined;
  readonly book?: string | undefined;
  /** Also what tells one history from another: revision numbers, and earlier generations. */
  readonly revisions?: boolean | undefined;
  /** Rows for each model or book. */
  readonly limit?: number | undefined;
}

export interface Listing<Row> {
  /** In date order. */
  rows(store: Store, query: Query): Promise<Row[]>;
  dateOf(row: Row): IsoDate;
  table(rows: readonly Row[]): CsvCell[][];
}

/** A column for every field of any row. */
export function tableOf(
  records: readonly (readonly (readonly [string, CsvCell])[])[],
  always: readonly string[],
): CsvCell[][] {
  const maps = records.map((record) => new Map(record));
  const columns = [...new Set([...always, ...maps.flatMap((map) => [...map.keys()])])];
  return [columns, ...maps.map((map) => columns.map((column) => map.get(column)))];
}

const modelsOf = ({ head, model }: Query) => (model ? [model] : head.settings.models);
export const FACTOR_NAMES = ["level", "slope", "curvature", "curvature2"];

type ListedState = Omit<State, "revision" | "generation"> & Partial<State>;

export const stateListing: Listing<ListedState> = {
  async rows(store, query) {
    const { curve, from, to, limit, revisions } = query;
    const found = await Promise.all(
      modelsOf(query).map((model) => states.range(store, curve, within(statePrefix(model), { from, to, limit }))),
    );
    const rows = byDate(found.flat(), ({ date }) => date).filter((row) => row.type === "state");
    // A range that was full of skipped days must not pass for the last.
    const isShort =
      limit && found.some((some) => some.length >= limit && some.filter(({ type }) => type === "state").length < limit);
    if (isShort && limit < 1e6 && rows.length < limit) return stateListing.rows(store, { ...query, limit: 4 * limit });
    return revisions ? rows : rows.map(({ revision, generation, ...state }) => state);
  },
  dateOf: ({ date }) => date,
  table(rows) {
    const tenors = tenorsOf(rows.map((row) => ({ ...row, rates: [] })));
    const fields = [
      "date",
      "model",
      "status",
      "volatility",
      "logLikelihood",
      "parameterVersion",
      "observation",
    ] as const;
    const flags = (["simulated", "revision"] as const).filter((name) => rows[0]?.[name] !== undefined);
    const header = [
      ...fields,
      ...flags,
      ...FACTOR_NAMES,
      "decay",
      "decay2",
      ...["fitted", "residual"].flatMap((kind) => tenors.map((tenor) => `${kind} ${tenorLabel(tenor)}`)),
    ];
    const cells = (row: ListedState) => [
      ...[...fields, ...flags].map((name) => row[name]),
      ...FACTOR_NAMES.map((_, i) => row.factors[i]),
      row.decays[0],
      row.decays[1],
      ...[row.fitted, row.residuals].flatMap((values) => tenors.map((tenor) => values[row.tenors.indexOf(tenor)])),
    ];
    return [header, ...rows.map(cells)];
  },
};

type ListedVersion = Omit<ParameterVersion, "generation"> & Partial<ParameterVersion>;

export const parameterListing: Listing<ListedVersion> = {
  async rows(store, query) {
    const { curve, head, from, to, limit, revisions } = query;
    const generations = revisions
      ? Array.from({ length: head.history.generation }, (_, i) => i + 1)
      : [head.history.generation];
    const ranges = generations.flatMap((generation) =>
      modelsOf(query).map((model) => within(versionPrefix(model, generation), { from, to, limit })),
    );
    const rows = byDate(
      (await Promise.all(ranges.map((range) => versions.range(store, curve, range)))).flat(),
      ({ asOf }) => asOf,
    );
    return revisions ? rows : rows.map(({ generation, ...version }) => version);
  },
  dateOf: ({ asOf }) => asOf,
  table(rows) {
    const fields = ["asOf", "model", "id", "verdict", "reason", "logLikelihood", "converged", "curveShift"] as const;
    const records = rows.map((row) => [
      ...fields.map((name) => [name, row[name]] as const),
      ...(row.generation ? [["generation", row.generation] as const] : []),
      ["tenors", row.tenors.map(tenorLabel).join(" ")] as const,
      ...namedLeaves<number>(row.params ?? {}),
    ]);
    return tableOf(records, fields);
  },
};

export const observationListing: Listing<Observation> = {
  rows: (store, { curve, from, to, limit }) => observations.range(store, curve, { from, to, limit }),
  dateOf: ({ date }) => date,
  table(rows) {
    const tenors = tenorsOf(rows);
    return [
      ["date", ...tenors.map(tenorLabel)],
      ...rows.map((row) => [row.date, ...tenors.map((tenor) => rateAt(row, tenor))]),
    ];
  },
};

const hedgeListing: Listing<HedgeMessage> = {
  async rows(store, { curve, book, from, to, limit }) {
    const books = book === undefined ? await storedBooks(store, curve) : [book];
    const found = await Promise.all(
      books.map((id) => hedges.range(store, curve, within(bookPrefix(id), { from, to, limit }))),
    );
    return byDate(found.flat(), ({ date }) => date);
  },
  dateOf: ({ date }) => date,
  table(rows) {
    const fields = [
      "date",
      "book",
      "strategy",
      "live",
      "simulated",
      "size",
      "gross",
      "cost",
      "expectedRisk",
      "realisedError",
      "fault",
    ] as const;
    const records = rows.map((row) => [
      ...fields.map((name) => [name, row[name]] as const),
      ...row.positions.map(({ instrument, face }) => [`face ${instrument}`, face] as const),
      ...row.trades.map(({ instrument, face }) => [`trade ${instrument}`, face] as const),
    ]);
    return tableOf(records, fields);
  },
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
  alerts: alertListing,
  observations: observationListing,
};
