// A listing as CSV, with the same columns for every page and range of dates.

import { ascending } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { type Column, type CsvCell, cellsOf, headerOf } from "../../util/csv.ts";
import { UnavailableError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { type Listing, type Query, ROWS_AT_ONCE, type Source } from "./listing.ts";

/** What a row needs columns for: a tenor, or the name of something such as an instrument or a parameter. */
export type ColumnKey = Years | string;

export interface CsvTable<Row> {
  readonly header: readonly string[];
  cellsOf(rows: readonly Row[]): CsvCell[][];
}

export interface CsvLayout<Row> {
  /** Absent where the columns do not depend on what is stored. */
  keysOf?(row: Row): readonly ColumnKey[];
  /** The keys come in the order in which they were first stored. */
  table(keys: readonly ColumnKey[]): CsvTable<Row>;
}

export interface CsvListing<Row> extends Listing<Row> {
  readonly layout: CsvLayout<Row>;
}

export const tenorsAmong = (keys: readonly ColumnKey[]): Years[] =>
  ascending(keys.filter((key) => typeof key === "number"));
export const namesAmong = (keys: readonly ColumnKey[]): string[] => keys.filter((key) => typeof key === "string");

export function tableWith<Row>(columns: readonly Column<Row>[]): CsvTable<Row> {
  return { header: headerOf(columns), cellsOf: (rows) => cellsOf(columns, rows) };
}

/** The sources of all that the query's curve, model or book has, whatever else the query says. */
export async function columnSources<Row>(listing: CsvListing<Row>, store: Store, query: Query): Promise<Source<Row>[]> {
  if (!listing.layout.keysOf) return [];
  const { curve, head, model, book } = query;
  return listing.sources(store, { curve, head, model, book, revisions: true, void: true });
}

/** Reads every row. `pause` is awaited after each read of the store. */
export async function columnKeys<Row>(
  layout: CsvLayout<Row>,
  sources: readonly Source<Row>[],
  pause?: () => Promise<unknown>,
): Promise<ReadonlySet<ColumnKey>> {
  const keys = new Set<ColumnKey>();
  for (const source of sources) {
    for await (const page of source.pages(ROWS_AT_ONCE)) {
      for (const row of page) {
        for (const key of layout.keysOf?.(row) ?? []) keys.add(key);
      }
      await pause?.();
    }
  }
  return keys;
}

/** It refuses a row that was stored after the keys were read and has no column, rather than drop some of its cells. */
export function csvTable<Row>(layout: CsvLayout<Row>, keys: ReadonlySet<ColumnKey>): CsvTable<Row> {
  const table = layout.table([...keys]);
  const fits = (row: Row) => (layout.keysOf?.(row) ?? []).every((key) => keys.has(key));
  return {
    header: table.header,
    cellsOf(rows) {
      if (!rows.every(fits)) throw new UnavailableError("The list got a new column while it was read. Ask again.");
      return table.cellsOf(rows);
    },
  };
}
