// Dated series that drive the variance of kf-garchx (Lips 2012, section 3.2).
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { addDays, type IsoDate } from "../rates/dates/dates.ts";
import { InputError } from "../util/errors.ts";
import { orderIn } from "./cells/date-column.ts";
import type { Transform } from "./choices.ts";
import { openSource } from "./formats/containers.ts";
import type { Source } from "./formats/source.ts";
import { datedTables, headingOf, isNumeric } from "./layouts/dated-table.ts";
import { eachValue } from "./layouts/series.ts";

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

/** A first value has no change, which NaN stands for. */
const TRANSFORMS: Record<Transform, (value: number, before: number) => number> = {
  none: (value) => value,
  square: (value) => (value / 100) ** 2,
  "squared-change": (value, before) => (value - before) ** 2,
  "squared-growth": (value, before) => (100 * Math.log(value / before)) ** 2,
};

/** Every column of numbers is a regressor. A row starts on the first date by which all are known. */
export async function readRegressors(sources: readonly Source[], options: RegressorOptions): Promise<Regressors[]> {
  const { regressorLag = 0, regressorTransform = "none", dateFormat } = options;
  const series: Map<IsoDate, number>[] = [];
  for (const source of sources) {
    const [table] = datedTables((await openSource(source))[0]![0]!, {
      stated: dateFormat === undefined ? undefined : orderIn(dateFormat),
    });
    const rows = table!.rows.toSorted((a, b) => (a.date < b.date ? -1 : 1));
    for (const column of table!.columns.filter(
      (candidate) => isNumeric(table!, candidate) && (headingOf(table!, candidate) || table!.headings.length === 0),
    )) {
      const known = new Map<IsoDate, number>();
      let before = Number.NaN;
      eachValue(table!, { rows, column }, (value, date) => {
        const regressor = TRANSFORMS[regressorTransform](value, before);
        if (regressor < 0) {
          throw new InputError(
            `${source.name}: ${date} has ${value}, and a regressor cannot be negative. Give --regressor-transform squared-change.`,
          );
        }
        if (Number.isFinite(regressor)) known.set(addDays(date, regressorLag), regressor);
        before = value;
      });
      series.push(known);
    }
  }
  let values = series.map(() => Number.NaN);
  const rows = [...new Set(series.flatMap((known) => [...known.keys()]))].sort().map((date) => {
    values = values.map((last, k) => series[k]!.get(date) ?? last);
    return { date, values };
  });
  const complete = rows.filter((row) => row.values.every(Number.isFinite));
  if (complete.length === 0) {
    throw new InputError(
      `${sources[0]!.name}: there is no column of regressors. Give a table of dates and numbers, with a heading.`,
    );
  }
  return complete;
}

/** Each day takes the last values dated on or before it. */
export function withRegressors(days: readonly ZeroCurve[], series: readonly Regressors[]): ZeroCurve[] {
  let next = 0;
  return days.map((day) => {
    while (next < series.length && series[next]!.date <= day.date) next++;
    return next > 0 ? { ...day, regressors: series[next - 1]!.values } : day;
  });
}
