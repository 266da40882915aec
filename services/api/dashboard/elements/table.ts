// A table is described by its columns, which give both its cells and its CSV.
import type { CsvCell } from "../../../../shared/util/csv.ts";
import type { MaybeNumber } from "../format.ts";
import type { Exhibit } from "./card.ts";
import { type Child, h } from "./dom.ts";

export interface Column<Row> {
  readonly heading: string;
  readonly className: string;
  /** What the CSV holds. A column without it is not in the CSV. */
  readonly value?: ((row: Row) => CsvCell) | undefined;
  /** A column without it is only in the CSV. */
  readonly cell?: ((row: Row) => Child) | undefined;
}

type Text = string | null | undefined;

/** Set to the left. */
export function textColumn<Row>(heading: string, value: (row: Row) => Text, cell?: (row: Row) => Child): Column<Row> {
  return { heading, className: "text", value, cell: cell ?? value };
}

/** Set to the left, and wrapped. */
export function proseColumn<Row>(heading: string, value: (row: Row) => Text, cell?: (row: Row) => Child): Column<Row> {
  return { ...textColumn(heading, value, cell), className: "prose" };
}

export function numberColumn<Row>(
  heading: string,
  value: (row: Row) => MaybeNumber,
  format: (value: MaybeNumber, row: Row) => Child,
): Column<Row> {
  return { heading, className: "", value, cell: (row) => format(value(row), row) };
}

/** For buttons and drawings. */
export function pageColumn<Row>(heading: string, cell: (row: Row) => Child): Column<Row> {
  return { heading, className: "text", cell };
}

export function csvColumn<Row>(heading: string, value: (row: Row) => CsvCell): Column<Row> {
  return { heading, className: "", value };
}

/** Left out on a phone, where the columns that matter more need the room. */
export function secondary<Row>(column: Column<Row>): Column<Row> {
  return { ...column, className: `${column.className} secondary` };
}

interface TableOptions<Row> {
  rowClass?(row: Row): string;
  /** The CSV has all the rows. */
  readonly mostShown?: number;
}

/** False stands for a column that is left out. */
export function table<Row>(
  rows: readonly Row[],
  given: readonly (Column<NoInfer<Row>> | false)[],
  { rowClass, mostShown }: TableOptions<NoInfer<Row>> = {},
): Exhibit {
  const columns = given.filter((column) => column !== false);
  const shown = columns.filter(({ cell }) => cell);
  const saved = columns.filter(({ value }) => value);

  const headings = shown.map(({ heading, className }) => h("th", { scope: "col", className }, heading));
  const cellsOf = (row: Row) => shown.map(({ className, cell }) => h("td", { className }, cell?.(row)));
  const bodyRows = rows.slice(0, mostShown).map((row) => h("tr", { className: rowClass?.(row) ?? "" }, cellsOf(row)));
  const content = h("table", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, bodyRows));

  return {
    element: h("div", { className: "exhibit scroll" }, content),
    rows: () => [saved.map(({ heading }) => heading), ...rows.map((row) => saved.map(({ value }) => value?.(row)))],
  };
}
