// One strategy's positions, from close to close. The service and the backtest both trade through here.
import { InputError } from "../../util/errors.ts";
import type { IsoDate } from "../dates/dates.ts";
import { directionOf } from "../portfolio/book.ts";
import type { DatedTerms } from "../portfolio/dated-instrument.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { fundedValue, type Notionals, notionalOf, withChanges } from "../portfolio/positions.ts";
import type { Universe } from "../portfolio/universe.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { hedgeErrorOf } from "../risk/revaluation.ts";
import { valuationFault } from "./check-book.ts";
import { isLocked } from "./mandate-rules.ts";
import { type HedgedBook, hasMandate, longestEstimationTenor } from "./policy.ts";
import { driftOf, isRebalanceDue, type Trade, tradesBetween } from "./rebalancing.ts";
import { closingsOf } from "./removed-positions.ts";
import { rollsOf } from "./rolls.ts";
import type { EstimationInputs, Strategy } from "./strategies/strategy.ts";
import { STRATEGIES, type StrategyName } from "./strategies.ts";
import { targetPositions, untradable } from "./target-positions.ts";
import { planTrades, type TradePlan } from "./trade-plan.ts";

export interface HedgePortfolioState {
  readonly notionals: Notionals;
  readonly rebalancedOn: IsoDate | null;
  /** The strategy's own, if it keeps one. */
  readonly estimate?: unknown;
  /** Whether the strategy could not be applied at the last close. */
  readonly isAtFault?: boolean | undefined;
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
  /** The terms of the mandate that the positions did not meet before the trades. */
  breaches?: readonly string[] | undefined;
  /** The terms of the mandate that keep the hedge from being better. */
  binding?: readonly string[] | undefined;
}

export interface RebalanceOptions {
  /** Trades whatever the book's rule says. */
  readonly force?: boolean;
  /** What the hedge's trades have cost and paid so far. Default: all that it holds was bought at today's prices. */
  readonly hedgeCash?: number | undefined;
  /** Also finds the terms that bind, which takes time. */
  readonly explain?: boolean;
}

interface Target {
  readonly notionals: Notionals;
  readonly plan?: TradePlan;
}

export const NO_TRADES: Decision = { trades: [], rebalanced: false, drift: null, fault: null };

/** Of the dated instruments among these positions. */
export const termsOfHeld = ({ universe }: { universe: Universe }, notionals: Notionals): DatedTerms[] =>
  [...notionals.keys()].flatMap((id) => universe.named(id)?.terms ?? []);

export const holdBecause = (fault: string): Decision => ({ ...NO_TRADES, fault });

/** After the last payment the hedge's swaps and futures are closed. Its bonds are assets, and stay. */
function isNeedless(book: HedgedBook, day: RiskDay, instrument: MarkedInstrument): boolean {
  const isOwn = day.instruments.universe.statedFace(instrument.id) === 0;
  const isDerivative = instrument.dated !== null && instrument.kind !== "bond";
  return day.size === 0 && isOwn && isDerivative && !isLocked(book, instrument);
}

/** Each day, call `observe`, then `realisedError` if it is wanted, and then `rebalance`. */
export class HedgePortfolio {
  readonly strategyName: StrategyName;
  notionals: Notionals;
  isAtFault: boolean;
  readonly #book: HedgedBook;
  readonly #strategy: Strategy;
  readonly #window: number;
  #rebalancedOn: IsoDate | null;
  #estimate: unknown;

  /** `window` is the number of days that a rolling estimate keeps. */
  constructor(book: HedgedBook, strategyName: StrategyName, window: number, state?: HedgePortfolioState) {
    this.strategyName = strategyName;
    this.notionals = state?.notionals ?? new Map();
    this.isAtFault = state?.isAtFault ?? false;
    this.#book = book;
    this.#strategy = STRATEGIES[strategyName];
    this.#window = window;
    this.#rebalancedOn = state?.rebalancedOn ?? null;
    this.#estimate = state?.estimate;
  }

