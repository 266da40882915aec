// The curves that a random file holds.

import { addDays, type IsoDate, isWeekend } from "../../../shared/rates/dates/dates.ts";
import type { Draws } from "./draws.ts";

export interface History {
  /** In order. */
  readonly dates: readonly IsoDate[];
  /** The tenors, in order. */
  readonly months: readonly number[];
  /** In percent, to three decimals. Undefined in a gap. */
  rate(date: IsoDate, months: number): number | undefined;
}

export interface Size {
  readonly days: readonly [least: number, most: number];
  readonly tenors: readonly [least: number, most: number];
}

export const USUAL_MONTHS = [1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120, 180, 240, 360];

/** The short and the long end in percent: normal, near zero, negative, inverted and high. */
const LEVELS = [
  [1.5, 4.2],
  [3.1, 4.6],
  [0.02, 0.9],
  [-0.7, 0.3],
  [5.4, 3.9],
  [13.5, 11.8],
  [42, 27],
] as const;

function randomDates(draws: Draws, count: number): IsoDate[] {
  const step = draws.oneOf([1, 1, 1, 7]);
  const dates: IsoDate[] = [];
  let date = addDays("2003-01-01", draws.integer(0, 8000));
  while (dates.length < count) {
    while (isWeekend(date)) date = addDays(date, 1);
    const isHoliday = draws.chance(0.03);
    if (!isHoliday) dates.push(date);
    date = addDays(date, step);
  }
  return dates;
}

/** The first day and the first tenor have no gaps, so that no day and no tenor is empty. */
export function randomHistory(draws: Draws, { days, tenors }: Size): History {
  const dayCount = Math.min(draws.integer(...days), draws.oneOf([3, 10, 40]));
  const dates = randomDates(draws, dayCount);
  const chosen = draws.shuffled(USUAL_MONTHS).slice(0, draws.integer(...tenors));
  const months = chosen.sort((a, b) => a - b);
  const [short, long] = draws.oneOf(LEVELS);
  const gapShare = draws.oneOf([0, 0, 0.1]);

  const rates = new Map<string, number>();
  let shift = 0;
  for (const [day, date] of dates.entries()) {
    shift += 0.02 * draws.normal();
    for (const [i, tenor] of months.entries()) {
      if (day > 0 && i > 0 && draws.chance(gapShare)) continue;
      const rate = long + (short - long) * Math.exp(-tenor / 40) + shift + 0.005 * draws.normal();
      rates.set(`${date} ${tenor}`, Number(rate.toFixed(3)));
    }
  }
  return { dates, months, rate: (date, tenor) => rates.get(`${date} ${tenor}`) };
}
