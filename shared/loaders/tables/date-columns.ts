// Finds where a grid has its dates of observation: down a column, down several, or across a row.

import { firstOf } from "../../util/collections.ts";
import { fullYear, isDate, isTextDate, type WrittenDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type DateHints, parseObservationDate } from "../cells/observation-dates.ts";
import { type Cell, type Grid, isFilled, textOf } from "../formats/grid.ts";
import { notRatesIn } from "../meaning/kinds.ts";
import { DATE_WORDS, MATURITY_WORDS, OTHER_DATES } from "./heading-words.ts";
import { HEADER_DEPTH } from "./table.ts";

const SAMPLED_ROWS = 40;
const SEARCHED_ROWS = 2000;
const SEARCHED_COLUMNS = 500;
const MOST_CAPTIONS = 10;
/** A longer text above a column is a note, which may mention anything. */
const LONGEST_HEADING = 60;
const DATE_HEADING = /^(?:(?:observation|time)[ _])?(?:date|datum|fecha|period|as of)$/i;

interface Candidate {
  readonly column: number;
  readonly heading: string;
  /** Its number of dates, weighted by how likely they are to be those of observation. */
  readonly score: number;
  readonly dates: readonly WrittenDate[];
}

/** The indices of the first rows, and of some from all over the rest. */
function sampledRows({ rowCount }: Grid): number[] {
  const head = Math.min(rowCount, HEADER_DEPTH);
  const count = Math.min(rowCount - head, SAMPLED_ROWS);
  const rest = Array.from({ length: count }, (_, i) => head + Math.floor((i * (rowCount - head)) / count));
  return [...Array(head).keys(), ...rest];
}

/** Dates that stand in a row of metadata, one above each series, are not a column's own. */
function isMetadataRow(grid: Grid, row: number): boolean {
  const caption = textOf([0, 1, 2, 3].map((column) => grid.cell(row, column)).find(isFilled));
  return OTHER_DATES.test(caption) || MATURITY_WORDS.test(caption);
}

/** The row of the nearest text above a date. A sample may have passed over it. */
function headingRowAbove(grid: Grid, datedRow: number, column: number, hints: DateHints): number | undefined {
  for (let row = datedRow - 1; row >= Math.max(0, datedRow - SEARCHED_ROWS); row--) {
    const cell = grid.cell(row, column);
    if (isFilled(cell) && !parseObservationDate(cell, hints)) return rowNamingDates(grid, row, column) ?? row;
  }
  return undefined;
}

/** Captions such as "Frequency" or "Maturity date" may stand between the heading "Date" and its dates. */
function rowNamingDates(grid: Grid, nearest: number, column: number): number | undefined {
  for (let row = nearest; row >= Math.max(0, nearest - MOST_CAPTIONS); row--) {
    const text = textOf(grid.cell(row, column));
    const next = grid.cell(row, column + 1);
    if (text === "") return undefined;
    if (DATE_HEADING.test(text) && isFilled(next) && !isDate(next)) return row;
  }
  return undefined;
}

function weightOf(heading: string, dates: readonly WrittenDate[]): number {
  let weight = 1;
  if (isNamedAsDates(heading)) weight *= 2;
  if (OTHER_DATES.test(heading)) weight *= 0.2;
  if (dates.every((date) => date.isNumeric)) weight *= 0.7;
  if (firstOf(dates).isMonth) weight *= 0.4;
  return weight;
}

const isNamedAsDates = (heading: string) => DATE_WORDS.test(heading) && !OTHER_DATES.test(heading);

function candidateAt(grid: Grid, sample: readonly number[], column: number, hints: DateHints): Candidate | undefined {
  const dateAt = (row: number) =>
    isMetadataRow(grid, row) ? undefined : parseObservationDate(grid.cell(row, column), hints);
  const parsed = sample.map(dateAt);
  const dates = parsed.filter((date) => date !== undefined);
  if (dates.length === 0) return undefined;

  const body = sample.slice(parsed.findIndex(Boolean));
  const headingRow = headingRowAbove(grid, firstOf(body), column, hints);
  const heading = headingRow === undefined ? "" : textOf(grid.cell(headingRow, column));
  // A table of dates by maturities has that word in its corner.
  const isCorner = /date|datum|fecha/i.test(heading) && /[\\/]/.test(heading);
  const namesMaturities = MATURITY_WORDS.test(heading) && heading.length <= LONGEST_HEADING;
  if (namesMaturities && !isCorner && !headsTenors(grid, headingRow ?? 0, column)) return undefined;

  // Plain numbers are dates only under such a heading, or where they fill most of the first column.
  const filledIn = (some: number) => body.filter((row) => isFilled(grid.cell(row, some))).length;
  const fillsFirstColumn = () =>
    [...Array(column).keys()].every((left) => filledIn(left) <= body.length / 2) &&
    dates.length > 0.7 * filledIn(column);
  const textDates = dates.filter((date) => !date.isNumeric);
  const areAllDates = textDates.length === dates.length || isNamedAsDates(heading) || fillsFirstColumn();
  const credible = areAllDates ? dates : textDates;
  // A title's date above a column of volumes does not make them dates.
  if (credible.length <= dates.length / 2) return undefined;
  return { column, heading, score: credible.length * weightOf(heading, credible), dates: credible };
}

