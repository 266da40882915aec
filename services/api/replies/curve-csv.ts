// What is read of curves, as CSV. Tenors run down the rows, so the columns are the same for any curve and day.
import type { z } from "zod";
import type { StateMessage } from "../../../shared/messages/messages.ts";
import type { Observation } from "../../../shared/pipeline/store/curve-tables.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import type { Forecast } from "../../../shared/rates/forecasting/forecast.ts";
import { type Column, type CsvCell, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import type { curveSchema, richCheapSchema, statusSchema, summarySchema } from "../schemas.ts";

type Summary = z.infer<typeof summarySchema>;
type Status = z.infer<typeof statusSchema>;
type DayCurve = z.infer<typeof curveSchema>;
type RichCheap = z.infer<typeof richCheapSchema>;

/** The tenor in years, as in JSON, and as a market writes it. */
const TENOR_COLUMNS: readonly Column<{ readonly tenor?: Years }>[] = [
  ["tenor", ({ tenor }) => tenor],
  ["label", ({ tenor }) => (tenor === undefined ? null : tenorLabel(tenor))],
];

export const SUMMARY_COLUMNS: readonly Column<Summary>[] = [
  ...fieldColumns<Summary>(
    "curve",
    "simulated",
    "convention",
    "days",
    "firstDate",
    "lastDate",
    "filteredThrough",
    "status",
    "volatility",
    "openAlerts",
  ),
  ["models", ({ models }) => models.join(" ")],
  ["freshness", ({ freshness }) => freshness.status],
  ["expected", ({ freshness }) => freshness.expected],
  ["deadline", ({ freshness }) => freshness.deadline],
];

/** A row for each model. */
export function statusTable(status: Status): CsvCell[][] {
  const rows = status.models.map((model) => ({ ...status, ...model }));
  const columns = fieldColumns<(typeof rows)[number]>(
    "curve",
    "model",
    "filteredThrough",
    "provisionalThrough",
    "parameterVersion",
    "pinned",
    "refitsDue",
    "fault",
    "simulated",
    "convention",
    "days",
    "firstDate",
    "lastDate",
    "goLive",
    "generation",
    "settled",
    "heldDays",
  );
  return tableOf(columns, rows);
}

/** A row for each point. `date` is the curve's, and `maturity` the date that was asked for, if one was. */
export function pointTable(curve: DayCurve): CsvCell[][] {
  const rows = curve.points.map(({ date, ...point }) => ({ ...curve, ...point, maturity: date }));
  type Row = (typeof rows)[number];
  const columns: Column<Row>[] = [
    ...fieldColumns<Row>("date"),
    ...TENOR_COLUMNS,
    ...fieldColumns<Row>(
      "maturity",
      "kind",
      "value",
      "lower",
      "upper",
      "level",
      "zero",
      "par",
      "forward",
      "discount",
      "source",
      "extrapolated",
      "compounding",
      "frequency",
      "forwardPeriod",
      "model",
      "status",
      "simulated",
      "observation",
      "parameterVersion",
      "revision",
    ),
    ["notes", ({ notes }) => notes.join(" ")],
  ];
  return tableOf(columns, rows);
}

export function richCheapTable({ date, quotes }: RichCheap): CsvCell[][] {
  const figures = fieldColumns<RichCheap["quotes"][number]>("spread", "usual", "zScore", "verdict");
  return tableOf([["date", () => date], ...TENOR_COLUMNS, ...figures], quotes);
}

/** A row for each horizon and tenor. */
export function forecastTable(forecast: Forecast): CsvCell[][] {
  const rows = forecast.steps.flatMap((step) => forecast.tenors.map((tenor, index) => ({ step, tenor, index })));
  const columns: Column<(typeof rows)[number]>[] = [
    ["date", () => forecast.date],
    ["horizon", ({ step }) => step.horizon],
    ...TENOR_COLUMNS,
    ["mean", ({ step, index }) => step.mean[index]],
    ["lower", ({ step, index }) => step.lower[index]],
    ["upper", ({ step, index }) => step.upper[index]],
    ["deviation", ({ step, index }) => step.deviation[index]],
    ["level", () => forecast.level],
    ["extrapolated", ({ tenor }) => forecast.extrapolated.includes(tenor)],
    ["model", () => forecast.model],
    ["method", () => forecast.method],
    ["notes", () => forecast.notes.join(" ")],
  ];
  return tableOf(columns, rows);
}

interface RevisionRow {
  readonly date: string;
  readonly type: "observation" | StateMessage["type"];
  readonly revision: number;
  readonly model?: string;
  readonly tenor?: Years;
  readonly quote?: number | undefined;
  readonly fitted?: number | undefined;
  readonly residual?: number | null | undefined;
  readonly observation?: string;
  readonly source?: string | undefined;
  readonly status?: string;
  readonly parameterVersion?: string | null;
  readonly reason?: string;
}

const REVISION_COLUMNS: readonly Column<RevisionRow>[] = [
  ...fieldColumns<RevisionRow>("date", "type", "model", "revision"),
  ...TENOR_COLUMNS,
  ...fieldColumns<RevisionRow>(
    "quote",
    "fitted",
    "residual",
    "observation",
    "source",
    "status",
    "parameterVersion",
    "reason",
  ),
];

function quoteRows({ date, revision, id, source, tenors, rates }: Observation): RevisionRow[] {
  const row: RevisionRow = { date, type: "observation", revision, observation: id, source };
  const isWithdrawn = tenors.length === 0;
  return isWithdrawn ? [row] : tenors.map((tenor, i) => ({ ...row, tenor, quote: rates[i] }));
}

function stateRows(state: StateMessage): RevisionRow[] {
  if (state.type === "skip") return [state];
  return state.tenors.map((tenor, i) => ({ ...state, tenor, fitted: state.fitted[i], residual: state.residuals[i] }));
}

/** A row for each revision and tenor. A revision without tenors has one row. */
export function revisionTable(observations: readonly Observation[], states: readonly StateMessage[]): CsvCell[][] {
  return tableOf(REVISION_COLUMNS, [...observations.flatMap(quoteRows), ...states.flatMap(stateRows)]);
}
