// A book's risk report for one close. All that one day needs of the day before is in that day's report.
import { total } from "../../math/statistics.ts";
import type { IsoDate } from "../dates/dates.ts";
import { fundedValue, type Notionals } from "../portfolio/positions.ts";
import { sensitivitiesOf } from "../pricing/legs.ts";
import { assetLegs, bookProfit, ownLeg, valueWithoutHedge } from "./book-profit.ts";
import { type BreachRecord, EMPTY_RECORD, isBreach, recordWith } from "./breach-record.ts";
import type { ExplainedProfit } from "./explained-profit.ts";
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
  /** Of the day's trades. It counts in the next day's profit. */
  cost: number;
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

export interface HedgePositions {
  /** Held since the last close. */
  readonly overnight: Notionals;
  /** Before the day's trades. It differs from `overnight` on the day on which a book takes its opening holdings. */
  readonly held: Notionals;
  /** After them. Null for a book that is not hedged. */
  readonly proposed: { readonly notionals: Notionals; readonly cost: number } | null;
}

export interface ReportInputs extends RiskInputs {
  readonly day: RiskDay;
  readonly positions: HedgePositions;
  /** Of the last close. */
  readonly before: DayResult | null;
  /** Whether the hedge's gains stay in the book as cash. Otherwise they are paid out. */
  readonly keepsCash: boolean;
  readonly hasHoldings: boolean;
  /** What new prices added to the last close's value. */
  readonly repricing?: number;
}

function profitAndValue({ book, day, positions, before, keepsCash, repricing = 0 }: ReportInputs) {
  const { revaluation } = day;
  const unhedged = valueWithoutHedge(book, day);
  const heldValue = fundedValue(day, positions.held);
  if (!revaluation)
    return { value: unhedged + heldValue, hedgeValue: heldValue, explained: null, paid: 0, restated: 0 };

  const overnightValue = fundedValue(revaluation.previous, positions.overnight);
  const openingHedge = before?.hedgeValue ?? overnightValue;
  const cost = before?.cost ?? 0;
  const cash = keepsCash ? openingHedge - cost - overnightValue : 0;
  const overnight = { notionals: positions.overnight, cash, cost };
  const profit = bookProfit(book, day, revaluation, overnight);
  const { total: gain, spreads } = profit.explained;
  const explained = { ...profit.explained, total: gain + repricing, spreads: spreads + repricing };

  const openingUnhedged = valueWithoutHedge(book, revaluation.previous);
  const hedgeValue = keepsCash ? openingHedge + profit.hedgeGain : heldValue;
  const value = unhedged + hedgeValue;
  const paid = gain - (value - openingUnhedged - openingHedge);
  const restated = before ? openingUnhedged + openingHedge - before.value - repricing : 0;
  return { value, hedgeValue, explained, paid: toCents(paid), restated: toCents(restated) };
}

/** They are differences of large sums, and are mostly 0 but for rounding. */
const toCents = (amount: number): number => Math.round(100 * amount) / 100 + 0;

export function dayResultOf(inputs: ReportInputs): DayResult {
  const { book, day, positions, before, simulation, measure } = inputs;
  const profit = profitAndValue(inputs);
  const statedValueAtRisk = before?.nextValueAtRisk ?? null;
  const breached = isBreach(profit.explained, statedValueAtRisk);

  const legs = [ownLeg(book, day), ...assetLegs(day, positions.proposed?.notionals ?? positions.held)];
  const next = simulation.tailRisk(legs, sensitivitiesOf(legs, day.curve), { ...measure, horizon: 1 });
  return {
    date: day.date,
    ...profit,
    statedValueAtRisk,
    breached,
    record: recordWith(before?.record ?? EMPTY_RECORD, day.date, breached),
    nextValueAtRisk: next?.valueAtRisk ?? null,
    cost: positions.proposed?.cost ?? 0,
  };
}

export function riskReportOf(inputs: ReportInputs): RiskReport {
  const { day, positions, measure, hasHoldings } = inputs;
  const { date, ...result } = dayResultOf(inputs);
  const figuresWith = riskFiguresOn(inputs);
  const assets = (day.securities?.value ?? 0) + result.hedgeValue;
  const withHedge = (notionals: Notionals, cost: number) =>
    figuresWith({ legs: assetLegs(day, notionals), value: assets - cost, areStated: hasHoldings });

  const { held, proposed } = positions;
  const leftOut = day.securities?.portfolio.leftOut ?? [];
  return {
    date,
    ...withHedge(held, 0),
    ...measure,
    ...result,
    liabilities: figuresWith({ legs: [], value: 0, areStated: false }),
    proposed: proposed && withHedge(proposed.notionals, proposed.cost),
    unvalued: { count: leftOut.length, face: total(leftOut.map(({ face }) => Math.abs(face ?? 0))) },
  };
}
