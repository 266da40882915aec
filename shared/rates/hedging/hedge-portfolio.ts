// One strategy's positions, from close to close. The service and the backtest both trade through here.
import { InputError } from "../../util/errors.ts";
import type { IsoDate } from "../dates/dates.ts";
import { directionOf } from "../portfolio/book.ts";
import { instrumentNamed } from "../portfolio/book-valuer.ts";
import { type Notionals, notionalOf } from "../portfolio/positions.ts";
import type { MarkedInstrument } from "../portfolio/tradable.ts";
import { durationOf } from "../pricing/valuation.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { hedgeErrorOf } from "../risk/revaluation.ts";
import { valuationFault } from "./check-book.ts";
import { type HedgedBook, longestEstimationTenor } from "./policy.ts";
import { driftOf, isRebalanceDue, type Trade, tradesBetween } from "./rebalancing.ts";
import { solveWeights } from "./solve.ts";
import type { EstimationInputs, Strategy } from "./strategies/strategy.ts";
import { STRATEGIES, type StrategyName } from "./strategies.ts";

export interface HedgePortfolioState {
  readonly notionals: Notionals;
  readonly rebalancedOn: IsoDate | null;
  /** The strategy's own, if it keeps one. */
  readonly estimate?: unknown;
}

export interface Decision {
  /** What takes the positions held to the new ones. */
  trades: readonly Trade[];
  /** False where no rebalancing was due, or there was a fault. */
  rebalanced: boolean;
  /** The share of the book's duration that rebalancing moves, or would. */
  drift: number | null;
  /** Why the last positions had to stay. */
  fault: string | null;
}

export const holdBecause = (fault: string): Decision => ({ trades: [], rebalanced: false, drift: null, fault });

/** Each day, call `observe`, then `realisedError` if it is wanted, and then `rebalance`. */
export class HedgePortfolio {
  readonly strategyName: StrategyName;
  notionals: Notionals;
  readonly #book: HedgedBook;
  readonly #strategy: Strategy;
  readonly #window: number;
  #rebalancedOn: IsoDate | null;
  #estimate: unknown;

  /** `window` is the number of days that a rolling estimate keeps. */
  constructor(book: HedgedBook, strategyName: StrategyName, window: number, state?: HedgePortfolioState) {
    this.strategyName = strategyName;
    this.notionals = state?.notionals ?? new Map();
    this.#book = book;
    this.#strategy = STRATEGIES[strategyName];
    this.#window = window;
    this.#rebalancedOn = state?.rebalancedOn ?? null;
    this.#estimate = state?.estimate;
  }

  get state(): HedgePortfolioState {
    return { notionals: this.notionals, rebalancedOn: this.#rebalancedOn, estimate: this.#estimate };
  }

  /** Updates the strategy's estimate with the day's returns. */
  observe(day: RiskDay): void {
    this.#estimate = this.#strategy.update?.(this.#estimate, this.#estimationInputs(day));
  }

  /** What the positions and the book gained together over cash since the last close, in percent of the book. */
  realisedError(day: RiskDay): number | null {
    const { revaluation } = day;
    if (!revaluation || revaluation.previous.size === 0) return null;
    const error = (100 * hedgeErrorOf(this.#book, day, revaluation, this.notionals)) / revaluation.previous.size;
    return Number.isFinite(error) ? error : null;
  }

  /** The same as the papers measure it, in log returns. That leaves out convexity and the time over a weekend. */
  logReturnError({ dailyPnl }: RiskDay): number | null {
    if (!dailyPnl || dailyPnl.previous.size === 0) return null;
    let pnl = -directionOf(this.#book) * dailyPnl.liability;
    // What was no instrument of the book at the last close has no price, and gains nothing.
    for (const [id, notional] of this.notionals) pnl += notional * (dailyPnl.instruments.get(id) ?? 0);
    return (100 * pnl) / dailyPnl.previous.size;
  }

  /** Trades at the day's close, if the book's rule says so or `force` is set. */
  rebalance(day: RiskDay, { force = false } = {}): Decision {
    // An expired contract settles by itself.
    const held: Notionals = new Map([...this.notionals].filter(([id]) => instrumentNamed(day, id)));
    this.notionals = held;
    const fault = valuationFault(day);
    if (fault) return holdBecause(`The book cannot be valued: ${fault}.`);
    if (this.#book.isWatched) return { trades: [], rebalanced: false, drift: null, fault: null };

    let target: Notionals;
    try {
      target = this.#targetNotionals(day);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return holdBecause(`${this.strategyName} cannot be applied: ${error.message}.`);
    }
    const drift = driftOf(day, held, target);
    const isDue = force || isRebalanceDue(this.#book.rebalance, this.#rebalancedOn, day.date, drift);
    if (!isDue) return { trades: [], rebalanced: false, drift, fault: null };

    this.notionals = target;
    this.#rebalancedOn = day.date;
    return { trades: tradesBetween(this.#book, day, held, target), rebalanced: true, drift, fault: null };
  }

  /** Throws an InputError that says why the strategy has no target today. */
  #targetNotionals(day: RiskDay): Notionals {
    const unquoted = day.instruments.filter((instrument) => !instrument.isQuoted && this.#held(instrument) !== 0);
    if (day.size === 0 || this.strategyName === "unhedged") {
      return new Map(unquoted.map((instrument) => [instrument.id, this.#held(instrument)]));
    }
    const tradable = day.instruments.filter(({ isQuoted, isEligible }) => isQuoted && isEligible);
    const { leastInstruments } = this.#strategy;
    if (tradable.length < leastInstruments) {
      throw new InputError(`it needs ${leastInstruments} quoted instruments, and there are ${tradable.length}`);
    }
    return this.#optimise(day, [...tradable, ...unquoted]);
  }

  /** A position without a quote stays as it is, and the others make up for it. */
  #optimise(day: RiskDay, instruments: readonly MarkedInstrument[]): Notionals {
    const { longOnly, maxGross } = this.#book;
    const valueOfUnitWeight = directionOf(this.#book) * day.size;
    const heldWeight = (instrument: MarkedInstrument) =>
      (this.#held(instrument) * instrument.perUnit.presentValue) / valueOfUnitWeight;

    const programme = this.#strategy.programme({ ...this.#estimationInputs(day), instruments }, this.#estimate);
    const weights = solveWeights(programme, {
      durations: instruments.map(({ perUnit }) => durationOf(perUnit)),
      fixedWeights: instruments.map((instrument) => (instrument.isQuoted ? null : heldWeight(instrument))),
      longOnly,
      maxGross,
    });

    const target = new Map<string, number>();
    for (const [i, instrument] of instruments.entries()) {
      const exact = (weights[i]! * valueOfUnitWeight) / instrument.perUnit.presentValue;
      const notional = instrument.isQuoted ? this.#roundToLots(exact, instrument) : this.#held(instrument);
      if (notional !== 0) target.set(instrument.id, notional);
    }
    return target;
  }

  #roundToLots(notional: number, { spec: { lot } }: MarkedInstrument): number {
    if (!lot) return notional;
    // Under a cap, lots are rounded toward zero so that the cap still holds.
    const round = this.#book.maxGross === undefined ? Math.round : Math.trunc;
    return round(notional / lot) * lot;
  }

  #held({ id }: MarkedInstrument): number {
    return notionalOf(this.notionals, id);
  }

  #estimationInputs(day: RiskDay): EstimationInputs {
    return { day, longestTenor: longestEstimationTenor(this.#book), window: this.#window };
  }
}
