import type { IsoDate } from "../dates/dates.ts";
import { type ExplainedProfit, fromCurveMove } from "./profit-parts.ts";

/** How the one-day value at risk has done on this book. */
export interface BreachRecord {
  /** The first day that had a value at risk to be set against. */
  from: IsoDate | null;
  days: number;
  breaches: number;
  lastBreach: IsoDate | null;
}

export const EMPTY_RECORD: BreachRecord = { from: null, days: 0, breaches: 0, lastBreach: null };

/** Less than this is rounding, as on a book that is matched exactly. */
const LEAST_LOSS = 0.01;

/** Carry is no risk and is not in the value at risk, so only the loss from the curve's move counts. */
export function isBreach(explained: ExplainedProfit | null, stated: number | null): boolean | null {
  return explained && stated !== null ? -fromCurveMove(explained) > stated + LEAST_LOSS : null;
}

export function recordWith(record: BreachRecord, date: IsoDate, breached: boolean | null): BreachRecord {
  if (breached === null) return record;
  return {
    from: record.from ?? date,
    days: record.days + 1,
    breaches: record.breaches + Number(breached),
    lastBreach: breached ? date : record.lastBreach,
  };
}
