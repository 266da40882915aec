// The columns and rows of a book's file whose numbers are not used, and the notes that name them.
import { groupBy } from "../../util/collections.ts";
import { countFilled, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import type { LeftOut } from "../formats/left-out.ts";
import { columnsIn, type HeadedTable, isComment, isFigure } from "./headed-table.ts";
import { DATE_IN_TEXT, statedUnit } from "./titles.ts";

const MOST_NAMED = 30;
const TITLES: Readonly<Record<LeftOut["kind"], string>> = {
  column: "Columns",
  rows: "Rows",
  cells: "Cells",
  series: "Series",
  field: "Fields",
  sheet: "Sheets",
  file: "Files",
};
const YEAR = /\b(19|20|21)\d\d\b(?![.,]\d)/g;
const AMOUNT_IN_TEXT = /(?<![\p{L}\d'’£$€¥])[£$€¥]?[1-9][\d.,]+\d(?![\p{L}\d])/u;

/** Those that have a number in some row which does not use it. `reasonOf` gives none for a cell that is used. */
export function unreadColumns<Row extends GridRow>(
  table: Pick<HeadedTable, "heading"> & { readonly rows: readonly Row[] },
  reasonOf: (column: number, row: Row) => string | undefined,
): LeftOut[] {
  return columnsIn(table).flatMap((column): LeftOut[] => {
    const row = table.rows.find((some) => reasonOf(column, some) && isFigure(some.cells[column]));
    const reason = row && reasonOf(column, row);
    return reason ? [{ kind: "column", name: table.heading[column] || `#${column + 1}`, reason }] : [];
  });
}

/** A line in one cell may be a row that lacks its separators. The dates and years of a footnote do not count. */
function holdsNumbers({ cells }: GridRow): boolean {
  if (statedUnit(cells) !== undefined) return false;
  if (cells.some(isFigure)) return true;
  const words = cells.map(textOf).join(" ").replace(DATE_IN_TEXT, "").replace(YEAR, "");
  return countFilled(cells) === 1 && AMOUNT_IN_TEXT.test(words);
}

/** Those with numbers that are in none of `tables`. `reasons` has what is known of some, by their index. */
export function unreadRows(
  grid: Grid,
  tables: readonly Pick<HeadedTable, "rows" | "totals" | "headingRow">[],
  reasons: ReadonlyMap<number, string> = new Map(),
): LeftOut[] {
  const indices = (rows: readonly GridRow[] = []) => rows.map(({ index }) => index);
  const used = new Set(tables.flatMap(({ rows, headingRow }) => [headingRow ?? [], indices(rows)].flat()));
  const totals = new Set(tables.flatMap((table) => indices(table.totals)));
  const [top = 0] = used;
  const reasonOf = (row: GridRow) => {
    if (totals.has(row.index)) return "totals";
    if (isComment(row)) return "commented out";
    return reasons.get(row.index) ?? (row.index < top ? "above the table" : "remarks");
  };
  const unread = grid.rows.map((cells, index) => ({ cells, index })).filter(({ index }) => !used.has(index));
  return [...groupBy(unread.filter(holdsNumbers), reasonOf)].flatMap(([reason, rows]) =>
    rangesOf(indices(rows)).map((name): LeftOut => ({ kind: "rows", name, reason })),
  );
}

/** As "3" and "7-12", counted from 1. */
function rangesOf(indices: readonly number[]): string[] {
  const ranges: { first: number; last: number }[] = [];
  for (const index of indices) {
    const range = ranges.at(-1);
    if (range?.last === index) range.last = index + 1;
    else ranges.push({ first: index + 1, last: index + 1 });
  }
  return ranges.map(({ first, last }) => (first === last ? String(first) : `${first}-${last}`));
}

function listOf(items: readonly LeftOut[]): string {
  const isPlace = ({ kind, name }: LeftOut) => (kind === "rows" ? /^[\d-]+$/ : /^#\d+$/).test(name);
  const names = [...new Set(items.map((item) => (isPlace(item) ? item.name : `"${item.name}"`)))];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}

/** One line for each kind, as `Rows left out: 2 (above the table); 9, 14 (totals).` */
export function leftOutNotes(leftOut: readonly LeftOut[]): string[] {
  return [...groupBy(leftOut, ({ kind }) => kind)].map(([kind, ofKind]) => {
    const parts = [...groupBy(ofKind, ({ reason }) => reason)].map(([reason, items]) => `${listOf(items)} (${reason})`);
    return `${TITLES[kind]} left out: ${parts.join("; ")}.`;
  });
}
