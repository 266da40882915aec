// Coupon dates that run back from a maturity at equal steps of months, before any move to a business day.
import { DAY_MS, type DayNumber, dayNumber, dayOfMonth, daysInMonth, type IsoDate, yearOf } from "./dates.ts";
import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "./year-lengths.ts";

const LAST_DAY = 31;

/** Index 0 is the maturity, and 1 the date before it. The cycle goes on past both ends of a bond's life. */
export class CouponCycle {
  /** Dates a year. It divides 12. */
  readonly frequency: number;
  readonly maturity: DayNumber;
  readonly #year: number;
  /** From 0, as `Date` counts. */
  readonly #month: number;
  readonly #dayOfMonth: number;

  /** With `endOfMonth`, a maturity on a month's last day puts every date on one. */
  constructor(maturity: IsoDate, frequency: number, endOfMonth: boolean) {
    this.frequency = frequency;
    this.maturity = dayNumber(maturity);
    this.#year = yearOf(maturity);
    this.#month = new Date(maturity).getUTCMonth();
    const isMonthEnd = dayOfMonth(maturity) === daysInMonth(this.#year, this.#month + 1);
    this.#dayOfMonth = endOfMonth && isMonthEnd ? LAST_DAY : dayOfMonth(maturity);
  }

  dateAt(index: number): DayNumber {
    const month = this.#month - (index * MONTHS_PER_YEAR) / this.frequency;
    const sameDay = Date.UTC(this.#year, month, this.#dayOfMonth);
    const monthEnd = Date.UTC(this.#year, month + 1, 0);
    return Math.min(sameDay, monthEnd) / DAY_MS;
  }

  /** The index of the first date after this day. It is negative from the maturity on. */
  indexAfter(day: DayNumber): number {
    let index = Math.floor(((this.maturity - day) * this.frequency) / MEAN_DAYS_PER_YEAR);
    while (this.dateAt(index) <= day) index--;
    while (this.dateAt(index + 1) > day) index++;
    return index;
  }

  includes(day: DayNumber): boolean {
    return this.dateAt(this.indexAfter(day - 1)) === day;
  }

  /** The periods from a day to the maturity. Part of a period counts by its share of that period's days. */
  periodsLeft(day: DayNumber): number {
    const index = this.indexAfter(day);
    const end = this.dateAt(index);
    const start = this.dateAt(index + 1);
    return index + (end - day) / (end - start);
  }
}
