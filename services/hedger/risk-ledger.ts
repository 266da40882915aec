// A book's risk from close to close: the curve's moves, the hedge's account, and the last day's result.
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { valuationFault } from "../../shared/rates/hedging/check-book.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { Notionals } from "../../shared/rates/portfolio/positions.ts";
import type { CurveLookup } from "../../shared/rates/portfolio/securities.ts";
import { CurveMoves } from "../../shared/rates/risk/curve-moves.ts";
import {
  type HedgeAccount,
  type HedgePeriod,
  ownedPeriod,
  tradedPeriod,
} from "../../shared/rates/risk/hedge-account.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import {
  type CarriedResult,
  carriedResultOf,
  type ReportInputs,
  type RiskReport,
  riskReportOf,
} from "../../shared/rates/risk/risk-report.ts";
import { riskMeasureOf } from "../../shared/rates/risk/risk-settings.ts";
import { STRESS_SCENARIOS, scenarioOf } from "../../shared/rates/risk/scenarios.ts";
import { HistoricalSimulation } from "../../shared/rates/risk/value-at-risk.ts";
import type { BookHead } from "./book-head.ts";

/** A close's positions, before and after its trades. */
export interface ClosePositions {
  readonly held: Notionals;
  readonly traded: Notionals;
  readonly cost: number;
  readonly isLive: boolean;
}

export interface ReportedDay {
  readonly inputs: ReportInputs;
  readonly report: RiskReport;
}

export class RiskLedger {
  readonly moves: CurveMoves;
  account: HedgeAccount | undefined;
  result: CarriedResult | undefined;
  /** It counts in the next day's profit. */
  repricing: number;
  /** The newest report that this commit has made. */
  latest: ReportedDay | null = null;
  readonly #book: HedgedBook;
  readonly #curveOn: CurveLookup;

  constructor(book: HedgedBook, { market, result, repricing = 0 }: BookHead, curveOn: CurveLookup) {
    this.moves = new CurveMoves(market?.moves);
    this.account = market?.account;
    this.result = result;
    this.repricing = repricing;
    this.#book = book;
    this.#curveOn = curveOn;
  }

  /** Takes the hedge's account through a close. */
  settle(day: RiskDay, { held, cost, isLive }: ClosePositions): HedgePeriod {
    if (this.#book.isWatched) return ownedPeriod(day, held);
    const period = tradedPeriod(day, held, this.account, isLive);
    this.account = { value: period.closing, cost, isLive };
    return period;
  }

  /** Null on a day on which the book cannot be valued. */
  reportNewDay(day: RiskDay, positions: ClosePositions, { hasOpened }: { hasOpened: boolean }): RiskReport | null {
    const hedge = this.settle(day, positions);
    // A value at risk that was stated for other positions, or before the last close, says nothing of this day.
    const withoutStated = this.result && { ...this.result, nextValueAtRisk: null };
    if (valuationFault(day)) {
      this.result = withoutStated;
      return null;
    }
    const before = (hasOpened ? withoutStated : this.result) ?? null;
    const inputs = { ...this.#inputsOf(day, hedge, positions), before, repricing: this.repricing };
    const report = riskReportOf(inputs);
    this.result = carriedResultOf(report);
    this.repricing = 0;
    this.latest = { inputs, report };
    return report;
  }

  /** For the last day that was issued, after a correction or a change of the book. Its record stays as it was issued. */
  reportAgain(day: RiskDay, positions: ClosePositions): void {
    const hedge = this.settle(day, positions);
    if (valuationFault(day)) return;
    const inputs = { ...this.#inputsOf(day, hedge, positions), before: null };
    const renewed = riskReportOf(inputs);
    const { value, statedValueAtRisk, breached, record } = this.result ?? renewed;
    this.result = { value, statedValueAtRisk, breached, record, nextValueAtRisk: renewed.nextValueAtRisk };
    this.latest = { inputs, report: { ...renewed, statedValueAtRisk, breached, record } };
  }

  #inputsOf(day: RiskDay, hedge: HedgePeriod, { traded, cost, isLive }: ClosePositions): Omit<ReportInputs, "before"> {
    const book = this.#book;
    const knownCurveOn = (date: IsoDate) => (date <= day.date ? this.#curveOn(date) : undefined);
    const ownScenarios = (book.scenarios ?? []).map((spec) => scenarioOf(spec, knownCurveOn));
    return {
      book,
      day,
      hedge,
      proposed: book.isWatched ? null : { notionals: traded, cost },
      simulation: new HistoricalSimulation(day, this.moves),
      measure: riskMeasureOf(book),
      scenarios: [...STRESS_SCENARIOS, ...ownScenarios],
      hasHoldings: book.holdings !== undefined && (isLive || book.isWatched === true),
    };
  }
}
