// The statistical formats give each number a category in every dimension, of which one is time.
import type { Cell } from "../grid.ts";
import { checkCells, emptyTable, type Table } from "./table.ts";
import { cellOf } from "./values.ts";

export interface Category {
  readonly id: string;
  readonly name?: string;
}

export class Observations {
  /** The names of each series' categories. */
  readonly legend = new Map<string, string>();
  /** One string for each series, however many rows it has. */
  readonly #codes = new Map<string, string>();
  readonly #columns = { series: [] as Cell[], date: [] as Cell[], value: [] as Cell[] };

  add(categories: readonly Category[], timeIndex: number, value: unknown): void {
    const others = categories.filter((_, i) => i !== timeIndex);
    const code = others.map(({ id }) => id).join(".");
    if (!this.#codes.has(code)) {
      this.#codes.set(code, code);
      const names = others.flatMap(({ name }) => name ?? []);
      if (names.length > 0) this.legend.set(code, names.join(", "));
    }
    const { series, date, value: values } = this.#columns;
    checkCells(values.length + 1, 3);
    series.push(this.#codes.get(code));
    date.push(categories[timeIndex]?.id);
    values.push(cellOf(value));
  }

  get table(): Table {
    return { ...emptyTable(this.#columns.value.length), columns: new Map(Object.entries(this.#columns)) };
  }
}
