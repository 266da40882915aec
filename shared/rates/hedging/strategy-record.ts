// One strategy's days in a backtest, and the statistics of its errors.
import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { leastBy, mean, total, variance } from "../../math/statistics.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { type IsoDate, monthOf } from "../dates/dates.ts";
import { shareOfBook } from "../portfolio/book-valuer.ts";
import { grossPosition } from "../portfolio/positions.ts";
import { cashOfHedge, type HedgeAccount, tradedPeriod } from "../risk/hedge-account.ts";
import type { RiskDay } from "../risk/return-history.ts";
import type { HedgePortfolio } from "./hedge-portfolio.ts";
import { costOf, type Trade, turnoverOf } from "./rebalancing.ts";

const MOST_SUB_PERIODS = 5;
const LEAST_SUB_PERIOD_DAYS = 60;

/** At one close. The gross position and the turnover are multiples of the book, and the cost is percent of it. */
interface Trading {
  readonly gross: number;
  readonly turnover: number;
  readonly cost: number;
}

/** The papers' log returns, or full revaluation. */
export type Measure = "logReturn" | "revalued";

/** A day's errors in percent of the book, with the trading of the close before, which set the positions. */
interface ScoredDay extends Trading, Record<Measure, number> {
  readonly date: IsoDate;
}

/** From the first scored close to the last day. The turnover is a multiple of the book, and the cost is money. */
export interface TradingRecord {
  trades: number;
  daysWithTrades: number;
  turnover: number;
  cost: number;
  /** In percent of the book. */
  costPercent: number;
}

export interface DatedTrade extends Pick<Trade, "instrument" | "face" | "cost"> {
  readonly date: IsoDate;
}

export class StrategyRecord {
  readonly portfolio: HedgePortfolio;
  /** The indices of the scored days whose positions were the strategy's own. */
  readonly appliedDays = new Set<number>();
  readonly #days: ScoredDay[] = [];
  readonly #trading: TradingRecord = { trades: 0, daysWithTrades: 0, turnover: 0, cost: 0, costPercent: 0 };
  readonly #trades: DatedTrade[] = [];
  #lastTrading: Trading | null = null;
  #account: HedgeAccount | undefined;
  #daysNotApplied = 0;
  #lastFault: string | null = null;

  constructor(portfolio: HedgePortfolio) {
    this.portfolio = portfolio;
  }

  errorsOn(days: readonly number[], measure: Measure): number[] {
    return days.map((t) => this.#days[t]![measure]);
  }

  /** Call it before the day's trading, and only where the last close had a book to hedge. */
  score(day: RiskDay): void {
    const logReturn = this.portfolio.logReturnError(day);
    const revalued = this.portfolio.realisedError(day) ?? Number.NaN;
    if (logReturn === null || !this.#lastTrading) throw new RangeError(`${day.date} has no hedge to score.`);
    if (!this.portfolio.isAtFault) this.appliedDays.add(this.#days.length);
    this.#days.push({ date: day.date, logReturn, revalued, ...this.#lastTrading });
  }

  trade(day: RiskDay, { isScored }: { isScored: boolean }): void {
    const { portfolio } = this;
    const period = tradedPeriod(day, portfolio.notionals, this.#account, isScored);
    const { trades, fault } = portfolio.rebalance(day, { hedgeCash: cashOfHedge(day, period) });
    const cost = costOf(trades);
    this.#account = { value: period.closing, cost, isLive: isScored };
    this.#lastTrading = {
      gross: grossPosition(day, portfolio.notionals),
      turnover: turnoverOf(day, trades),
      cost: 100 * shareOfBook(day, cost),
    };
    if (!isScored) return;

    for (const trade of trades)
      this.#trades.push({ date: day.date, instrument: trade.instrument, face: trade.face, cost: trade.cost });
    this.#trading.trades += trades.length;
    this.#trading.daysWithTrades += Math.min(1, trades.length);
    this.#trading.turnover += this.#lastTrading.turnover;
    this.#trading.cost += cost;
    this.#trading.costPercent += this.#lastTrading.cost;
    if (fault) {
      this.#daysNotApplied++;
      this.#lastFault = fault;
    }
  }

  /**
   * Of the days on which it could be applied, and against the baselines on those days. The scores beside `revalued`
   * are of log returns. One that was never applied is scored on the positions that it was left with.
   */
  summary(baselines: { readonly unhedged: StrategyRecord; readonly longest: StrategyRecord }) {
    const indices = this.appliedDays.size > 1 ? [...this.appliedDays] : [...this.#days.keys()];
    const withLongest = indices.filter((t) => baselines.longest.appliedDays.has(t));
    const days = indices.map((t) => this.#days[t]!);
    const dates = days.map(({ date }) => date);
    const cost = mean(days.map((day) => day.cost));

    const scoresOf = (measure: Measure) => {
      const errors = this.errorsOn(indices, measure);
      const worst = leastBy([...errors.keys()], (t) => errors[t]!);
      const [own = [], longest = []] = [this, baselines.longest].map((record) =>
        squares(record.errorsOn(withLongest, measure)),
      );
      const byMonth = groupBy(days, ({ date }) => monthOf(date));
      const everyDay = this.#days.map((day, t) => (this.appliedDays.has(t) ? day[measure] : null));
      return {
        mean: mean(errors),
        mae: mean(errors.map(Math.abs)),
        variance: variance(errors),
        monthlyVariance: variance(Array.from(byMonth.values(), (month) => total(month.map((day) => day[measure])))),
        riskRemoved: 1 - variance(errors) / variance(baselines.unhedged.errorsOn(indices, measure)),
        worstDay: { date: dates[worst]!, error: errors[worst]! },
        meanAfterCosts: mean(errors) - cost,
        againstLongest: dieboldMariano(own, longest),
        subPeriods: subPeriodsOf(this.#days, everyDay),
        errors: everyDay,
      };
    };
    return {
      name: this.portfolio.strategyName,
      days: this.appliedDays.size,
      revalued: scoresOf("revalued"),
      ...scoresOf("logReturn"),
      gross: mean(days.map(({ gross }) => gross)),
      turnover: mean(days.map(({ turnover }) => turnover)),
      cost,
      trading: this.#trading,
      trades: this.#trades,
      daysNotApplied: this.#daysNotApplied,
      fault: this.#lastFault,
    };
  }
}

const squares = (errors: readonly number[]): number[] => errors.map((error) => error ** 2);

/** The error's variance over spans of equal length. */
function subPeriodsOf(days: readonly ScoredDay[], errors: readonly (number | null)[]) {
  const dates = days.map(({ date }) => date);
  const count = Math.max(1, Math.min(MOST_SUB_PERIODS, Math.floor(dates.length / LEAST_SUB_PERIOD_DAYS)));
  const startOf = (k: number) => Math.round((k * dates.length) / count);
  return Array.from({ length: count }, (_, k) => {
    const span = dates.slice(startOf(k), startOf(k + 1));
    const applied = errors.slice(startOf(k), startOf(k + 1)).filter((error) => error !== null);
    return { from: firstOf(span), to: lastOf(span), variance: applied.length > 1 ? variance(applied) : Number.NaN };
  });
}
