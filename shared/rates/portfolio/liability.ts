// A book's own cash flows, as they stand on a date.
import type { Years } from "../curves/units.ts";
import { daysBetween, type IsoDate, yearsBetween } from "../dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../dates/year-lengths.ts";
import type { Flow } from "../instruments/cash-flows.ts";
import type { Book, CashFlow } from "./book.ts";

/** The cash flows that are in the book on `date` and not yet paid. They age and grow from `start`. */
export function liabilityFlowsOn({ liability, amount, growth }: Book, start: IsoDate, date: IsoDate): Flow[] {
  const daysElapsed = Math.max(0, daysBetween(start, date));
  const wholeMonths = Math.floor((12 * daysElapsed) / MEAN_DAYS_PER_YEAR);
  const indexation = (1 + growth / 100) ** wholeMonths;
  if (typeof liability === "number") return [{ tenor: liability, amount: amount * indexation }];

  return liability
    .filter(({ from }) => !from || from <= date)
    .map((flow) => ({ tenor: yearsToPayment(flow, date, daysElapsed), amount: flow.amount * indexation }))
    .filter(({ tenor }) => tenor > 0);
}

function yearsToPayment(flow: CashFlow, date: IsoDate, daysSinceStart: number): Years {
  if (flow.date) return yearsBetween(date, flow.date);
  if (flow.tenor === undefined) throw new RangeError("A cash flow has neither a date nor a tenor.");
  const daysInBook = flow.from ? daysBetween(flow.from, date) : daysSinceStart;
  return flow.tenor - daysInBook / MEAN_DAYS_PER_YEAR;
}
