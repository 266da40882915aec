// A book's risk report for one close. All that one day needs of the day before is in that day's report.
import { total } from "../../math/statistics.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { Notionals } from "../portfolio/positions.ts";
import { sensitivitiesOf } from "../pricing/legs.ts";
import { assetLegs, bookProfit, ownLeg, valueWithoutHedge } from "./book-profit.ts";
import { type BreachRecord, EMPTY_RECORD, isBreach, recordWith } from "./breach-record.ts";
import type { HedgePeriod } from "./hedge-account.ts";
import type { ExplainedProfit } from "./profit-parts.ts";
import type { RiskDay } from "./return-history.ts";
import { type RiskFigures, type RiskInputs, riskFiguresOn } from "./risk-figures.ts";

/** What a day adds to a book's history. */
export interface DayResult {
  date: IsoDate;
  /** Of what is held, net of liabilities. */
  value: number;
  /** The part of that in the hedge's instruments, with the cash that they have gained or cost. */
  hedgeValue: number;
  /** Since the last close. Null on the first day. */
  explained: ExplainedProfit | null;
  /** The cash that left the book. Profit = change in value + `paid` − `restated`. */
  paid: number;
  /** By how much a corrected curve, or new holdings or liabilities, changed the last close's value. */
  restated: number;
  /** The one-day value at risk that was stated at the last close. */
  statedValueAtRisk: number | null;
  /** Whether the curve's move lost more than that. */
  breached: boolean | null;
  record: BreachRecord;
  /** The one-day value at risk after the day's trades, which the next day is set against. */
  nextValueAtRisk: number | null;
}

/** Its own figures are those of what is held, before the day's trades. */
export interface RiskReport extends RiskFigures, DayResult {
  /** Of the value at risk and the expected shortfall. */
  level: number;
  /** In observations. */
  horizon: number;
  /** The liabilities alone. */
  liabilities: RiskFigures;
  /** After the day's trades. Null for a book that is not hedged. */
  proposed: RiskFigures | null;
  /** How many rows of the holdings are in none of these figures, and their face without sign. */
  unvalued: { count: number; face: number };
}

/** What the next day needs of a day's result. */
export type CarriedResult = Pick<DayResult, "value" | "statedValueAtRisk" | "breached" | "record" | "nextValueAtRisk">;

export function carriedResultOf({
  value,
  statedValueAtRisk,
  breached,
  record,
  nextValueAtRisk,
}: DayResult): CarriedResult {
  return { value, statedValueAtRisk, breached, record, nextValueAtRisk };
}

export interface ReportInputs extends RiskInputs {
  readonly day: RiskDay;
  /** Held since the last close, and up to the day's trades. */
  readonly hedge: HedgePeriod;
  /** After those trades. Null for a book that is not hedged. */
  readonly proposed: { readonly notionals: Notionals; readonly cost: number } | null;
  /** Of the last close. */
  readonly before: CarriedResult | null;
  readonly hasHoldings: boolean;
  /** What new prices added to the last close's value. */
  readonly repricing?: number;
}

function profitAndValue({ book, day, hedge, before, repricing = 0 }: ReportInputs) {
  const { revaluation } = day;
  const value = valueWithoutHedge(book, day) + hedge.closing;
  const profit = revaluation && bookProfit(book, day, revaluation, hedge);
  // There is no last close, or it gave the book no value.
  if (!profit || !Number.isFinite(profit.total)) {
    return { value, explained: null, paid: 0, restated: toCents(value - (before?.value ?? value)) };
  }

  const opening = valueWithoutHedge(book, revaluation.previous) + hedge.opening;
  return {
    value,
    explained: { ...profit, total: profit.total + repricing, spreads: profit.spreads + repricing },
    paid: toCents(profit.total - (value - opening)),
    restated: before ? toCents(opening - before.value - repricing) : 0,
  };
}

/** They are differences of large sums, and are mostly 0 but for rounding. */
const toCents = (amount: number): number => Math.round(100 * amount) / 100 + 0;

export function oneDayValueAtRisk(
  { book, day, simulation, measure }: Omit<RiskInputs, "scenarios">,
  notionals: Notionals,
): number | null {
  const legs = [ownLeg(book, day), ...assetLegs(day, notionals)];
  return simulation.tailRisk(legs, sensitivitiesOf(legs, day.curve), { ...measure, horizon: 1 })?.valueAtRisk ?? null;
}

export function dayResultOf(inputs: ReportInputs): DayResult {
  const { day, hedge, proposed, before } = inputs;
  const profit = profitAndValue(inputs);
  const statedValueAtRisk = before?.nextValueAtRisk ?? null;
  const breached = isBreach(profit.explained, statedValueAtRisk);
  return {
    date: day.date,
    ...profit,
    hedgeValue: hedge.closing,
    statedValueAtRisk,
    breached,
    record: recordWith(before?.record ?? EMPTY_RECORD, day.date, breached),
    nextValueAtRisk: oneDayValueAtRisk(inputs, proposed?.notionals ?? hedge.notionals),
  };
}

export function riskReportOf(inputs: ReportInputs): RiskReport {
  const { day, hedge, proposed, measure, hasHoldings } = inputs;
  const { date, ...result } = dayResultOf(inputs);
  const figuresWith = riskFiguresOn(inputs);
  const assets = (day.securities?.value ?? 0) + result.hedgeValue;
  const withHedge = (notionals: Notionals, cost: number) =>
    figuresWith({ legs: assetLegs(day, notionals), value: assets - cost, areStated: hasHoldings });

  const leftOut = day.securities?.portfolio.leftOut ?? [];
  return {
    date,
    ...withHedge(hedge.notionals, 0),
    ...measure,
    ...result,
    liabilities: figuresWith({ legs: [], value: 0, areStated: false }),
    proposed: proposed && withHedge(proposed.notionals, proposed.cost),
    unvalued: { count: leftOut.length, face: total(leftOut.map(({ face }) => Math.abs(face ?? 0))) },
  };
}
