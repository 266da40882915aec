// From a grid to the one curve in it, with its numbers still as they were written.

import type { DatedRates } from "../rates/curves/curve.ts";
import type { Years } from "../rates/curves/units.ts";
import { firstOf, groupBy } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { CellAccount } from "./cell-account.ts";
import { guessTenorUnit, tenorUnitNamedIn, YEARS_PER_UNIT } from "./cells/tenor-units.ts";
import type { DateOrder, TenorUnit } from "./choices.ts";
import { type Grid, gridOfRows } from "./formats/grid.ts";
import type { LeftOut } from "./formats/left-out.ts";
import { withFirstRows } from "./formats/preview.ts";
import { topRows } from "./formats/views.ts";
import { titlesOf } from "./layouts/descriptions.ts";
import { type LaidOutTable, layOutTables } from "./layouts/lay-out.ts";
import { type Series, wordsOf } from "./layouts/series.ts";
import { unitNamedIn } from "./meaning/infer-unit.ts";
import { type Kind, kindOf } from "./meaning/kinds.ts";
import { BRAZIL, type Profile } from "./meaning/profiles.ts";
import type { ReadOptions } from "./options.ts";
import { type Choice, chooseCurve } from "./series/choose-curve.ts";
import {
  type ContractsByDate,
  collectContracts,
  collectDays,
  collectParameters,
  type ParameterHistory,
} from "./series/collect.ts";
import { checkTitles, describingText, havePercentSigns, notesOnMixedQuotes, profileOf } from "./series/wording.ts";
import { NoColumnError } from "./tables/column-roles.ts";
import { type Precedent, tableFinders } from "./tables/find-tables.ts";
import { HEADER_DEPTH, NoTableError, type Table } from "./tables/table.ts";

/** Only one of `days`, `contracts` and `parameters` is filled. */
export interface CurveTable {
  readonly name: string;
  /** The top of its grid, to show with a refusal. */
  readonly firstRows: Grid;
  /** In date order. */
  readonly days: DatedRates[];
  readonly contracts: ContractsByDate;
  readonly parameters: ParameterHistory;
  readonly profile: Profile | undefined;
  readonly kind: Kind;
  /** The curve's headings and first row, which may say what its numbers are. */
  readonly text: string;
  readonly hasPercentSigns: boolean;
  readonly dateOrder: DateOrder | undefined;
  readonly tenorUnit: TenorUnit | undefined;
  readonly timezone: string | undefined;
  readonly notes: readonly string[];
}

/** A grid's curve, as one table for each that was pasted below another. */
export interface GridCurve {
  readonly tables: readonly CurveTable[];
  readonly leftOut: readonly LeftOut[];
  /** False if `--select` was given and names nothing in this grid. */
  readonly isSelected: boolean;
}

export interface Request {
  readonly options: ReadOptions;
  readonly precedent: Precedent;
  /** The user wants only these. */
  readonly tenors: readonly Years[] | undefined;
  /** A table may take its date or its tenor from a title or a name. */
  readonly usesContext: boolean;
}

/** The distinct tenors that are written without a unit. A contract gives the one of its first day. */
function bareTenorsOf(series: readonly Series[]): number[] {
  const counts = series.flatMap(({ label, contract, rows }) => {
    if (contract) return contract.tenorOn(firstOf(rows)) ?? [];
    return label.kind === "bare" ? label.count : [];
  });
  return [...new Set(counts)];
}

/** Undefined if every tenor has its own unit. Maturity dates give days, whatever the user says of bare numbers. */
function tenorUnitOf(series: readonly Series[], { options, precedent }: Request): TenorUnit | undefined {
  const bareTenors = bareTenorsOf(series);
  if (bareTenors.length === 0) return undefined;
  const { table, tenorHeading, contract } = firstOf(series);
  if (contract?.countsDays) return "days";
  return (
    options.tenorUnit ??
    tenorUnitNamedIn(tenorHeading) ??
    precedent.tenorUnit ??
    guessTenorUnit(bareTenors, table.grid.name)
  );
}

