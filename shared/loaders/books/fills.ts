import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { readDates, statedDateOrder } from "../cells/date-column.ts";
import { cellError, countFilled, excerptOf, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import {
  checkRowLengths,
  columnGrid,
  filledRows,
  firstTextOf,
  type HeadedTable,
  sheetsOf,
  withUnitRow,
  wordsOf,
} from "./headed-table.ts";
import { canonicalInstrument, isHedgeName } from "./instrument-names.ts";
import { findSideColumn, withSide } from "./sides.ts";
import { unitOf } from "./titles.ts";

/** For each column its headings, the best first. */
const HEADINGS = {
  instrument: [/^(instrument|contract)( id| name)?$/, /instrument|contract$/],
  face: [/face|notional/, /^(nominal|par)\b(?!.*(rate|yield))/, /^amount/, /amount/],
  date: [/^(trade|fill|execution|deal) ?date/, /^date\b/, /^(?!.*(matur|expir|update|settle)).*date/, /settle.*date/],
  status: [/^((order|trade|fill) )?status$/],
};
const TOTAL_OR_REMARK = /^(((grand|sub)[ -]?)?total|sum\b|summe|source|note)/i;
const NOT_TRADED = /cancel|reject|expired|pending|working|unfilled|^(new|open)$/i;

function columnOf(heading: readonly string[], role: keyof typeof HEADINGS): number | undefined {
  const columns = HEADINGS[role].map((words) => heading.findIndex((text) => words.test(wordsOf(text))));
  return columns.find((column) => column >= 0);
}

function isHeading({ cells }: GridRow): boolean {
  const texts = cells.map(textOf);
  const instrument = columnOf(texts, "instrument");
  const face = columnOf(texts, "face");
  return instrument !== undefined && face !== undefined && instrument !== face;
}

function findFills(grid: Grid): HeadedTable[] {
  const all = filledRows(grid, isHeading);
  const at = all.findIndex(isHeading);
  const heading = all[at]?.cells.map(textOf);
  if (!heading) return [];

  const instrument = columnOf(heading, "instrument")!;
  const isRemark = (row: GridRow) => {
    const text = firstTextOf(row);
    const isSentence = countFilled(row.cells) === 1 && /^\p{L}+ .* /u.test(text);
    return (isSentence || TOTAL_OR_REMARK.test(text)) && !isHedgeName(textOf(row.cells[instrument]));
  };
  const body = all.slice(at + 1);
  const rows = body.filter((row) => !isRemark(row));
  return [withUnitRow({ grid, titles: all.slice(0, at), heading, rows, remarks: body.filter(isRemark) })];
}

/** Columns `instrument` and `face`, and optionally `side` and `date`. */
export async function readFills(
  source: Source,
  dateFormat?: string,
): Promise<(Holding & { readonly date?: IsoDate | undefined })[]> {
  const [table] = (await sheetsOf(source, undefined)).flatMap(findFills);
  if (!table)
    throw new InputError(`${source.name}: head one column "instrument" and one "face", with the face value traded.`);
  checkRowLengths(table);

  const { grid, heading, rows } = table;
  const instrumentColumn = columnOf(heading, "instrument")!;
  const faceColumn = columnOf(heading, "face")!;
  const dateColumn = columnOf(heading, "date");
  const sideColumn = findSideColumn(table);
  checkTraded(table);
  const unit = unitOf(table, faceColumn);
  const faces = readAmounts(grid, rows, faceColumn);
  const dates = dateColumn === undefined ? [] : tradeDates(table, dateColumn, dateFormat);
  return rows.map((row, i) => {
    const instrument = canonicalInstrument(textOf(row.cells[instrumentColumn]));
    if (instrument === "") {
      throw cellError(grid, row.index, instrumentColumn, "the instrument is missing. Write it like bond:10Y.");
    }
    return { instrument, face: withSide(unit * faces[i]!, grid, row, sideColumn), date: dates[i] };
  });
}

function tradeDates(table: HeadedTable, column: number, dateFormat: string | undefined): IsoDate[] {
  const { dates } = readDates(columnGrid(table, column), 0, { stated: statedDateOrder(dateFormat) });
  return table.rows.map(({ cells, index }, i) => {
    const date = dates[i];
    if (date) return date;
    throw cellError(table.grid, index, column, `${excerptOf(cells[column])} is not a date. Write it like 2030-06-30.`);
  });
}

/** A list of orders has those too that were never carried out. */
function checkTraded({ grid, heading, rows }: HeadedTable): void {
  const column = columnOf(heading, "status");
  if (column === undefined) return;
  const row = rows.find(({ cells }) => NOT_TRADED.test(textOf(cells[column])));
  if (!row) return;
  const fault = `an order that is ${excerptOf(row.cells[column])} is no fill. Keep only the rows that were traded.`;
  throw cellError(grid, row.index, column, fault);
}
