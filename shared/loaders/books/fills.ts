import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { readDates, statedDateOrder } from "../cells/date-column.ts";
import { cellError, countFilled, excerptOf, type Grid, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { checkRowLengths, columnGrid, filledRows, firstTextOf, type HeadedTable, sheetsOf } from "./headed-table.ts";
import { canonicalInstrument } from "./instrument-names.ts";
import { withSide } from "./sides.ts";

const INSTRUMENT_WORDS = /instrument|contract$/i;
const FACE_WORDS = /face|notional|amount/i;
const TOTAL_OR_REMARK = /^(total|sum\b|summe|source|note)/i;

function findFills(grid: Grid): HeadedTable[] {
  const all = filledRows(grid);
  const at = all.findIndex(
    ({ cells }) => countFilled(cells) > 1 && cells.some((cell) => INSTRUMENT_WORDS.test(textOf(cell))),
  );
  const heading = all[at]?.cells.map(textOf);
  if (!heading?.some((text) => FACE_WORDS.test(text))) return [];
  const rows = all.slice(at + 1).filter((row) => !TOTAL_OR_REMARK.test(firstTextOf(row)));
  return [{ grid, titles: all.slice(0, at), heading, rows }];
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
  const columnOf = (words: RegExp) => heading.findIndex((text) => words.test(text));
  const dateColumn = columnOf(/date/i);
  const sideColumn = columnOf(/^(side|direction|buy.?sell|b\/s)$/i);
  const faces = readAmounts(grid, rows, columnOf(FACE_WORDS));
  const { dates } = readDates(columnGrid(table, dateColumn), 0, { stated: statedDateOrder(dateFormat) });
  return rows.map((row, i) => {
    if (dateColumn >= 0 && !dates[i]) {
      throw cellError(
        grid,
        row.index,
        dateColumn,
        `${excerptOf(row.cells[dateColumn])} is not a date. Write it like 2030-06-30.`,
      );
    }
    const instrument = canonicalInstrument(textOf(row.cells[columnOf(INSTRUMENT_WORDS)]));
    return { instrument, face: withSide(faces[i]!, grid, row, sideColumn), date: dates[i] };
  });
}
