// Coupon dates that run back from a maturity at equal steps of months, before any move to a business day.
import { DAY_MS, type DayNumber, dayOfMonth, type IsoDate, monthNumber } from "./dates.ts";
import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "./year-lengths.ts";

const LAST_DAY = 31;

const firstDayOf = (month: number): DayNumber => Date.UTC(1900, month - 1900 * MONTHS_PER_YEAR, 1) / DAY_MS;
/** Schedules ask for few months, very many times. */
const FIRST_KEPT = monthNumber("1900-01-01");
const MONTH_STARTS = Int32Array.from({ length: 302 * MONTHS_PER_YEAR }, (_, i) => firstDayOf(FIRST_KEPT + i));
const monthStart = (month: number): DayNumber => MONTH_STARTS[month - FIRST_KEPT] ?? firstDayOf(month);

/** Index 0 is the maturity, and 1 the date before it. The cycle goes on past both ends of a bond's life. */
export class CouponCycle {
  /** Dates a year. It divides 12. */
  readonly frequency: number;
  readonly maturity: DayNumber;
  readonly #month: number;
  readonly #monthsApart: number;
  readonly #dayOfMonth: number;

  /** With `endOfMonth`, a maturity on a month's last day puts every date on one. */
  constructor(maturity: IsoDate, frequency: number, endOfMonth: boolean) {
    this.frequency = frequency;
    this.#month = monthNumber(maturity);
    this.#monthsApart = MONTHS_PER_YEAR / frequency;
    const day = dayOfMonth(maturity);
    this.maturity = monthStart(this.#month) + day - 1;
    const isMonthEnd = this.maturity + 1 === monthStart(this.#month + 1);
    this.#dayOfMonth = endOfMonth && isMonthEnd ? LAST_DAY : day;
  }

  dateAt(index: number): DayNumber {
    const month = this.#month - index * this.#monthsApart;
    return Math.min(monthStart(month) + this.#dayOfMonth, monthStart(month + 1)) - 1;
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
