// The risk of what is held on the last of some days, with its record over the days before.
import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { LeftOut } from "../instruments/security-spec.ts";
import { BookValuer, bookCurveOn, type MarketData } from "../portfolio/book-valuer.ts";
import { marketOn, portfolioOn, withFilledRates } from "../portfolio/filled-market.ts";
import { notionalsOf } from "../portfolio/positions.ts";
import { CurveMoves } from "../risk/curve-moves.ts";
import { ownedPeriod } from "../risk/hedge-account.ts";
import { type PositionRisk, positionRisks } from "../risk/position-risk.ts";
import { fromCurveMove } from "../risk/profit-parts.ts";
import { emptyHistory, recordDay } from "../risk/return-history.ts";
import { bookNotes, extrapolationNotes } from "../risk/risk-notes.ts";
import { type DayResult, dayResultOf, type ReportInputs, type RiskReport, riskReportOf } from "../risk/risk-report.ts";
import { riskMeasureOf } from "../risk/risk-settings.ts";
import { type Scenario, STRESS_SCENARIOS, scenarioOf } from "../risk/scenarios.ts";
import { HistoricalSimulation } from "../risk/value-at-risk.ts";
import { checkHoldings, valuationFault } from "./check-book.ts";
import { hedgeToday } from "./hedge-today.ts";
import type { HedgedBook } from "./policy.ts";
import { hedgeNotionalsOf, termsAmong } from "./statement.ts";
import type { ExplainedTrade } from "./trade-reasons.ts";

/** A report with the positions behind it. */
export interface BookRisk extends RiskReport {
  positions: readonly PositionRisk[];
  /** The rows of the holdings that are in no figure. */
  leftOut: readonly LeftOut[];
  notes: readonly string[];
}

/** One past day of what is held now. */
export interface PastDay {
  date: IsoDate;
  value: number;
  /** The change in value, and what was `paid`. */
  profit: number;
  /** Coupons, redemptions and interest, less the book's own payments. */
  paid: number;
  /** The part of the profit that the curve's move made. */
  fromCurve: number;
  /** Over one day, as stated the day before. */
  valueAtRisk: number | null;
  /** Whether `fromCurve` lost more than that. */
  breached: boolean | null;
}

export interface RiskWithHistory extends BookRisk {
  /** What leads to `proposed`. */
  trades: readonly ExplainedTrade[];
  /** With `history`: every day but the first. */
  days?: readonly PastDay[];
}

/** Without the whole history, the record is of so many days. */
const RECORD_DAYS = 1000;
/** A swap's running period needs the short rates of a year. */
const LEAD_DAYS = 270;

export function bookRiskOf(inputs: ReportInputs, report: RiskReport, start: IsoDate): BookRisk {
  const { book, day, hedge } = inputs;
  return {
    ...report,
    positions: positionRisks(inputs, hedge.notionals, hedge.closing),
    leftOut: day.securities?.portfolio.leftOut ?? [],
    notes: [...bookNotes(book, day, start), ...extrapolationNotes(book, day)],
  };
}

export function riskToday(
  book: HedgedBook,
  market: readonly MarketData[],
  { history = false, window }: { history?: boolean | undefined; window?: number } = {},
): RiskWithHistory {
  if (market.length === 0) throw new InputError("A risk report needs a day with some rates.");
  const start = book.start ?? lastOf(market).zero.date;
  const portfolio = portfolioOn(book, market);
  const firstRecorded = history ? 0 : market.length - 1 - RECORD_DAYS;
  const holdingsIndex = market.findIndex(({ zero }) => zero.date === portfolio?.date);
  const firstMarked = Math.max(0, Math.min(firstRecorded, portfolio ? holdingsIndex : firstRecorded) - LEAD_DAYS);

  const held = notionalsOf(book.holdings ?? []);
  const constants = {
    book,
    measure: riskMeasureOf(book),
    scenarios: scenariosOn(book, market),
    proposed: null,
    hasHoldings: book.holdings !== undefined,
  };
  const valuer = new BookValuer(book, start, portfolio);
  const returns = emptyHistory();
  const moves = new CurveMoves();
  const results: DayResult[] = [];
  let inputs: ReportInputs | undefined;
  for (const [t, data] of withFilledRates(market, firstMarked).entries()) {
    moves.observe(data.zero);
    if (t < firstMarked) continue;
    const day = recordDay(returns, valuer.advance(data));
    if (t < firstRecorded) continue;
    const fault = valuationFault(day);
    if (fault) throw new InputError(`On ${day.date}, ${fault}.`);
    const simulation = new HistoricalSimulation(day, moves);
    inputs = { ...constants, day, simulation, hedge: ownedPeriod(day, held), before: results.at(-1) ?? null };
    results.push(dayResultOf(inputs));
  }
  if (!inputs) throw new RangeError("The last day was not marked.");

  checkHoldings(book, inputs.day);
  const proposal = book.isWatched ? null : hedgeToday(book, market, window);
  for (const terms of termsAmong(proposal?.positions ?? [])) valuer.universe.remember(terms);
  const today = {
    ...inputs,
    proposed: proposal && { notionals: hedgeNotionalsOf(proposal.positions), cost: proposal.cost },
  };
  const risk = { ...bookRiskOf(today, riskReportOf(today), start), trades: proposal?.trades ?? [] };
  return history ? { ...risk, days: results.flatMap(pastDayOf) } : risk;
}

function scenariosOn(book: HedgedBook, market: readonly MarketData[]): Scenario[] {
  const first = market[0]?.zero.date;
  const last = lastOf(market).zero.date;
  const curveOn = (date: IsoDate) => {
    const day = date <= last && marketOn(market, date);
    if (day) return bookCurveOn(book, day);
    throw new InputError(
      `A scenario names ${date}, and the curves run from ${first} to ${last}. Choose a date between.`,
    );
  };
  return [...STRESS_SCENARIOS, ...(book.scenarios ?? []).map((spec) => scenarioOf(spec, curveOn))];
}

/** None for the first day. */
export function pastDayOf({ date, value, explained, paid, statedValueAtRisk, breached }: DayResult): PastDay[] {
  if (!explained) return [];
  const fromCurve = fromCurveMove(explained);
  return [{ date, value, profit: explained.total, paid, fromCurve, valueAtRisk: statedValueAtRisk, breached }];
}