function toCurveTable(
  series: readonly Series[],
  layoutNotes: readonly string[],
  account: CellAccount,
  request: Request,
): CurveTable {
  const { table } = firstOf(series);
  const { grid } = table;
  const tenorUnit = tenorUnitOf(series, request);
  const collection = {
    account,
    yearsPerUnit: YEARS_PER_UNIT[tenorUnit ?? "years"],
    duplicates: request.options.duplicates,
    tenors: request.tenors,
  };
  const countsBusinessDays =
    tenorUnit === "business-days" || series.every(({ label }) => label.kind === "tenor" && label.inBusinessDays);

  const notes = [...new Set(series.flatMap((one) => one.table.notes)), ...layoutNotes, ...notesOnMixedQuotes(series)];
  if (grid.sheet) notes.push(`Read the sheet "${grid.sheet}".`);
  const hasBareTenors = tenorUnit !== undefined && !firstOf(series).contract?.countsDays;
  if (hasBareTenors)
    notes.push(`Tenors without a unit are read as ${tenorUnit.replace("-", " ")}. If not, give --tenor-unit.`);

  const text = describingText(series);
  return {
    name: grid.name,
    firstRows: gridOfRows(
      topRows(grid, HEADER_DEPTH).map((cells) => cells.slice(0, HEADER_DEPTH)),
      { name: grid.name, place: () => "" },
    ),
    days: collectDays(series, collection),
    contracts: collectContracts(series, collection),
    parameters: collectParameters(series, collection),
    profile: countsBusinessDays ? BRAZIL : profileOf(series, text),
    kind: kindOf([wordsOf(firstOf(series)), grid.sheet ?? "", ...titlesOf(table).slice(0, 1)].join(" ")),
    text,
    hasPercentSigns: havePercentSigns(series),
    dateOrder: table.dateOrder,
    tenorUnit,
    timezone: table.timezone,
    notes,
  };
}

/** These heading rows, and their copies at the top of later pages. */
function withRepeats({ grid, rows }: Table, headingRows: readonly number[]): number[] {
  const texts = new Set(headingRows.map((row) => String(grid.row(row))));
  const aboveAPage = rows.filter((row, i) => i > 0 && rows[i - 1] !== row - 1).map((row) => row - 1);
  return [...headingRows, ...aboveAPage.filter((row) => texts.has(String(grid.row(row))))];
}

/** Settles every cell of the layouts but the chosen series' values. */
function accountForLayouts(account: CellAccount, laidOut: readonly LaidOutTable[], { others }: Choice): void {
  for (const [{ rows, column }, { name, reason }] of others)
    account.leaveOut({ kind: "series", name, reason }, rows, column);

  for (const { table, layout } of laidOut) {
    for (const column of layout.keyColumns) account.useColumn(table.rows, column);
    const keyRows = withRepeats(table, layout.keyRows ?? []);
    for (const column of [table.dateColumn ?? 0, ...table.columns]) account.useColumn(keyRows, column);
    for (const { name, reason, rows, columns } of layout.unread ?? []) {
      for (const column of columns) account.leaveOut({ kind: "rows", name, reason }, rows, column);
    }
  }
}

/** A title that names the unit holds for the tables below it too, unless they name their own. */
function withFirstUnit(tables: readonly CurveTable[]): CurveTable[] {
  const unit = unitNamedIn(firstOf(tables).text);
  return tables.map((table) =>
    unit && !unitNamedIn(table.text) ? { ...table, text: `in ${unit}, ${table.text}` } : table,
  );
}

function curveIn(tables: readonly Table[], request: Request): GridCurve {
  const { options, precedent, tenors, usesContext } = request;
  const { grid, dateColumn } = firstOf(tables);
  if (!usesContext && dateColumn === undefined) throw new NoTableError(`${grid.name}: its rows have no dates.`);

  const knowsTenorUnit = (options.tenorUnit ?? precedent.tenorUnit) !== undefined;
  const laidOut = layOutTables(tables, { knowsTenorUnit, usesNames: usesContext });
  const all = laidOut.flatMap(({ layout }) => layout.series);
  const choice = chooseCurve(grid.name, all, { select: options.select, tenors });
  const hasOnlyRates = ![...choice.others.values()].some(({ reason }) => reason.startsWith("it holds"));
  if (hasOnlyRates && !options.quote && !options.compounding && !options.columns) checkTitles(choice.chosen);

  const account = new CellAccount(grid);
  accountForLayouts(account, laidOut, choice);
  const sections = groupBy(choice.chosen, ({ table }) => table.section);
  const curveTables = Array.from(sections.values(), (series) => {
    const layouts = laidOut.filter(({ table }) => series.some((one) => one.table === table));
    return toCurveTable(
      series,
      layouts.flatMap(({ layout }) => layout.notes ?? []),
      account,
      request,
    );
  });
  const leftOut = [...account.close(laidOut.map(({ table }) => table)), ...(grid.leftOut ?? [])];
  return { tables: withFirstUnit(curveTables), leftOut, isSelected: choice.isSelected };
}

/** Another way is tried only if the likelier finds no table at all. If none does, the first one's error is thrown. */
function firstCurveFound(grid: Grid, request: Request): GridCurve {
  let firstFailure: InputError | undefined;
  for (const findTables of tableFinders(grid, request.options, request.precedent)) {
    try {
      return curveIn(findTables(), request);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const foundNothing = error instanceof NoTableError || error instanceof NoColumnError;
      if (!firstFailure && !foundNothing) throw error;
      firstFailure ??= error;
    }
  }
  throw firstFailure;
}

/** A refusal keeps its class, and shows the grid's first rows. */
export function curveOfGrid(grid: Grid, request: Request): GridCurve {
  try {
    return firstCurveFound(grid, request);
  } catch (error) {
    if (error instanceof InputError) error.message = withFirstRows(grid, error).message;
    throw error;
  }
}
