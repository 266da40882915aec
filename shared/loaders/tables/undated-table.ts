// Tables of one day, whose date stands in a title, in the file's name, or nowhere.

import { leastBy } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { parseLabel, parseLabels } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import {
  type Cell,
  type Cells,
  countFilled,
  type Grid,
  type GridRow,
  isFilled,
  lastTextIn,
  textOf,
} from "../formats/grid.ts";
import { topRows } from "../formats/views.ts";
import type { ColumnRoles } from "./column-roles.ts";
import { simplifiedName } from "./column-statements.ts";
import { MATURITY_WORDS, TENOR_WORDS } from "./heading-words.ts";
import { HEADER_DEPTH, type Table } from "./table.ts";

/** Everything of a table but its date. */
export type UndatedTable = Pick<Table, "grid" | "section" | "headings" | "rows" | "columns" | "roles">;

/** One day has no more rows than this, even with several curves. */
const MOST_ROWS = 50_000;
const SEARCHED_COLUMNS = 12;
/** More rows under a heading of tenors are a history whose dates were not recognised. */
const MOST_CURVES_ACROSS = 60;

/** Consecutive rows that hold rates. */
interface Block {
  readonly rows: readonly number[];
  readonly roles?: Partial<ColumnRoles>;
}

/** The runs of rows that pass the test. A blank row, or one that `mayBeGap`, does not end a run. */
function runsOf(
  rows: readonly Cells[],
  holdsRates: (row: number) => boolean,
  mayBeGap = (_: number) => false,
): number[][] {
  const runs: number[][] = [[]];
  for (const [row, cells] of rows.entries()) {
    if (holdsRates(row)) lastOf(runs).push(row);
    else if (cells.some(isFilled) && !mayBeGap(row)) runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

const namesTenor = (cell: Cell) => !isTextDate(cell) && parseLabel(cell)?.kind === "tenor";

/** Blocks whose tenors or maturities run down this column. Unless they are `trusted`, bare numbers need a heading. */
function blocksDown(rows: readonly Cells[], column: number, areTrusted: boolean): Block[] {
  const cells = rows.map((row) => row[column]);
  const labels = parseLabels(cells);
  const isTenor = (row: number) => labels[row]?.kind === "tenor" && !isTextDate(cells[row]);
  const isNamedCount = (row: number) => labels[row]?.kind === "bare" && /^[A-Z]_?\d/i.test(textOf(cells[row]));
  const isTerm = (row: number) => isTextDate(cells[row]) || isTenor(row) || isNamedCount(row) || isNumber(cells[row]);
  const hasRate = (row: number) => rows[row]!.some((cell, other) => other !== column && isNumber(cell));
  const isGap = (row: number) => isTerm(row) && !isTextDate(cells[row]) && isTerm(row - 1);

  return runsOf(rows, (row) => isTerm(row) && hasRate(row), isGap).flatMap((run): Block[] => {
    const heading = lastTextIn(rows.slice(0, firstOf(run)), column).replaceAll("_", " ");
    const terms = run.map((row) => cells[row]);
    if (terms.every(isTextDate))
      return MATURITY_WORDS.test(heading) ? [{ rows: run, roles: { maturity: column } }] : [];
    const isCredible = areTrusted || TENOR_WORDS.test(heading) || run.filter(isTenor).length > run.length / 2;
    return isCredible && (run.length > 1 || rows.length <= HEADER_DEPTH) ? [{ rows: run }] : [];
  });
}

/** Tenors with units count most, then bare numbers, and then maturities. */
function findBlocksDown(rows: readonly Cells[], width: number, trustsBareNumbers: boolean): Block[] {
  const candidates = [...Array(Math.min(width, SEARCHED_COLUMNS)).keys()].map((column) => {
    const leadsRow = (row: number) => !rows[row]!.slice(0, column).some(isFilled);
    const headed = blocksDown(rows, column, false);
    const leading = () => blocksDown(rows, column, true).filter((block) => block.rows.every(leadsRow));
    const blocks = headed.length > 0 || !trustsBareNumbers ? headed : leading();
    const weightOf = (row: number) => {
      if (isTextDate(rows[row]![column])) return 1;
      return namesTenor(rows[row]![column]) ? 3 : 2;
    };
    const score = blocks.flatMap((block) => block.rows).reduce((sum, row) => sum + weightOf(row), 0);
    const needsRole = headed.length === 0;
    return { score, blocks: needsRole ? blocks.map((block) => ({ ...block, roles: { tenor: column } })) : blocks };
  });
  return candidates.length > 0 ? leastBy(candidates, ({ score }) => -score).blocks : [];
}

/** The rows of numbers right below a heading of tenors. */
function findBlocksAcross(rows: readonly Cells[]): Block[] {
  const isHeading = (cells: Cells = []) => cells.filter(namesTenor).length > 1;
  const runs = runsOf(rows, (row) => !isHeading(rows[row]) && rows[row]!.filter(isNumber).length > 1);
  const followsHeading = (run: readonly number[]) =>
    rows.slice(Math.max(0, firstOf(run) - 2), firstOf(run)).some(isHeading);
  return runs.filter((run) => followsHeading(run) && run.length <= MOST_CURVES_ACROSS).map((run) => ({ rows: run }));
}

function statedBlocks(rows: readonly Cells[], roles: ColumnRoles): Block[] | undefined {
  const termColumn = roles.tenor ?? roles.maturity;
  if (roles.seriesLabels.size === 0 && termColumn !== undefined)
    return blocksDown(rows, termColumn, true).map((block) => ({ rows: block.rows }));

  const valueColumns = [...roles.labels.keys(), ...roles.rates];
  if (roles.seriesLabels.size === 0 && roles.labels.size === 0) return undefined;
  const values = (row: number) =>
    valueColumns.length > 0 ? valueColumns.map((column) => rows[row]![column]) : rows[row]!;
  const isNamed = (row: number) => rows[row]!.some((cell) => roles.seriesLabels.has(simplifiedName(cell)));
  const runs = runsOf(rows, (row) => values(row).some(isNumber));
  return runs.filter((run) => roles.seriesLabels.size === 0 || run.some(isNamed)).map((run) => ({ rows: run }));
}

/** A row of mostly numbers above the rates holds parameters, and heads nothing. */
const holdsParameters = ({ cells }: GridRow) => cells.filter(isNumber).length >= countFilled(cells) / 2;

/** Empty if no rows have both tenors and numbers. `trustsBareNumbers` lets a column of tenors lack a heading. */
export function undatedTables(grid: Grid, roles: ColumnRoles, trustsBareNumbers: boolean): UndatedTable[] {
  if (grid.rowCount > MOST_ROWS) return [];
  const rows = topRows(grid, MOST_ROWS);
  const found = () => {
    const across = findBlocksAcross(rows);
    return across.length > 0 ? across : findBlocksDown(rows, grid.width, trustsBareNumbers);
  };
  const blocks = statedBlocks(rows, roles) ?? found();

  const columns = [...Array(grid.width).keys()];
  return blocks.map((block, section) => {
    const start = section === 0 ? 0 : lastOf(blocks[section - 1]!.rows) + 1;
    const above = rows.slice(start, firstOf(block.rows)).map((cells, i) => ({ cells, index: start + i }));
    const headings = above.filter((row) => !holdsParameters(row)).slice(-HEADER_DEPTH);
    return { grid, section, headings, rows: block.rows, columns, roles: { ...roles, ...block.roles } };
  });
}
