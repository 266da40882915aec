// Lays out all the tables of a grid, and tells apart those that were pasted one below another.

import { firstOf } from "../../util/collections.ts";
import { type Cell, textOf } from "../formats/grid.ts";
import { describeKind, kindOf, notRatesIn } from "../meaning/kinds.ts";
import { describingRows, NoTableError, type Table } from "../tables/table.ts";
import { titlesOf } from "./descriptions.ts";
import { findLayout, type LayoutHints } from "./find-layout.ts";
import type { Layout } from "./series.ts";

export interface LaidOutTable {
  readonly table: Table;
  readonly layout: Layout;
}

function shareDates(tables: readonly Table[]): boolean {
  const sectionOn = new Map<string, number>();
  return tables.some(({ rows, dateOf, section }) =>
    rows.some((row) => {
      const earlier = sectionOn.get(dateOf(row)) ?? section;
      sectionOn.set(dateOf(row), section);
      return earlier !== section;
    }),
  );
}

/**
 * Tables under different titles are different curves if they have the same days, or if the titles name different kinds.
 * Otherwise they continue one another, as the years of one history do.
 */
function withTitlesAsNames(laidOut: readonly LaidOutTable[]): readonly LaidOutTable[] {
  if (laidOut.every(({ table }) => table.section === 0)) return laidOut;
  const titles = laidOut.map(({ table }) => titlesOf(table).at(-1) ?? "");
  const kinds = titles.filter(Boolean).map((title) => notRatesIn(title) ?? describeKind(kindOf(title)));
  const differInKind = new Set(kinds).size > 1;
  const differOnSameDays = new Set(titles).size > 1 && shareDates(laidOut.map(({ table }) => table));
  if (!differInKind && !differOnSameDays) return laidOut;

  return laidOut.map(({ table, layout }, i) => {
    // A title may name all the columns below it, so it is no part of names that already tell them apart.
    const hasOwnNames = new Set(layout.series.map(({ curve }) => curve)).size > 1 && table.dateColumn === undefined;
    const series = layout.series.map((one) =>
      hasOwnNames ? one : { ...one, curve: `${titles[i]} ${one.curve}`.trim() },
    );
    return { table, layout: { ...layout, series } };
  });
}

/** Whether a heading such as "24" or "Y2" may be a tenor that was not understood. */
function mayHaveTenor(table: Table): boolean {
  const own = [table.dateColumn ?? 0, ...table.columns];
  const isCount = (cell: Cell) => /^[A-Z]?_?\d{1,3}(?:[.,]\d+)?$/i.test(textOf(cell));
  return describingRows(table)
    .slice(-2)
    .some(({ cells }) => own.some((column) => isCount(cells[column])));
}

/** A table without tenors is passed over, unless all are such, or it may hold a part of its neighbours' curve. */
export function layOutTables(tables: readonly Table[], hints: LayoutHints): readonly LaidOutTable[] {
  const failures: NoTableError[] = [];
  // A file's name cannot give several tables their tenors.
  const usesNames = hints.usesNames && tables.length === 1;
  const laidOut = tables.flatMap((table) => {
    try {
      return [{ table, layout: findLayout(table, { ...hints, usesNames }) }];
    } catch (error) {
      if (!(error instanceof NoTableError)) throw error;
      if (table.section === 0 && !table.roles.areStated && mayHaveTenor(table)) throw error;
      failures.push(error);
      return [];
    }
  });
  if (laidOut.length === 0) throw firstOf(failures);
  return withTitlesAsNames(laidOut);
}