  get state(): HedgePortfolioState {
    return {
      notionals: this.notionals,
      rebalancedOn: this.#rebalancedOn,
      estimate: this.#estimate,
      isAtFault: this.isAtFault,
    };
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
  logReturnError(day: RiskDay): number | null {
    // The papers have no measure for what is dated.
    if (this.#book.dated) return this.realisedError(day);
    const { dailyPnl } = day;
    if (!dailyPnl || dailyPnl.previous.size === 0) return null;
    let pnl = -directionOf(this.#book) * dailyPnl.liability;
    // What was no instrument of the book at the last close has no price, and gains nothing.
    for (const [id, notional] of this.notionals) pnl += notional * (dailyPnl.instruments.get(id) ?? 0);
    return (100 * pnl) / dailyPnl.previous.size;
  }

  /** Trades at the day's close, if the book's rule says so. Futures are rolled in any case. */
  rebalance(day: RiskDay, options: RebalanceOptions = {}): Decision {
    // What has matured or expired settles by itself.
    const held = new Map(this.notionals);
    for (const id of held.keys()) {
      if (!day.instruments.named(id)) held.delete(id);
    }
    this.notionals = held;
    const decision = this.#decide(day, options);
    this.isAtFault = decision.fault !== null;
    const trades = tradesBetween(this.#book, day, held, this.notionals);
    for (const { terms } of trades) if (terms) day.instruments.universe.remember(terms);
    return { ...decision, trades };
  }

  /** Sets the new positions. */
  #decide(day: RiskDay, options: RebalanceOptions): Decision {
    const book = this.#book;
    const fault = valuationFault(day);
    if (fault) return holdBecause(`The book cannot be valued: ${fault}.`);
    if (book.isWatched) return NO_TRADES;
    if (this.strategyName !== "unhedged")
      this.notionals = withChanges(this.notionals, rollsOf(book, day, this.notionals));

    const rule = this.#strategy.isMonthly && book.rebalance === "daily" ? "monthly" : book.rebalance;
    const closingTarget = this.#targetWithoutRemoved(day, options);
    const isDueAt = (drift: number | null) =>
      options.force || closingTarget !== undefined || isRebalanceDue(rule, this.#rebalancedOn, day.date, drift);
    // Beside hundreds of ageing swaps, a target is too dear to work out only for its drift.
    if (book.dated && this.#strategy.programme && !isDueAt(null)) return NO_TRADES;

    let target: Target;
    try {
      target = closingTarget ?? this.#targetOn(day, this.notionals, options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return holdBecause(`${this.strategyName} cannot be applied: ${error.message}.`);
    }
    const drift = driftOf(day, this.notionals, target.notionals);
    if (!isDueAt(drift)) return { ...NO_TRADES, drift };

    this.notionals = target.notionals;
    this.#rebalancedOn = day.date;
    const decision = { ...NO_TRADES, rebalanced: true, drift };
    const { plan } = target;
    return options.explain && plan ? { ...decision, breaches: plan.breaches, binding: plan.binding() } : decision;
  }

  /** None where no removed instrument can be closed, or the others could not take its place within the limits. */
  #targetWithoutRemoved(day: RiskDay, options: RebalanceOptions): Target | undefined {
    if (!this.#book.removed) return undefined;
    const held = this.notionals;
    const { changes, hedgeCash } = closingsOf(this.#book, day, held, options.hedgeCash ?? -fundedValue(day, held));
    if (changes.length === 0) return undefined;
    try {
      return this.#targetOn(day, withChanges(held, changes), { hedgeCash });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Throws an InputError that says why the strategy has no target today. */
  #targetOn(day: RiskDay, held: Notionals, { hedgeCash }: RebalanceOptions): Target {
    const book = this.#book;
    if (day.size === 0 || this.strategyName === "unhedged") {
      const kept = untradable(day, held).filter((instrument) => !isNeedless(book, day, instrument));
      return { notionals: new Map(kept.map(({ id }) => [id, notionalOf(held, id)])) };
    }
    const inputs = { book, held, ...this.#estimationInputs(day) };
    const strategy = this.#strategy;
    const estimate = this.#estimate;
    const { programme, leastInstruments } = strategy;
    if (programme && !hasMandate(book)) {
      const notionals = targetPositions({
        book,
        day,
        held,
        leastInstruments,
        programme: (instruments) => programme({ instruments, ...inputs }, estimate),
      });
      return { notionals };
    }
    const plan = planTrades({ strategy, estimate, hedgeCash: hedgeCash ?? -fundedValue(day, held), ...inputs });
    return { notionals: withChanges(held, plan.changes), plan };
  }

  #estimationInputs(day: RiskDay): EstimationInputs {
    const book = this.#book;
    return { day, longestTenor: longestEstimationTenor(book), window: this.#window, errorHorizon: book.errorHorizon };
  }
}
