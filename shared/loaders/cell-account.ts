// Keeps track of a grid's cells, so that each number is either used or listed as left out.

import { firstOf, getOrCreate, groupBy, lastOf } from "../util/collections.ts";
import { abridged } from "../util/text.ts";
import { isNumber } from "./cells/numbers.ts";
import { checkSize, type Grid, isFilled, textOf } from "./formats/grid.ts";
import type { LeftOut } from "./formats/left-out.ts";
import { describingRows, HEADER_DEPTH, type Table } from "./tables/table.ts";

type Part = Omit<LeftOut, "numbers">;

const LONGEST_NAME = 80;

/** Each column's nearest heading that no other column has, as a unit such as "Percent" is no name. */
function columnNamesOf(table: Table): Map<number, string> {
  const names = new Map<number, string>();
  for (const { cells } of describingRows(table).slice(-HEADER_DEPTH)) {
    const byText = groupBy(table.columns, (column) => textOf(cells[column]));
    for (const [text, columns] of byText) {
      const open = columns.length === 1 ? columns : columns.filter((column) => !names.has(column));
      if (text !== "") for (const column of open) names.set(column, text);
    }
  }
  return names;
}

export class CellAccount {
  readonly #grid: Grid;
  /** 1 for each cell that is used or listed. */
  readonly #settled: Uint8Array;
  readonly #parts = new Map<string, Part & { numbers: number }>();

  constructor(grid: Grid) {
    const cells = grid.rowCount * grid.width;
    checkSize(grid.name, { cells });
    this.#grid = grid;
    this.#settled = new Uint8Array(cells);
  }

  use(row: number, column: number): void {
    this.#settled[row * this.#grid.width + column] = 1;
  }

  useColumn(rows: readonly number[], column: number): void {
    for (const row of rows) this.use(row, column);
  }

  /** Whether the cell was still open and holds a number. It is settled now. */
  #settle(row: number, column: number): boolean {
    if (this.#settled[row * this.#grid.width + column]) return false;
    this.use(row, column);
    return isNumber(this.#grid.cell(row, column));
  }

  /** Lists a part, or adds to the one that has the same name and reason. */
  list(part: Part, numbers: number): void {
    const name = abridged(part.name, LONGEST_NAME);
    const key = JSON.stringify([part.kind, part.name, part.reason]);
    getOrCreate(this.#parts, key, () => ({ ...part, name, numbers: 0 })).numbers += numbers;
  }

  /** Lists the numbers among these cells that are still open, if there are any. */
  leaveOut(part: Part, rows: readonly number[], column: number): void {
    let numbers = 0;
    for (let i = 0; i < rows.length; i++) {
      if (this.#settle(rows[i]!, column)) numbers++;
    }
    if (numbers > 0) this.list(part, numbers);
  }

  /** Each run of rows that still has open numbers, by its first text. */
  #leaveOutRemainingRows(): void {
    const grid = this.#grid;
    const runs: { rows: number[]; column: number; numbers: number }[] = [];
    for (let open = this.#settled.indexOf(0); open >= 0; open = this.#settled.indexOf(0, open)) {
      const row = Math.floor(open / grid.width);
      const column = open % grid.width;
      if (!this.#settle(row, column)) continue;
      const previous = runs.at(-1);
      const run = previous && lastOf(previous.rows) >= row - 1 ? previous : { rows: [row], column, numbers: 0 };
      if (run !== previous) runs.push(run);
      if (lastOf(run.rows) !== row) run.rows.push(row);
      run.numbers++;
    }
    for (const { rows, column, numbers } of runs) {
      const caption = textOf(grid.row(firstOf(rows)).find(isFilled)).slice(0, 40);
      const extent = rows.length > 1 ? ` and ${rows.length - 1} more` : "";
      const name = `${caption}${extent}, at ${grid.place(firstOf(rows), column)}`;
      this.list({ kind: "rows", name, reason: "it stands above or below the table" }, numbers);
    }
  }

  /** Lists every number that nothing has used or left out, and gives the whole list. */
  close(tables: readonly Table[]): LeftOut[] {
    for (const table of tables) {
      if (table.dateColumn !== undefined) this.useColumn(table.rows, table.dateColumn);
      const namesRates = table.roles.labels.size > 0 || table.roles.rates.length > 0;
      const reason = namesRates ? "--columns does not name it" : "it holds no rates at a tenor";
      const names = columnNamesOf(table);
      for (const column of table.columns) {
        const name = names.get(column) ?? `column ${column + 1}`;
        this.leaveOut({ kind: "column", name, reason }, table.rows, column);
      }
    }
    this.#leaveOutRemainingRows();
    return [...this.#parts.values()];
  }
}
