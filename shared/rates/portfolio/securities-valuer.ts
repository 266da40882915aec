// Marks a portfolio from close to close. Its securities age, and what they pay becomes cash.
import { total } from "../../math/statistics.ts";
import { type DayNumber, dayNumber } from "../dates/dates.ts";
import { discountOf, type Leg, mergedLegs, valueOfLegs } from "../pricing/legs.ts";
import { swapPaidBetween } from "../pricing/swap-legs.ts";
import { BondPool } from "./bond-pool.ts";
import { type HeldBond, type HeldFuture, type HeldSwap, isBond, type Portfolio } from "./securities.ts";
import { futureLeg, heldSwapLeg, type PricingDay } from "./security-legs.ts";

export interface MarkedSecurities {
  readonly portfolio: Portfolio;
  readonly day: PricingDay;
  readonly legs: readonly Leg[];
  /** With accrued interest and the cash. A future is settled daily, and so is worth nothing. */
  readonly value: number;
  /** The stated cash and `accruedCash`. */
  readonly cash: number;
  /** Since the holdings' date. Up to that date the holdings stay as stated, and what they pay leaves the book. */
  readonly accruedCash: number;
  /** The bonds' value and the derivatives' notionals, without sign. */
  readonly size: number;
  /** Since the last close: the change in the securities' value, what they paid, and the interest on cash. */
  readonly gain: number;
  /** The part of that which the bonds' spreads earned. */
  readonly spreadGain: number;
}

interface Overnight {
  readonly cashGrowth: number;
  /** What the book's own cash flows took out. */
  readonly ownPayments: number;
}

export class SecuritiesValuer {
  readonly #portfolio: Portfolio;
  readonly #holdingsDay: DayNumber;
  readonly #bonds: readonly HeldBond[];
  readonly #swaps: readonly HeldSwap[];
  readonly #futures: readonly HeldFuture[];
  readonly #statedCash: number;
  #pools: readonly BondPool[] = [];

  constructor(portfolio: Portfolio) {
    const { securities } = portfolio;
    this.#portfolio = portfolio;
    this.#holdingsDay = dayNumber(portfolio.date);
    this.#bonds = securities.filter(isBond);
    this.#swaps = securities.filter((held) => held.type === "swap");
    this.#futures = securities.filter((held) => held.type === "future");
    this.#statedCash = total(securities.filter(({ type }) => type === "cash").map(({ face }) => face));
  }

  get hasSwaps(): boolean {
    return this.#swaps.length > 0;
  }

  markFirst(day: PricingDay, accruedCash: number): MarkedSecurities {
    this.#pools = BondPool.poolsOf(this.#bonds, day.today, this.#holdingsDay);
    return this.#withCash(this.#markWithoutCash(day), accruedCash);
  }

  markNext(day: PricingDay, previous: MarkedSecurities, { cashGrowth, ownPayments }: Overnight): MarkedSecurities {
    const from = previous.day.today;
    const earlierSpreads = this.#pools.map((pool) => pool.legOn(day.today, from));
    const marked = this.#markWithoutCash(day);
    const spreadGain = marked.bondValue - valueOfLegs(earlierSpreads, discountOf(day.curve));

    const income = this.#paidBetween(previous.day, day) + previous.cash * (cashGrowth - 1);
    const gain = marked.value - (previous.value - previous.cash) + income;
    const accruedCash = day.today > this.#holdingsDay ? previous.accruedCash + income - ownPayments : 0;
    return { ...this.#withCash(marked, accruedCash), gain, spreadGain };
  }

  #markWithoutCash(day: PricingDay) {
    const { today, curve } = day;
    const bondLegs = this.#pools.map((pool) => pool.legOn(today));
    const swapLegs = mergedLegs(this.#swaps.map((held) => heldSwapLeg(held, day)));
    const futures = this.#openFutures(today);
    const futureLegs = mergedLegs(futures.map((held) => futureLeg(held, today)));

    const bondValue = valueOfLegs(bondLegs, discountOf(curve));
    const value = bondValue + valueOfLegs(swapLegs, discountOf(curve));
    const notionals = total([...this.#swaps, ...futures].map(({ face }) => Math.abs(face)));
    const legs = [...bondLegs, ...swapLegs, ...futureLegs];
    return { day, legs, value, bondValue, size: Math.abs(bondValue) + notionals };
  }

  #withCash(marked: Pick<MarkedSecurities, "day" | "legs" | "value" | "size">, accruedCash: number): MarkedSecurities {
    const { day, legs, size } = marked;
    const cash = this.#statedCash + accruedCash;
    const value = marked.value + cash;
    return { portfolio: this.#portfolio, day, legs, value, cash, accruedCash, size, gain: 0, spreadGain: 0 };
  }

  /** A future is closed at the last close before its delivery. */
  #openFutures(today: DayNumber): HeldFuture[] {
    return this.#futures.filter(({ delivery }) => delivery > today);
  }

  /** Coupons, redemptions, the swaps' net payments and the futures' variation margin. */
  #paidBetween(previous: PricingDay, day: PricingDay): number {
    const bonds = this.#pools.map((pool) => pool.paidBetween(previous.today, day.today));
    const swaps = this.#swaps.map(
      ({ swap, face }) => face * swapPaidBetween(swap, previous.today, day.today, day.shortRates),
    );
    const levelOn = ({ today, curve }: PricingDay, held: HeldFuture) =>
      valueOfLegs([futureLeg(held, today)], discountOf(curve));
    const margins = this.#openFutures(day.today).map((held) => levelOn(day, held) - levelOn(previous, held));
    return total(bonds) + total(swaps) + total(margins);
  }
}
