// The columns of each listing.

import { namedLeaves } from "../../math/autodiff/tree.ts";
import { total } from "../../math/statistics.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { ParameterVersion, State } from "../../messages/messages.ts";
import { rateAt } from "../../rates/curves/curve.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import type { BookRisk } from "../../rates/hedging/risk-today.ts";
import type { Source } from "../../rates/reading/day-curve.ts";
import { CurveReader } from "../../rates/reading/points.ts";
import type { RiskReport } from "../../rates/risk/risk-report.ts";
import { positionHeader, positionTable } from "../../reports/risk-csv.ts";
import { zip } from "../../util/collections.ts";
import { type Column, type CsvCell, cellsOf, fieldColumns, headerOf } from "../../util/csv.ts";
import type { Observation } from "../store/curve-tables.ts";
import { type ColumnKey, type CsvLayout, namesAmong, tableWith, tenorsAmong } from "./listing-csv.ts";

/** The fields that tell one history from another are listed only on request. */
export type ListedState = Omit<State, "revision" | "generation"> & Partial<State>;
export type ListedVersion = Omit<ParameterVersion, "generation"> & Partial<ParameterVersion>;

export type ListedReport = RiskReport & Pick<HedgeMessage, "book" | "live">;
export type ListedRisk = BookRisk & Pick<HedgeMessage, "book">;

export const FACTOR_NAMES = ["level", "slope", "curvature", "curvature2"];
const DECAY_NAMES = ["decay", "decay2"];

/** Each has a column that lists the day's tenors of that source. All other tenors were quoted. */
const MARKED_SOURCES = ["filled", "extrapolated"] as const;

const FIGURE_FIELDS = [
  "value",
  "dv01",
  "convexity",
  "hedgeRatio",
  "fundingRatio",
  "valueAtRisk",
  "expectedShortfall",
] as const;
const PROFIT_PARTS = ["total", "carry", "rollDown", "level", "slope", "curvature", "rest", "spreads", "costs"] as const;

/** A column for each of the names, headed `prefix` and that name. */
function namedColumns<Row, Name extends string>(
  prefix: string,
  names: readonly Name[],
  cellOf: (row: Row, name: Name, index: number) => CsvCell,
): Column<Row>[] {
  return names.map((name, index) => [prefix + name, (row) => cellOf(row, name, index)]);
}

/** A column for each tenor among the keys, shortest first. */
export function tenorColumns<Row>(
  prefix: string,
  keys: readonly ColumnKey[],
  cellOf: (row: Row, tenor: Years) => CsvCell,
): Column<Row>[] {
  return tenorsAmong(keys).map((tenor) => [prefix + tenorLabel(tenor), (row) => cellOf(row, tenor)]);
}

const VOID_COLUMN: Column<Pick<ListedVersion, "void">> = ["void", (row) => row.void?.reason];

function tenorsWithSource(state: ListedState, source: Source): string {
  if (!state.residuals.includes(null)) return "";
  const reader = new CurveReader(state);
  return state.tenors
    .filter((tenor) => reader.sourceOf(tenor) === source)
    .map(tenorLabel)
    .join(" ");
}

export const STATE_LAYOUT: CsvLayout<ListedState> = {
  keysOf: ({ tenors, simulated }) => (simulated ? [...tenors, "simulated"] : tenors),
  table: (keys) =>
    tableWith<ListedState>([
      ...fieldColumns<ListedState>(
        "date",
        "model",
        "status",
        "volatility",
        "logLikelihood",
        "parameterVersion",
        "observation",
      ),
      ...(keys.includes("simulated") ? fieldColumns<ListedState>("simulated") : []),
      ["revision", (row) => row.revision],
      ...namedColumns("", FACTOR_NAMES, (row: ListedState, _, i) => row.factors[i]),
      ...namedColumns("", DECAY_NAMES, (row: ListedState, _, i) => row.decays[i]),
      ...tenorColumns<ListedState>("fitted ", keys, (row, tenor) => row.fitted[row.tenors.indexOf(tenor)]),
      ...tenorColumns<ListedState>("residual ", keys, (row, tenor) => row.residuals[row.tenors.indexOf(tenor)]),
      ...namedColumns("", MARKED_SOURCES, tenorsWithSource),
    ]),
};

const parametersOf = ({ params }: ListedVersion) => namedLeaves<number>(params ?? {});

interface VersionRow extends ListedVersion {
  readonly parameters: ReadonlyMap<string, number>;
}

