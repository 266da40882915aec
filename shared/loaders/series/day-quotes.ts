// Quotes arrive tenor by tenor, and leave day by day. A file may have millions, so meanwhile they stand in flat lists.
import type { DatedRates } from "../../rates/curves/curve.ts";
import { withoutNegativeZero, type Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { byDate } from "../../util/collections.ts";
import type { Series } from "../layouts/series.ts";

export interface Quote {
  readonly series: Series;
  readonly row: number;
  readonly value: number;
}

interface Day {
  readonly date: IsoDate;
  count: number;
  /** The index of its last quote, and where that stands in the file. */
  last: number;
  series: Series;
  row: number;
}

export class DayQuotes {
  readonly #days = new Map<IsoDate, Day>();
  readonly #tenors: Float64Array;
  readonly #rates: Float64Array;
  /** For each quote, the index of the one before it on its day. */
  readonly #before: Uint32Array;
  #count = 0;

  constructor(mostQuotes: number) {
    this.#tenors = new Float64Array(mostQuotes);
    this.#rates = new Float64Array(mostQuotes);
    this.#before = new Uint32Array(mostQuotes);
  }

  /** Tenors must ascend. Gives the quote that the day had at this one, if any. That stays unless `replaces`. */
  add(tenor: Years, series: Series, row: number, value: number, replaces: boolean): Quote | undefined {
    const date = series.table.dateOf(row);
    let day = this.#days.get(date);
    if (!day) {
      day = { date, count: 0, last: 0, series, row };
      this.#days.set(date, day);
    }

    const isTaken = day.count > 0 && this.#tenors[day.last] === tenor;
    const earlier = isTaken ? { series: day.series, row: day.row, value: this.#rates[day.last]! } : undefined;
    if (isTaken && !replaces) return earlier;
    if (!isTaken) {
      this.#before[this.#count] = day.last;
      day.last = this.#count++;
      day.count++;
    }
    this.#tenors[day.last] = tenor;
    this.#rates[day.last] = withoutNegativeZero(value);
    day.series = series;
    day.row = row;
    return earlier;
  }

  /** In date order. Most days have the tenors of the day before, and then share that list. */
  toDays(): DatedRates[] {
    let tenors: readonly Years[] = [];
    return byDate([...this.#days.values()], ({ date }) => date).map((day) => {
      if (!this.#hasTenors(day, tenors)) tenors = this.#listOf(day, this.#tenors);
      return { date: day.date, tenors, rates: this.#listOf(day, this.#rates) };
    });
  }

  #hasTenors({ count, last }: Day, tenors: readonly Years[]): boolean {
    if (count !== tenors.length) return false;
    for (let i = count - 1, quote = last; i >= 0; i--, quote = this.#before[quote]!) {
      if (this.#tenors[quote] !== tenors[i]) return false;
    }
    return true;
  }

  #listOf({ count, last }: Day, values: Float64Array): number[] {
    const list = new Array<number>(count);
    for (let i = count - 1, quote = last; i >= 0; i--, quote = this.#before[quote]!) list[i] = values[quote]!;
    return list;
  }
}
