// Dated series that drive the variance of kf-garchx (Lips 2012, section 3.2).
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { addDays, type IsoDate } from "../rates/dates/dates.ts";
import { byDate, firstOf, zip } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { statedDateOrder } from "./cells/date-column.ts";
import type { Transform } from "./choices.ts";
import { openSource } from "./formats/containers.ts";
import { withFirstRows } from "./formats/preview.ts";
import type { Source } from "./formats/source.ts";
import { forEachValue } from "./layouts/series.ts";
import { NO_ROLES } from "./tables/column-roles.ts";
import { datedTables } from "./tables/dated-table.ts";
import { withJoinedDates } from "./tables/split-dates.ts";
import { headingOf, isNumericColumn, type Table } from "./tables/table.ts";

/** The values that are known from a date on. */
export interface Regressors {
  readonly date: IsoDate;
  readonly values: readonly number[];
}

export interface RegressorOptions {
  /** Calendar days from a value's date to its publication. */
  readonly regressorLag?: number | undefined;
  readonly regressorTransform?: Transform | undefined;
  readonly dateFormat?: string | undefined;
}

/** For a first value, `previous` is NaN, and so is any change. */
const TRANSFORMERS: Record<Transform, (value: number, previous: number) => number> = {
  none: (value) => value,
  square: (value) => (value / 100) ** 2,
  "squared-change": (value, previous) => (value - previous) ** 2,
  "squared-growth": (value, previous) => (100 * Math.log(value / previous)) ** 2,
};

/** One regressor's values, by the date on which each became known. */
type History = Map<IsoDate, number>;

/** Where the table has headings, a column without one only numbers the rows. */
function regressorColumns(table: Table): number[] {
  const isNamed = (column: number) => table.headings.length === 0 || headingOf(table, column) !== "";
  return table.columns.filter((column) => isNumericColumn(table, column) && isNamed(column));
}

async function readHistories(source: Source, options: RegressorOptions): Promise<History[]> {
  const { regressorLag = 0, regressorTransform = "none", dateFormat } = options;
  const grid = firstOf(firstOf(await openSource(source)));
  const [table] = datedTables(withJoinedDates(grid), { stated: statedDateOrder(dateFormat) }, NO_ROLES);
  if (!table) {
    const fault = "no dates were found. The table needs a column of dates, such as 2024-01-31, with numbers beside it.";
    throw withFirstRows(grid, new InputError(grid.fault ?? `${grid.name}: ${fault}`));
  }
  const rows = byDate([...table.rows], table.dateOf);

  return regressorColumns(table).map((column) => {
    const history: History = new Map();
    let previous = Number.NaN;
    forEachValue({ table, rows, column }, (value, row) => {
      const date = table.dateOf(row);
      const regressor = TRANSFORMERS[regressorTransform](value, previous);
      if (regressor < 0) {
        throw new InputError(
          `${source.name}: ${date} has ${value}, and a regressor cannot be negative. Give --regressor-transform squared-change.`,
        );
      }
      if (Number.isFinite(regressor)) history.set(addDays(date, regressorLag), regressor);
      previous = value;
    });
    return history;
  });
}

/** A row for each date on which a regressor changes, from the first date by which all are known. */
function alignHistories(histories: readonly History[]): Regressors[] {
  const dates = new Set(histories.flatMap((history) => [...history.keys()]));
  const rows: Regressors[] = [];
  let values = histories.map(() => Number.NaN);
  for (const date of [...dates].sort()) {
    values = zip(histories, values).map(([history, latest]) => history.get(date) ?? latest);
    if (values.every(Number.isFinite)) rows.push({ date, values });
  }
  return rows;
}

/** Every column of numbers in these files is a regressor. */
export async function readRegressors(sources: readonly Source[], options: RegressorOptions): Promise<Regressors[]> {
  const histories: History[] = [];
  for (const source of sources) histories.push(...(await readHistories(source, options)));

  const rows = alignHistories(histories);
  if (rows.length === 0) {
    throw new InputError(
      `${firstOf(sources).name}: there is no column of regressors. Give a table of dates and numbers, with a heading.`,
    );
  }
  return rows;
}

/** Each day takes the last values dated on or before it. Both lists are in date order. */
export function withRegressors(days: readonly ZeroCurve[], series: readonly Regressors[]): ZeroCurve[] {
  let next = 0;
  return days.map((day) => {
    while (next < series.length && series[next]!.date <= day.date) next++;
    const latest = series[next - 1];
    return latest ? { ...day, regressors: latest.values } : day;
  });
}
