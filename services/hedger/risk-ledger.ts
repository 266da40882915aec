// A book's risk from close to close: the curve's moves, the hedge's account, and the last day's result.

import type { ZeroCurve } from "../../shared/rates/curves/curve.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { valuationFault } from "../../shared/rates/hedging/check-book.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import {
  type Holding,
  type Notionals,
  notionalOf,
  reversed,
  withChanges,
} from "../../shared/rates/portfolio/positions.ts";
import type { CurveLookup } from "../../shared/rates/portfolio/securities.ts";
import { EMPTY_RECORD, isBreach, recordWith } from "../../shared/rates/risk/breach-record.ts";
import { CurveMoves, type CurveMovesState } from "../../shared/rates/risk/curve-moves.ts";
import {
  accountWithFills,
  type FillEffect,
  type HedgeAccount,
  type HedgePeriod,
  hedgeGainOf,
  ownedPeriod,
  type Takeover,
  tradedPeriod,
} from "../../shared/rates/risk/hedge-account.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";
import {
  carriedResultOf,
  oneDayValueAtRisk,
  type ReportInputs,
  type RiskReport,
  riskReportOf,
} from "../../shared/rates/risk/risk-report.ts";
import { riskMeasureOf } from "../../shared/rates/risk/risk-settings.ts";
import { STRESS_SCENARIOS, scenarioOf } from "../../shared/rates/risk/scenarios.ts";
import { HistoricalSimulation } from "../../shared/rates/risk/value-at-risk.ts";
import { type BookHead, hasHedge, type StoredResult } from "./book-head.ts";

/** A close's positions, before and after its trades. */
export interface ClosePositions {
  readonly held: Notionals;
  readonly traded: Notionals;
  readonly cost: number;
  readonly isLive: boolean;
  /** Of the fills that `held` is the first to count. */
  readonly fills?: FillEffect | undefined;
}

export interface ReportedDay {
  readonly inputs: ReportInputs;
  readonly report: RiskReport;
}

export class RiskLedger {
  readonly moves: CurveMoves;
  account: HedgeAccount | undefined;
  result: StoredResult | undefined;
  /** It counts in the next day's profit. */
  repricing: number;
  /** Of the last new day that this commit has reported. */
  latest: ReportedDay | null = null;
  readonly #book: HedgedBook;
  readonly #curveOn: CurveLookup;
  readonly #hasHedge: boolean;
  #movesAtLastClose: CurveMovesState | undefined;

  constructor(book: HedgedBook, head: BookHead, curveOn: CurveLookup) {
    const { market, result, repricing = 0 } = head;
    this.moves = new CurveMoves(market?.moves);
    this.account = market?.account;
    this.result = result;
    this.repricing = repricing;
    this.#book = book;
    this.#hasHedge = hasHedge(book, head);
    this.#curveOn = curveOn;
  }

  observe(zero: ZeroCurve): void {
    this.#movesAtLastClose = this.moves.state;
    this.moves.observe(zero);
  }

  /** From the last close to this one. It changes nothing. */
  periodTo(day: RiskDay, { held, isLive, fills }: Omit<ClosePositions, "traded" | "cost">): HedgePeriod {
    if (!this.#hasHedge) return ownedPeriod(day, held);
    const before = this.account && fills ? accountWithFills(this.account, fills) : this.account;
    return tradedPeriod(day, held, before, isLive);
  }

  /** Takes the hedge's account through a close. */
  settle(day: RiskDay, positions: ClosePositions): HedgePeriod {
    const period = this.periodTo(day, positions);
    if (!this.#hasHedge) return period;
    this.account = { value: period.closing, cost: positions.cost, isLive: positions.isLive };
    return period;
  }

  /** Null on a day on which the book cannot be valued. */
  reportNewDay(day: RiskDay, positions: ClosePositions, { hasOpened }: { hasOpened: boolean }): RiskReport | null {
    const hedge = this.settle(day, positions);
    if (valuationFault(day)) {
      this.result &&= { ...this.result, nextValueAtRisk: null };
      return null;
    }
    let before = this.result ?? null;
    // The last close stated its value at risk for other positions than were really held.
    if (before && before.nextValueAtRisk !== null && (hasOpened || positions.fills)) {
      before = { ...before, nextValueAtRisk: this.#valueAtRiskAtLastClose(day, positions.held) };
    }
    const inputs = { ...this.#inputsOf(day, hedge, positions), before, repricing: this.repricing };
    const report = riskReportOf(inputs);
    this.result = { ...carriedResultOf(report), earlierRecord: before?.record ?? EMPTY_RECORD };
    this.repricing = 0;
    this.latest = { inputs, report };
    return report;
  }

  /** For the last day that was issued, after a change and once it is settled. Only a correction of its own quotes judges its breach again. */
  reportAgain(
    day: RiskDay,
    hedge: HedgePeriod,
    positions: ClosePositions,
    { isCorrected, takeover }: { isCorrected: boolean; takeover?: Takeover | undefined },
  ): ReportedDay | null {
    if (valuationFault(day)) return null;
    const shown = takeover ? afterTakeover(day, hedge, positions, takeover) : { hedge, positions };
    const inputs = { ...this.#inputsOf(day, shown.hedge, shown.positions), before: null };
    const renewed = riskReportOf(inputs);

    const issued: StoredResult = this.result ?? carriedResultOf(renewed);
    const { statedValueAtRisk, earlierRecord } = issued;
    let { breached, record } = issued;
    if (isCorrected && earlierRecord) {
      breached = isBreach(renewed.explained, statedValueAtRisk);
      record = recordWith(earlierRecord, day.date, breached);
    }
    this.result = { ...issued, breached, record, nextValueAtRisk: renewed.nextValueAtRisk };
    return { inputs, report: { ...renewed, statedValueAtRisk, breached, record } };
  }

  #valueAtRiskAtLastClose({ revaluation }: RiskDay, held: Notionals): number | null {
    if (!revaluation) return null;
    const book = this.#book;
    const day = revaluation.previous;
    const simulation = new HistoricalSimulation(day, new CurveMoves(this.#movesAtLastClose));
    return oneDayValueAtRisk({ book, day, simulation, measure: riskMeasureOf(book) }, held);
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

/** New holdings take over for good with the next day. Until then a report must not count the positions twice. */
function afterTakeover({ revaluation }: RiskDay, hedge: HedgePeriod, positions: ClosePositions, takeover: Takeover) {
  const taken = reversed(takeover.positions);
  const traded = withChanges(positions.traded, taken);
  // What the file has of the day's own trades was not held yet.
  const isTraded = ({ instrument }: Holding) => notionalOf(traded, instrument) === 0;
  const notionals = new Map(withChanges(positions.held, taken));
  for (const { instrument } of taken.filter(isTraded)) notionals.delete(instrument);

  const closing = hedge.closing - takeover.value;
  const gain = revaluation ? hedgeGainOf(revaluation, { ...hedge, notionals, opening: closing }) : 0;
  return {
    hedge: { ...hedge, notionals, opening: closing - gain, closing },
    positions: { ...positions, traded },
  };
}
