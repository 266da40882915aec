// Tables whose rows have dates.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type DateHints, readObservationDates } from "../cells/observation-dates.ts";
import { type Cell, cellError, excerptOf, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import { alignedHeading } from "./aligned-heading.ts";
import { type ColumnRoles, rolesUnder } from "./column-roles.ts";
import { findDateColumns } from "./date-columns.ts";
import type { Table } from "./table.ts";

/** The start of a row that sums up or annotates the rows above it. */
const SUMMARY =
  /^(#|avg|average|mean|median|min|max|total|sum|std|(?:period )?(?:high|low)|count|change|source|note|mittel|moyenne|m[eé]dia)/i;
/** A legend may list some hundreds of series. */
const MOST_HEADING_ROWS = 500;

/** A column of dates, and the columns that it dates. */
interface DatedColumns {
  readonly grid: Grid;
  readonly dateColumn: number;
  readonly columns: readonly number[];
  readonly dates: readonly (IsoDate | undefined)[];
  readonly roles: ColumnRoles;
}

/** Headings and the dated rows below them. */
interface Section {
  readonly headings: GridRow[];
  readonly rows: number[];
}

const namesTenor = (cell: Cell) => !isNumber(cell) && parseLabel(cell)?.kind === "tenor";
const cellsBeside = ({ grid, columns }: DatedColumns, row: number) => columns.map((column) => grid.cell(row, column));

/** Whether a row without a date is an observation, so that passing over it would lose a day. */
function looksLikeData(dated: DatedColumns, row: number, section: Section, isFooter: boolean): boolean {
  const { grid, dateColumn, roles } = dated;
  const dateText = textOf(grid.cell(row, dateColumn));
  const numbers = cellsBeside(dated, row).filter(isNumber);
  const [firstRow] = section.rows;
  // Above the first date, whole numbers may be tenors, so it takes decimals and something like a date.
  if (firstRow === undefined) return numbers.some((cell) => /\d[.,]\d/.test(String(cell))) && /^\d.*\d$/.test(dateText);

  const isCaptioned = /^\p{L}\D*$/u.test(dateText);
  const isSummary = (cell: Cell) => SUMMARY.test(textOf(cell)) && !/\d|#/.test(textOf(cell));
  // A long table has the caption of a summary in its column of names.
  if (isFooter && dateText === "" && grid.row(row).some(isSummary)) return false;
  if (SUMMARY.test(dateText) || (isFooter && isCaptioned) || (roles.areStated && !/\d/.test(dateText))) return false;
  return numbers.length > 0 && grid.row(row).length > grid.row(firstRow).length / 2;
}

function undatedRowError({ grid, dateColumn }: DatedColumns, row: number) {
  const dateText = textOf(grid.cell(row, dateColumn));
  const fault = dateText ? `${excerptOf(dateText)} is not a date` : "the date is missing";
  const option = /\d/.test(dateText) ? "" : ` With --columns "#${dateColumn + 1}=date", such rows are left out.`;
  return cellError(grid, row, dateColumn, `${fault}. Correct or remove the row.${option}`);
}

/** Whether the row above a dated one heads a further table. Bare tenors do if they repeat an earlier heading. */
function isHeading(dated: DatedColumns, row: number, section: Section): boolean {
  if (dated.dates[row + 1] === undefined) return false;
  const { grid, dateColumn } = dated;
  const cells = cellsBeside(dated, row);
  const above = section.headings.at(-1)?.cells;
  const caption = textOf(grid.cell(row, dateColumn));
  const repeatsCaption = caption !== "" && caption === textOf(above?.[dateColumn]) && cells.some(isFilled);
  return cells.some(namesTenor) || repeatsCaption || String(above) === String(grid.row(row));
}

/** A new section starts where headings follow dated rows. The titles above them belong to it. */
function splitIntoSections(dated: DatedColumns): Section[] {
  const { grid, dates } = dated;
  const lastDatedRow = dates.findLastIndex(Boolean);
  const sections: Section[] = [{ headings: [], rows: [] }];
  let titles: GridRow[] = [];

  for (let row = 0; row < grid.rowCount; row++) {
    const section = lastOf(sections);
    const hasRows = section.rows.length > 0;
    if (dates[row]) {
      // A date alone above the headings is a title.
      const isTitle = !hasRows && !dates[row + 1] && !cellsBeside(dated, row).some(isNumber);
      if (!isTitle) section.rows.push(row);
      if (titles.length > 0) titles = [];
      continue;
    }
    const written = { cells: grid.row(row), index: row };
    if (!written.cells.some(isFilled)) continue;

    const startsSection = isHeading(dated, row, section);
    const repeatsHeading = hasRows && section.headings.some(({ cells }) => String(cells) === String(written.cells));
    if (!startsSection && !repeatsHeading && looksLikeData(dated, row, section, row > lastDatedRow)) {
      throw undatedRowError(dated, row);
    }
    if (!hasRows) section.headings.push(written);
    else if (startsSection) sections.push({ headings: [...titles, written], rows: [] });
    else if (titles.length < MOST_HEADING_ROWS) titles.push(written);
  }
  return sections.filter(({ rows }) => rows.length > 0);
}

/** Pages of one table repeat its headings, or only the last of them, and are joined again. */
function withPagesJoined(sections: readonly Section[]): Section[] {
  const joined: Section[] = [];
  for (const section of sections) {
    const previous = joined.at(-1);
    const known = new Set(previous?.headings.map(({ cells }) => String(cells)));
    if (previous && section.headings.every(({ cells }) => known.has(String(cells)))) {
      for (const row of section.rows) previous.rows.push(row);
    } else {
      joined.push(section);
    }
  }
  return joined;
}

/**
 * Empty if no row has both a date and a number. There are several tables where files were pasted one below the other,
 * each with its own headings, or side by side, each with its own dates.
 */
export function datedTables(grid: Grid, hints: DateHints, roles: ColumnRoles): Table[] {
  const dateColumns = roles.date === undefined ? findDateColumns(grid, hints) : [roles.date];
  return dateColumns.flatMap((dateColumn, i) => {
    const start = i === 0 ? 0 : dateColumn;
    const end = dateColumns[i + 1] ?? grid.width;
    const columns = [...Array(end).keys()].filter((column) => column >= start && column !== dateColumn);
    const isStated = roles.date !== undefined;
    const { dates, order, timezone, notes } = readObservationDates(grid, dateColumn, { ...hints, isStated });
    const dated = { grid, dateColumn, columns, dates, roles };
    if (!dates.some((date, row) => date && cellsBeside(dated, row).some(isNumber))) return [];

    const dateOf = (row: number) => dates[row]!;
    const sections = withPagesJoined(splitIntoSections(dated));
    return sections.map(({ rows, headings: written }, section) => {
      const firstRow = grid.row(firstOf(rows));
      const headings = written
        .slice(-MOST_HEADING_ROWS)
        .map(({ cells, index }) => ({ cells: alignedHeading(cells, firstRow, grid), index }));
      const table = { grid, section, dateColumn, headings, rows, columns, dateOf, dateOrder: order, timezone, notes };
      return { ...table, roles: sections.length > 1 ? rolesUnder(roles, headings) : roles };
    });
  });
}
