// A dated table's numbers as series, each with its tenor and the curve it belongs to.
import type { IsoDate } from "../../rates/dates/dates.ts";
import { groupBy } from "../../util/collections.ts";
import type { Label } from "../cells/labels.ts";
import { isStandIn, numberIn } from "../cells/numbers.ts";
import { faultAt, shown, textOf } from "../formats/grid.ts";
import { type DatedRow, type DatedTable, headingOf, isNumeric } from "./dated-table.ts";

export interface Series {
  /** What tells its curve from others in the file. */
  readonly curve: string;
  readonly label: Label;
  /** Its own heading, or its name in a long table. */
  readonly title: string;
  readonly column: number;
  readonly rows: readonly DatedRow[];
  /** Set for a contract, whose tenor is then read row by row. */
  readonly contract?: { readonly name: string; tenorOn(row: DatedRow): number | null };
}

export interface Layout {
  readonly series: readonly Series[];
  /** The text that may name the unit of bare tenors. */
  readonly tenorHeading: string;
  readonly usedColumns: readonly number[];
}

/** Rows that share `keyOf` belong to different curves. The fewest text columns that tell them apart name those. */
export function rowsByCurve(
  table: DatedTable,
  used: readonly number[],
  keyOf: (row: DatedRow) => string,
): Map<string, readonly DatedRow[]> {
  const candidates = table.columns.filter(
    (column) => !used.includes(column) && !/status|flag|conf|comment|note|updat/i.test(headingOf(table, column)),
  );
  const texts = candidates.filter((column) => !isNumeric(table, column)).slice(0, 50);
  const chosen: number[] = [];
  const nameOf = ({ cells }: DatedRow) => chosen.map((column) => textOf(cells[column])).join(" ");
  const clashes = () =>
    [...groupBy(table.rows, (row) => `${keyOf(row)} ${nameOf(row)}`).values()].filter((rows) => rows.length > 1);
  let clashing = texts.length > 0 ? clashes() : [];
  for (const column of texts) {
    if (!clashing.some(([first, ...rest]) => rest.some(({ cells }) => cells[column] !== first!.cells[column]))) {
      continue;
    }
    chosen.push(column);
    clashing = clashes();
  }
  return chosen.length === 0 ? new Map([["", table.rows]]) : groupBy(table.rows, nameOf);
}

/** Visits each value that is not missing. Throws at a cell that is no number. */
export function eachValue(
  { grid }: DatedTable,
  { rows, column }: Pick<Series, "rows" | "column">,
  visit: (value: number, date: IsoDate, row: DatedRow) => void,
): void {
  for (const row of rows) {
    const value = numberIn(row.cells[column]);
    if (value === null || isStandIn(value)) continue;
    if (!Number.isFinite(value)) {
      throw faultAt(
        grid,
        row.index,
        column,
        `${shown(row.cells[column])} is not a number. Correct it, or leave the cell empty.`,
      );
    }
    visit(value, row.date, row);
  }
}