function candidatesIn(grid: Grid, searchedColumns: number, hints: DateHints): Candidate[] {
  const sample = sampledRows(grid);
  const columns = [...Array(Math.min(grid.width, searchedColumns)).keys()];
  return columns.flatMap((column) => candidateAt(grid, sample, column, hints) ?? []);
}

/** Whether "Maturity" is the caption of the tenors to its right, and not the heading of the dates below it. */
function headsTenors(grid: Grid, row: number, column: number): boolean {
  const others = [1, 2, 3].map((step) => grid.cell(row, column + step)).filter(isFilled);
  const isRateAtTenor = (cell: Cell) => parseLabel(cell)?.kind === "tenor" && !notRatesIn(textOf(cell));
  const hasTenor = grid
    .row(row)
    .slice(column + 1, column + HEADER_DEPTH)
    .some(isRateAtTenor);
  return hasTenor || (others.length > 0 && others.every((cell) => /\d/.test(textOf(cell)) && !isTextDate(cell)));
}

const yearOf = ({ parts, isAmbiguous }: WrittenDate) => fullYear(parts[isAmbiguous ? 2 : 0]);
const countDistinct = (dates: readonly WrittenDate[]) => new Set(dates.map(({ parts }) => String(parts))).size;

/** Of two equally likely columns, one of maturities runs years further, and one of the date of download stands still. */
function isLikelier(candidate: Candidate, other: Candidate): boolean {
  if (candidate.score !== other.score) return candidate.score > other.score;
  const latestYear = ({ dates }: Candidate) => Math.max(...dates.map(yearOf));
  const yearsEarlier = latestYear(other) - latestYear(candidate);
  if (Math.abs(yearsEarlier) > 1) return yearsEarlier > 0;
  return countDistinct(other.dates) === 1 && countDistinct(candidate.dates) > 1;
}

/** `Date`, `Date.1` and `DATE` are one heading. */
const stemOf = (heading: string) => heading.toLowerCase().replace(/unnamed|[^\p{L}]/gu, "");

/** Whether both columns date a series, so that neither has a second date of the other's rows. */
function areAlike(candidate: Candidate, best: Candidate): boolean {
  if (candidate === best) return true;
  const datesSeries = ({ heading, dates }: Candidate) => {
    const isNamed = /\d/.test(heading) || isNamedAsDates(heading);
    return isNamed && countDistinct(dates) === dates.length;
  };
  const isHeadedAlike = stemOf(candidate.heading) === stemOf(best.heading);
  if (isHeadedAlike && isNamedAsDates(best.heading)) return true;
  return candidate.dates.length > 1 && (isHeadedAlike || (datesSeries(candidate) && datesSeries(best)));
}

/**
 * The column of dates, if there is one. There are several where series lie side by side, each with dates of its own,
 * as a vendor's spreadsheet has them.
 */
export function findDateColumns(grid: Grid, hints: DateHints): number[] {
  const candidates = candidatesIn(grid, SEARCHED_COLUMNS, hints);
  if (candidates.length === 0) return [];
  const best = candidates.reduce((likeliest, candidate) => (isLikelier(candidate, likeliest) ? candidate : likeliest));

  const alike = candidates.filter((candidate) => areAlike(candidate, best)).map(({ column }) => column);
  if (alike.length === 1) return alike;
  const sample = sampledRows(grid).map((row) => grid.row(row));
  const hasNumbersBetween = (start: number, end: number | undefined) =>
    sample.some((cells) => parseObservationDate(cells[start], hints) && cells.slice(start + 1, end).some(isNumber));
  const leading = alike.filter((column, i) => hasNumbersBetween(column, alike[i + 1]));
  return leading.length > 1 ? leading : [best.column];
}

/** How many distinct dates the likeliest column of dates has in a sample of the rows. */
export function countObservedDates(grid: Grid, hints: DateHints): number {
  const observed = candidatesIn(grid, HEADER_DEPTH, hints).filter(({ heading }) => !OTHER_DATES.test(heading));
  return Math.max(0, ...observed.map(({ dates }) => countDistinct(dates)));
}

/** Whether dates stand under a plain heading such as "Date". A second date in their row then starts no row of dates. */
export function hasNamedDateColumn(grid: Grid, hints: DateHints): boolean {
  const sample = sampledRows(grid);
  const headsDate = (row: number, column: number) =>
    DATE_HEADING.test(textOf(grid.cell(row, column))) &&
    !isDate(grid.cell(row, column + 1)) &&
    parseObservationDate(grid.cell(row + 1, column), hints) !== undefined;
  const columns = [...Array(Math.min(grid.width, HEADER_DEPTH)).keys()];
  return sample.some((row) => columns.some((column) => headsDate(row, column)));
}
