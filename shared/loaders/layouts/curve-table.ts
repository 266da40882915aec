// From a grid to the one curve in it, with its numbers still as they were written.

import type { DatedRates } from "../../rates/curves/curve.ts";
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { isDate } from "../cells/date-cells.ts";
import { HEADER_DEPTH, statedDateOrder } from "../cells/date-column.ts";
import { guessTenorUnit, tenorUnitNamedIn, YEARS_PER_UNIT } from "../cells/tenor-units.ts";
import type { DateOrder, TenorUnit } from "../choices.ts";
import { type Cells, countFilled, excerptOf, type Grid, isFilled, textOf, transposed } from "../formats/grid.ts";
import type { Reading, ReadOptions } from "../options.ts";
import { chooseCurve } from "./choose-curve.ts";
import {
  type ContractsByDate,
  collectContracts,
  collectDays,
  collectParameters,
  type ParameterHistory,
} from "./collect.ts";
import { type DatedTable, datedTables, headingOf, isNumericColumn, NoTableError } from "./dated-table.ts";
import { longLayout } from "./long.ts";
import { BRAZIL, type Profile, recogniseProfile } from "./profiles.ts";
import type { Layout, Series } from "./series.ts";
import { wideLayout } from "./wide.ts";

/** Only one of `days`, `contracts` and `parameters` is filled. */
export interface CurveTable {
  readonly name: string;
  /** In date order. */
  readonly days: DatedRates[];
  readonly contracts: ContractsByDate;
  readonly parameters: ParameterHistory;
  readonly profile: Profile | undefined;
  /** The curve's headings and first row, which may say what its numbers are. */
  readonly text: string;
  readonly dateOrder: DateOrder | undefined;
  readonly tenorUnit: TenorUnit | undefined;
  readonly notes: readonly string[];
}

/** How earlier files of the curve were read. It settles what this file leaves open. */
export type Precedent = Pick<Reading, "dateOrder" | "tenorUnit">;

const MOST_NAMED_IN_A_NOTE = 12;
/** A grid with more rows is not tried transposed, unless its dates clearly run across. */
const MOST_ROWS_TO_TRANSPOSE = 3000;

function findLayout(table: DatedTable): Layout {
  const wide = wideLayout(table);
  if (wide && wide.series.length > 1) return wide;
  // One heading that looks like a tenor may be chance, so the long layout is tried first.
  const layout = longLayout(table) ?? wide;
  if (layout) return layout;

  const headings = table.columns.map((column) => headingOf(table, column)).filter(Boolean);
  const listed = headings.slice(0, 6).map(excerptOf).join(", ");
  const seen = headings.length > 0 ? `The headings are ${listed}.` : "There is no heading row.";
  throw new NoTableError(
    `${table.grid.name}: no tenor was found. ${seen} Name each column like 3M or 10Y, or use the columns date, tenor, rate.`,
  );
}

/** The distinct tenors that are written without a unit. A contract gives the one of its first day. */
function bareTenorsOf(series: readonly Series[]): number[] {
  const counts = series.flatMap(({ label, contract, rows }) => {
    if (contract) return contract.tenorOn(firstOf(rows)) ?? [];
    return label.kind === "bare" ? label.count : [];
  });
  return [...new Set(counts)];
}

/** The text that describes the chosen series. The headings of other columns must not speak for them. */
function describingText(table: DatedTable, series: readonly Series[]): string {
  const chosenColumns = new Set(series.map(({ column }) => column));
  const headingCells = table.headings.flatMap((row) => {
    const isTitle = countFilled(row) <= 2;
    return isTitle ? row : row.filter((_, column) => chosenColumns.has(column) || column === table.dateColumn);
  });

  const firstRow = firstOf(firstOf(series).rows);
  const firstCells = firstRow.cells.filter(
    (cell, column) => chosenColumns.has(column) || (typeof cell === "string" && !isNumericColumn(table, column)),
  );
  return [...headingCells, ...firstCells.slice(0, 60)].filter(isFilled).map(textOf).join(" ");
}

/** The series' own titles count most, then the text around them, then the sheet's name. */
function profileOf(grid: Grid, series: readonly Series[], text: string): Profile | undefined {
  const titles = new Set(series.slice(0, 40).map(({ title }) => title));
  return recogniseProfile([...titles].join(" "), text, grid.sheet ?? "");
}

