// Finds the columns that `--columns` names in a grid.

import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import { isTextDate } from "../cells/date-cells.ts";
import type { Label } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cells, excerptOf, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import type { ReadOptions } from "../options.ts";
import { alignedHeading } from "./aligned-heading.ts";
import { parseStatements, ROLE_NAMES, type RoleName, type StatedLabel, simplifiedName } from "./column-statements.ts";

export interface ColumnRoles {
  /** Whether the user gave them. */
  readonly areStated: boolean;
  readonly date?: number | undefined;
  readonly tenor?: number | undefined;
  readonly maturity?: number | undefined;
  readonly vintage?: number | undefined;
  readonly rates: readonly number[];
  readonly curves: readonly number[];
  /** By column. */
  readonly labels: ReadonlyMap<number, StatedLabel>;
  /** The headings by which the user named those columns. */
  readonly headings: ReadonlyMap<number, string>;
  /** By the simplified name of a series in the column `tenor`. */
  readonly seriesLabels: ReadonlyMap<string, Label>;
}

export const NO_ROLES: ColumnRoles = {
  areStated: false,
  rates: [],
  curves: [],
  labels: new Map(),
  headings: new Map(),
  seriesLabels: new Map(),
};

/** A column that the user named is not in the grid. Another sheet may have it. */
export class NoColumnError extends InputError {}

const SEARCHED_ROWS = 300;

/** The rows above the first that has both a date and a number, the lowest first. */
function headingRowsOf(grid: Grid): Cells[] {
  const top = Array.from({ length: Math.min(grid.rowCount, SEARCHED_ROWS) }, (_, row) => grid.row(row));
  const isData = (cells: Cells = []) =>
    cells.some(isTextDate) && cells.some((cell) => isNumber(cell) && !isTextDate(cell));
  const firstData = top.findIndex((cells, row) => isData(cells) && (isData(top[row + 1]) || row === top.length - 1));
  const headings = firstData < 0 ? top : top.slice(0, firstData);
  return headings.map((cells) => alignedHeading(cells, top[firstData] ?? [], grid)).reverse();
}

const columnsNamed = (cells: Cells, key: string) =>
  [...cells.keys()].filter((column) => simplifiedName(cells[column]) === simplifiedName(key));

/** The heading rows, those that have most of the keys first. */
function rankedHeadings(grid: Grid, keys: readonly string[]): Cells[] {
  const counted = headingRowsOf(grid).map((cells) => {
    const names = new Set(cells.map(simplifiedName));
    return { cells, found: keys.filter((key) => names.has(simplifiedName(key))).length };
  });
  return counted.sort((a, b) => b.found - a.found).map(({ cells }) => cells);
}

/** `#2` is always the second column. A plain 2 is a heading only if one row has every such number. */
function columnFinder(grid: Grid, keys: readonly string[]): (key: string) => number | undefined {
  const headings = rankedHeadings(grid, keys);
  const plainNumbers = keys.filter((key) => /^\d+$/.test(key));
  const [best = []] = headings;
  const numbersAreHeadings =
    plainNumbers.every((key) => columnsNamed(best, key).length > 0) && best.some((cell) => !isNumber(cell));

  return (key) => {
    const position = (numbersAreHeadings ? /^#(\d+)$/ : /^#?(\d+)$/).exec(key)?.[1];
    if (position) return Number(position) >= 1 && Number(position) <= grid.width ? Number(position) - 1 : undefined;

    const found = headings.map((cells) => columnsNamed(cells, key)).find((columns) => columns.length > 0) ?? [];
    if (found.length <= 1) return found[0];
    const numbers = found.slice(0, 6).map((column) => `#${column + 1}`);
    throw new InputError(
      `${grid.name}: several columns are headed ${excerptOf(key)}. Name one by its number: ${numbers.join(", ")}.`,
    );
  };
}

/** The column of a long table in which a series has this name. */
function columnHolding(grid: Grid, key: string): number | undefined {
  const name = simplifiedName(key);
  for (let row = 0; row < grid.rowCount; row++) {
    const column = grid.row(row).findIndex((cell) => simplifiedName(cell) === name);
    if (column >= 0) return column;
  }
  return undefined;
}

function noColumnError(grid: Grid, key: string): NoColumnError {
  const known = headingRowsOf(grid).slice(0, 3).flat().map(textOf).filter(Boolean).slice(0, 500);
  return new NoColumnError(
    `${grid.name}: --columns names ${excerptOf(key)}, which is not in the table.${suggestion(key, known)} Give a heading, or a number from #1 to #${grid.width}.`,
  );
}

/** Throws if a statement is malformed, or names no column of this grid. */
export function statedRoles(grid: Grid, columns: ReadOptions["columns"]): ColumnRoles {
  const statements = columns ? parseStatements(columns) : [];
  if (statements.length === 0) return NO_ROLES;

  const columnOf = columnFinder(
    grid,
    statements.map(({ key }) => key),
  );
  const named = new Map<RoleName, number[]>(ROLE_NAMES.map((role) => [role, []]));
  const labels = new Map<number, StatedLabel>();
  const headings = new Map<number, string>();
  const seriesLabels = new Map<string, Label>();
  for (const { key, role } of statements) {
    const column = columnOf(key);
    if (typeof role === "string") {
      if (column === undefined) throw noColumnError(grid, key);
      named.get(role)?.push(column);
    } else if (column !== undefined && !namesSeries(grid, column, key)) {
      labels.set(column, role);
      if (key !== `#${column + 1}`) headings.set(column, key);
    } else {
      const holder = /^#/.test(key) || role.kind === "maturity" ? undefined : columnHolding(grid, key);
      if (holder === undefined || role.kind === "maturity") throw noColumnError(grid, key);
      seriesLabels.set(simplifiedName(key), role);
      named.get("tenor")?.push(holder);
    }
  }

  const sole = (role: RoleName) => soleColumn(role, named.get(role) ?? []);
  const single = { date: sole("date"), tenor: sole("tenor"), maturity: sole("maturity"), vintage: sole("vintage") };
  return {
    areStated: true,
    ...single,
    rates: named.get("rate") ?? [],
    curves: named.get("curve") ?? [],
    labels,
    headings,
    seriesLabels,
  };
}

/** The roles in one of several tables, which may have its columns in another order, or lack some. */
export function rolesUnder(roles: ColumnRoles, headingRows: readonly GridRow[]): ColumnRoles {
  const columnHeaded = (key: string) => headingRows.flatMap(({ cells }) => columnsNamed(cells, key)).at(-1);
  if ([...roles.headings.values()].every((key) => columnHeaded(key) === undefined)) return roles;

  const labels = new Map<number, StatedLabel>();
  for (const [column, label] of roles.labels) {
    const key = roles.headings.get(column);
    const own = key === undefined ? column : columnHeaded(key);
    if (own !== undefined) labels.set(own, label);
  }
  return { ...roles, labels };
}

/** Whether the column holds names and no numbers below the key, as the first of a legend does. */
function namesSeries(grid: Grid, column: number, key: string): boolean {
  if (/^#?\d+$/.test(key)) return false;
  const name = simplifiedName(key);
  let isBelow = false;
  for (let row = 0; row < grid.rowCount; row++) {
    const cell = grid.cell(row, column);
    if (isBelow && isNumber(cell) && !isTextDate(cell)) return false;
    isBelow ||= simplifiedName(cell) === name;
  }
  return isBelow;
}

function soleColumn(role: RoleName, columns: readonly number[]): number | undefined {
  if (new Set(columns).size > 1) throw new InputError(`--columns gives the ${role} more than one column. Keep one.`);
  return columns[0];
}