export const VERSION_LAYOUT: CsvLayout<ListedVersion> = {
  keysOf: (row) => [...parametersOf(row).keys()],
  table(keys) {
    const names = namesAmong(keys);
    const columns: Column<VersionRow>[] = [
      ...fieldColumns<VersionRow>(
        "asOf",
        "model",
        "id",
        "verdict",
        "reason",
        "logLikelihood",
        "converged",
        "curveShift",
        "generation",
      ),
      ["tenors", (row) => row.tenors.map(tenorLabel).join(" ")],
      ...namedColumns("", names, (row: VersionRow, name) => row.parameters.get(name)),
      VOID_COLUMN,
    ];
    const flattened = (row: ListedVersion): VersionRow => ({ ...row, parameters: parametersOf(row) });
    return { header: headerOf(columns), cellsOf: (rows) => cellsOf(columns, rows.map(flattened)) };
  },
};

export const OBSERVATION_LAYOUT: CsvLayout<Observation> = {
  keysOf: ({ tenors }) => tenors,
  table: (keys) => tableWith([...fieldColumns<Observation>("date"), ...tenorColumns<Observation>("", keys, rateAt)]),
};

type Amount = HedgeMessage["positions" | "trades"][number];

/** Each swap and contract would otherwise get a column of its own. */
const groupOf = ({ instrument, terms }: Amount) => terms?.group ?? instrument;

function faceOfGroup(amounts: readonly Amount[], group: string): number | undefined {
  const faces = amounts.filter((amount) => groupOf(amount) === group).map(({ face }) => face);
  return faces.length > 0 ? total(faces) : undefined;
}

export const HEDGE_LAYOUT: CsvLayout<HedgeMessage> = {
  keysOf: ({ positions, trades }) => [...positions, ...trades].map(groupOf),
  table: (keys) =>
    tableWith<HedgeMessage>([
      ...fieldColumns<HedgeMessage>(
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
      ),
      ...namedColumns("face ", namesAmong(keys), (row: HedgeMessage, group) => faceOfGroup(row.positions, group)),
      ...namedColumns("trade ", namesAmong(keys), (row: HedgeMessage, group) => faceOfGroup(row.trades, group)),
      VOID_COLUMN,
    ]),
};

const keyTenorsOf = ({ keyRates }: RiskReport) => keyRates.map(({ tenor }) => tenor);
const changeIn = ({ scenarios }: RiskReport, name: string) =>
  scenarios.find((scenario) => scenario.name === name)?.change;
const dv01At = ({ keyRates }: RiskReport, tenor: Years) => keyRates.find((keyRate) => keyRate.tenor === tenor)?.dv01;

export const REPORT_LAYOUT: CsvLayout<ListedReport> = {
  keysOf: (row) => [...row.scenarios.map(({ name }) => name), ...keyTenorsOf(row)],
  table: (keys) =>
    tableWith<ListedReport>([
      ...fieldColumns<ListedReport>(
        "date",
        "book",
        "live",
        ...FIGURE_FIELDS,
        "statedValueAtRisk",
        "breached",
        "paid",
        "restated",
      ),
      ["leftOut rows", (row) => row.unvalued.count],
      ["leftOut face", (row) => row.unvalued.face],
      ...namedColumns("profit ", PROFIT_PARTS, (row: ListedReport, part) => row.explained?.[part]),
      ...namedColumns("liabilities ", FIGURE_FIELDS, (row: ListedReport, name) => row.liabilities[name]),
      ...namedColumns("proposed ", FIGURE_FIELDS, (row: ListedReport, name) => row.proposed?.[name]),
      ...namedColumns("scenario ", namesAmong(keys), changeIn),
      ...tenorColumns("dv01 ", keys, dv01At),
    ]),
};

/** A book's report becomes a row for each of its positions. */
export const POSITION_LAYOUT: CsvLayout<ListedRisk> = {
  keysOf: keyTenorsOf,
  table(keys) {
    const header = [...new Set(["date", "book", ...positionHeader(tenorsAmong(keys))])];
    function cellsOfBook(risk: ListedRisk): CsvCell[][] {
      const [ownHeader = [], ...positions] = positionTable(risk);
      return positions.map((cells) => {
        const byColumn = new Map([["book", risk.book], ...zip(ownHeader, cells)]);
        return header.map((column) => byColumn.get(column));
      });
    }
    return { header, cellsOf: (rows) => rows.flatMap(cellsOfBook) };
  },
};
