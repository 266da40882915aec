// Stored records as the rows of a CSV file, with the header first.

import { namedLeaves } from "../../math/autodiff/tree.ts";
import { total } from "../../math/statistics.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { ParameterVersion, State } from "../../messages/messages.ts";
import { rateAt, tenorsOf } from "../../rates/curves/curve.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { BookRisk } from "../../rates/hedging/risk-today.ts";
import type { Source } from "../../rates/reading/day-curve.ts";
import { CurveReader } from "../../rates/reading/points.ts";
import type { RiskReport } from "../../rates/risk/risk-report.ts";
import { positionTable } from "../../reports/risk-csv.ts";
import { groupBy, zip } from "../../util/collections.ts";
import type { CsvCell } from "../../util/csv.ts";
import type { Observation } from "../store/curve-tables.ts";

/** The fields that tell one history from another are listed only on request. */
export type ListedState = Omit<State, "revision" | "generation"> & Partial<State>;
export type ListedVersion = Omit<ParameterVersion, "generation"> & Partial<ParameterVersion>;

export type ListedReport = RiskReport & Pick<HedgeMessage, "book" | "live">;
export type ListedRisk = BookRisk & Pick<HedgeMessage, "book">;

type NamedCell = readonly [column: string, cell: CsvCell];

export const FACTOR_NAMES = ["level", "slope", "curvature", "curvature2"];
const DECAY_NAMES = ["decay", "decay2"];

const STATE_FIELDS = [
  "date",
  "model",
  "status",
  "volatility",
  "logLikelihood",
  "parameterVersion",
  "observation",
] as const;
const OPTIONAL_STATE_FIELDS = ["simulated", "revision"] as const;
const VERSION_FIELDS = [
  "asOf",
  "model",
  "id",
  "verdict",
  "reason",
  "logLikelihood",
  "converged",
  "curveShift",
] as const;
const HEDGE_FIELDS = [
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

const FIGURE_FIELDS = [
  "value",
  "dv01",
  "convexity",
  "hedgeRatio",
  "fundingRatio",
  "valueAtRisk",
  "expectedShortfall",
] as const;
const REPORT_FIELDS = [
  "date",
  "book",
  "live",
  ...FIGURE_FIELDS,
  "statedValueAtRisk",
  "breached",
  "paid",
  "restated",
] as const;

/** The columns in `always`, and then one for every other field of any record. */
function tableOf(records: readonly (readonly NamedCell[])[], always: readonly string[]): CsvCell[][] {
  const rows = records.map((record) => new Map(record));
  const named = rows.flatMap((row) => [...row.keys()]);
  const columns = [...new Set([...always, ...named])];
  return [columns, ...rows.map((row) => columns.map((column) => row.get(column)))];
}

/** Each has a column that lists the day's tenors of that source. All other tenors were quoted. */
const MARKED_SOURCES = ["filled", "extrapolated"] as const;

function tenorsWithSource(state: ListedState, source: Source): string {
  if (!state.residuals.includes(null)) return "";
  const reader = new CurveReader(state);
  return state.tenors
    .filter((tenor) => reader.sourceOf(tenor) === source)
    .map(tenorLabel)
    .join(" ");
}

export function stateTable(rows: readonly ListedState[]): CsvCell[][] {
  const tenors = tenorsOf(rows.map((row) => ({ ...row, rates: [] })));
  const present = OPTIONAL_STATE_FIELDS.filter((name) => rows[0]?.[name] !== undefined);
  const fields = [...STATE_FIELDS, ...present];
  const header = [
    ...fields,
    ...FACTOR_NAMES,
    ...DECAY_NAMES,
    ...tenors.map((tenor) => `fitted ${tenorLabel(tenor)}`),
    ...tenors.map((tenor) => `residual ${tenorLabel(tenor)}`),
    ...MARKED_SOURCES,
  ];
  const cellsOf = (row: ListedState) => [
    ...fields.map((name) => row[name]),
    ...FACTOR_NAMES.map((_, i) => row.factors[i]),
    ...DECAY_NAMES.map((_, i) => row.decays[i]),
    ...tenors.map((tenor) => row.fitted[row.tenors.indexOf(tenor)]),
    ...tenors.map((tenor) => row.residuals[row.tenors.indexOf(tenor)]),
    ...MARKED_SOURCES.map((source) => tenorsWithSource(row, source)),
  ];
  return [header, ...rows.map(cellsOf)];
}

const voidCell = (row: Pick<ListedVersion, "void">): NamedCell[] => (row.void ? [["void", row.void.reason]] : []);

export function versionTable(rows: readonly ListedVersion[]): CsvCell[][] {
  const records = rows.map((row) => {
    const cells = VERSION_FIELDS.map((name): NamedCell => [name, row[name]]);
    if (row.generation) cells.push(["generation", row.generation]);
    cells.push(["tenors", row.tenors.map(tenorLabel).join(" ")], ...voidCell(row));
    return [...cells, ...namedLeaves<number>(row.params ?? {})];
  });
  return tableOf(records, VERSION_FIELDS);
}

export function observationTable(rows: readonly Observation[]): CsvCell[][] {
  const tenors = tenorsOf(rows);
  const header = ["date", ...tenors.map(tenorLabel)];
  const cellsOf = (row: Observation) => [row.date, ...tenors.map((tenor) => rateAt(row, tenor))];
  return [header, ...rows.map(cellsOf)];
}

/** Each swap and contract would otherwise get a column of its own. */
function facesByGroup(prefix: string, rows: HedgeMessage["positions" | "trades"]): NamedCell[] {
  const groups = groupBy([...rows], ({ instrument, terms }) => terms?.group ?? instrument);
  return Array.from(groups, ([name, group]) => [`${prefix} ${name}`, total(group.map(({ face }) => face))]);
}

export function hedgeTable(rows: readonly HedgeMessage[]): CsvCell[][] {
  const records = rows.map((row) => [
    ...HEDGE_FIELDS.map((name): NamedCell => [name, row[name]]),
    ...voidCell(row),
    ...facesByGroup("face", row.positions),
    ...facesByGroup("trade", row.trades),
  ]);
  return tableOf(records, HEDGE_FIELDS);
}

export function reportTable(rows: readonly ListedReport[]): CsvCell[][] {
  const records = rows.map((row): NamedCell[] => [
    ...REPORT_FIELDS.map((name): NamedCell => [name, row[name]]),
    ["leftOut rows", row.unvalued.count],
    ["leftOut face", row.unvalued.face],
    ...Object.entries(row.explained ?? {}).map(([part, amount]): NamedCell => [`profit ${part}`, amount]),
    ...FIGURE_FIELDS.map((name): NamedCell => [`liabilities ${name}`, row.liabilities[name]]),
    ...FIGURE_FIELDS.map((name): NamedCell => [`proposed ${name}`, row.proposed?.[name]]),
    ...row.scenarios.map(({ name, change }): NamedCell => [`scenario ${name}`, change]),
    ...row.keyRates.map(({ tenor, dv01 }): NamedCell => [`dv01 ${tenorLabel(tenor)}`, dv01]),
  ]);
  return tableOf(records, REPORT_FIELDS);
}

export function bookPositionTable(rows: readonly ListedRisk[]): CsvCell[][] {
  const records = rows.flatMap((risk) => {
    const [header = [], ...positions] = positionTable(risk);
    return positions.map((cells): NamedCell[] => [["book", risk.book], ...zip(header.map(String), cells)]);
  });
  return tableOf(records, ["date", "book"]);
}
