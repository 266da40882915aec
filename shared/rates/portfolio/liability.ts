// A book's own cash flows, as they stand on a date.
import type { Years } from "../curves/units.ts";
import { daysBetween, type IsoDate, yearsBetween } from "../dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../dates/year-lengths.ts";
import type { Flow } from "../instruments/cash-flows.ts";
import type { CashFlow, Liability } from "./book.ts";

/** The factor by which its amounts have grown since `start`. They grow once a month. */
export function indexationOn({ growth }: Liability, start: IsoDate, date: IsoDate): number {
  const wholeMonths = Math.floor((12 * Math.max(0, daysBetween(start, date))) / MEAN_DAYS_PER_YEAR);
  return (1 + growth / 100) ** wholeMonths;
}

/** Those that have joined the book by `date`, paid or not. */
function joinedFlows(liability: Liability, start: IsoDate, date: IsoDate): Flow[] {
  const { payments, amount } = liability;
  const indexation = indexationOn(liability, start, date);
  if (typeof payments === "number") return [{ tenor: payments, amount: amount * indexation }];

  const daysElapsed = Math.max(0, daysBetween(start, date));
  return payments
    .filter(({ from }) => !from || from <= date)
    .map((flow) => ({ tenor: yearsToPayment(flow, date, daysElapsed), amount: flow.amount * indexation }));
}

/** The cash flows that are in the book on `date` and not yet paid. They age and grow from `start`. */
export const liabilityFlowsOn = (liability: Liability, start: IsoDate, date: IsoDate): Flow[] =>
  joinedFlows(liability, start, date).filter(({ tenor }) => tenor > 0);

/** Those that are due on or before `date`, and so are no longer valued. */
export const paidFlowsOn = (liability: Liability, start: IsoDate, date: IsoDate): Flow[] =>
  joinedFlows(liability, start, date).filter(({ tenor }) => tenor <= 0);

function yearsToPayment(flow: CashFlow, date: IsoDate, daysSinceStart: number): Years {
  if (flow.date) return yearsBetween(date, flow.date);
  if (flow.tenor === undefined) throw new RangeError("A cash flow has neither a date nor a tenor.");
  const daysInBook = flow.from ? daysBetween(flow.from, date) : daysSinceStart;
  return flow.tenor - daysInBook / MEAN_DAYS_PER_YEAR;
}
