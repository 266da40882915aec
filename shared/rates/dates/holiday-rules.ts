// The pieces that holiday calendars are written in.
import { addDays, dateIn, daysInMonth, type IsoDate, isWeekend, nextWeekday, type Weekday } from "./dates.ts";

/** Such as the third Monday of January: `nthWeekday(year, 1, "monday", 3)`. */
export const nthWeekday = (year: number, month: number, weekday: Weekday, n: number): IsoDate =>
  nextWeekday(dateIn(year, month, 7 * n - 6), weekday);

export function lastWeekday(year: number, month: number, weekday: Weekday): IsoDate {
  const startOfLastWeek = dateIn(year, month, daysInMonth(year, month) - 6);
  return nextWeekday(startOfLastWeek, weekday);
}

/** Western Easter Sunday: the Sunday after the Paschal full moon, by the Gregorian epact (Knuth 1962). */
function easter(year: number): IsoDate {
  const golden = (year % 19) + 1;
  const century = Math.floor(year / 100) + 1;
  const droppedLeapDays = Math.floor((3 * century) / 4) - 12;
  const lunarDrift = Math.floor((8 * century + 5) / 25) - 5;
  let epact = (11 * golden + 20 + lunarDrift - droppedLeapDays + 300) % 30;
  if (epact === 24 || (epact === 25 && golden > 11)) epact++;
  const fullMoonInMarch = 44 - epact + (epact > 23 ? 30 : 0);
  return nextWeekday(addDays(dateIn(year, 3, 1), fullMoonInMarch), "sunday");
}

export const goodFriday = (year: number): IsoDate => addDays(easter(year), -2);
export const easterMonday = (year: number): IsoDate => addDays(easter(year), 1);

/** Each date that falls on a weekend moves to the next weekday that the ones before it have left free. */
export function movedPastWeekends(...dates: IsoDate[]): IsoDate[] {
  const taken: IsoDate[] = [];
  for (let date of dates) {
    while (isWeekend(date) || taken.includes(date)) date = addDays(date, 1);
    taken.push(date);
  }
  return taken;
}