/** The names of the columns that hold something and are no part of the layout. */
function unusedColumnNames(table: DatedTable, { usedColumns }: Layout): string[] {
  const holdsAnything = (column: number) => table.rows.some(({ cells }) => isFilled(cells[column]));
  const unused = table.columns.filter((column) => !usedColumns.includes(column) && holdsAnything(column));
  const topHeading = table.headings.find((row) => countFilled(row) > 1);
  return unused.map((column) => textOf(topHeading?.[column]) || headingOf(table, column) || `column ${column + 1}`);
}

function notesOn(table: DatedTable, tenorUnit: TenorUnit | undefined, leftOut: readonly string[]): string[] {
  const notes = [...table.notes];
  if (table.grid.sheet) notes.push(`Read the sheet "${table.grid.sheet}".`);
  if (tenorUnit) notes.push(`Tenors without a unit are read as ${tenorUnit.replace("-", " ")}.`);
  if (leftOut.length > 0) {
    const named = leftOut.slice(0, MOST_NAMED_IN_A_NOTE).map(excerptOf);
    const more = leftOut.length > named.length ? ` and ${leftOut.length - named.length} more` : "";
    notes.push(`Left out, as no rates at a tenor: ${named.join(", ")}${more}.`);
  }
  return notes;
}

function toCurveTable(table: DatedTable, options: ReadOptions, precedent: Precedent): CurveTable {
  const { grid } = table;
  const layout = findLayout(table);
  const { series, leftOut } = chooseCurve(grid.name, layout.series, options.select);

  const bareTenors = bareTenorsOf(series);
  const knownUnit = options.tenorUnit ?? tenorUnitNamedIn(layout.tenorHeading) ?? precedent.tenorUnit;
  const tenorUnit = bareTenors.length > 0 ? (knownUnit ?? guessTenorUnit(bareTenors, grid.name)) : undefined;
  const yearsPerUnit = YEARS_PER_UNIT[tenorUnit ?? "years"];

  const text = describingText(table, series);
  return {
    name: grid.name,
    days: collectDays(table, series, yearsPerUnit),
    contracts: collectContracts(table, series, yearsPerUnit),
    parameters: collectParameters(table, series),
    profile: tenorUnit === "business-days" ? BRAZIL : profileOf(grid, series, text),
    text,
    dateOrder: table.dateOrder,
    tenorUnit,
    notes: notesOn(table, tenorUnit, [...leftOut, ...unusedColumnNames(table, layout)]),
  };
}

/** Whether a row is a caption followed mostly by dates. Its last 20 cells stand for it. */
function isRowOfDates(row: Cells): boolean {
  if (row.length <= 2 || isDate(row[0])) return false;
  const dateCount = row.slice(-20).filter(isDate).length;
  return dateCount >= Math.max(2, 0.7 * Math.min(20, row.length - 2));
}

/** The order of dates that the grid's publisher uses, if its first rows give the publisher away. */
function publishersDateOrder(grid: Grid): DateOrder | undefined {
  const firstCells = grid.rows.slice(0, 3).flat().slice(0, 100);
  return recogniseProfile(firstCells.join(" "))?.dateOrder;
}

/** Tries the grid as it is and transposed, the likelier way first. If both fail, the first way's error is thrown. */
export function curveTablesOf(grid: Grid, options: ReadOptions, precedent: Precedent): CurveTable[] {
  const hints = {
    stated: statedDateOrder(options.dateFormat),
    usual: precedent.dateOrder ?? publishersDateOrder(grid),
  };
  const read = (transpose: boolean) => {
    const tables = datedTables(transpose ? transposed(grid) : grid, hints);
    return tables.map((table) => toCurveTable(table, options, precedent));
  };

  const datesRunAcross = grid.rows.slice(0, HEADER_DEPTH).some(isRowOfDates);
  try {
    return read(datesRunAcross);
  } catch (error) {
    const isWorthTurning = datesRunAcross || grid.rows.length <= MOST_ROWS_TO_TRANSPOSE;
    if (!(error instanceof InputError) || !isWorthTurning) throw error;
    try {
      return read(!datesRunAcross);
    } catch {
      throw error;
    }
  }
}
