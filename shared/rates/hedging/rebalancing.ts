// From the positions held to a strategy's target: whether to trade, and what the trades are and cost.
import { total } from "../../math/statistics.ts";
import { type IsoDate, monthOf, nextWeekday } from "../dates/dates.ts";
import { lotsOf } from "../instruments/trading-terms.ts";
import type { Book } from "../portfolio/book.ts";
import { type MarkedBook, shareOfBook } from "../portfolio/book-valuer.ts";
import type { DatedTerms } from "../portfolio/dated-instrument.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { type Notionals, notionalOf } from "../portfolio/positions.ts";
import { hedgedFlows } from "./hedge-goal.ts";
import type { HedgedBook } from "./policy.ts";

/** Money is in the book's currency. */
export interface Trade {
  instrument: string;
  /** The notional to buy, or to sell where it is negative. Buying a swap is receiving fixed. */
  face: number;
  /** The notional at the day's price. */
  value: number;
  /** The number of contracts, where the instrument has a lot size. */
  lots: number | null;
  /** From `costBp`, `costYieldBp` and `costPerLot`. */
  cost: number;
  /** Of a dated instrument. */
  terms?: DatedTerms | undefined;
}

/** The share of the liability's duration that reaching the target would move. Null where it has no duration. */
export function driftOf(day: MarkedBook, held: Notionals, target: Notionals): number | null {
  const { moneyDuration } = hedgedFlows(day);
  if (moneyDuration === 0) return null;
  const moved = day.instruments
    .among(held, target)
    .map(({ id, perUnit }) => Math.abs(notionalOf(target, id) - notionalOf(held, id)) * perUnit.moneyDuration);
  return total(moved) / Math.abs(moneyDuration);
}

export function isRebalanceDue(
  rule: HedgedBook["rebalance"],
  lastRebalanced: IsoDate | null,
  date: IsoDate,
  drift: number | null,
): boolean {
  if (lastRebalanced === null || rule === "daily") return true;
  if (rule === "weekly") return date > nextWeekday(lastRebalanced, "sunday");
  if (rule === "monthly") return monthOf(date) !== monthOf(lastRebalanced);
  return drift === null || drift > rule.drift;
}

export const costOf = (trades: readonly Trade[]): number => total(trades.map(({ cost }) => cost));

/** The value traded, as a multiple of the book. */
export const turnoverOf = (day: MarkedBook, trades: readonly Trade[]): number =>
  shareOfBook(day, total(trades.map(({ value }) => Math.abs(value))));

export function tradesBetween(book: Book, day: MarkedBook, held: Notionals, target: Notionals): Trade[] {
  const trades: Trade[] = [];
  for (const instrument of day.instruments.among(held, target)) {
    const change = notionalOf(target, instrument.id) - notionalOf(held, instrument.id);
    if (change) trades.push(tradeOf(book, instrument, change));
  }
  return trades;
}

export function tradeOf(book: Book, instrument: MarkedInstrument, face: number): Trade {
  const { id, trading, perUnit, dated } = instrument;
  const lots = lotsOf(trading, face);
  const ofValue = (Math.abs(face) * perUnit.presentValue * (trading.costBp ?? book.costBp)) / 1e4;
  const ofYield = (Math.abs(face * perUnit.moneyDuration) * (trading.costYieldBp ?? book.costYieldBp ?? 0)) / 1e4;
  const ofLots = lots === null ? 0 : Math.abs(lots) * trading.costPerLot;
  const trade = { instrument: id, face, value: face * perUnit.presentValue, lots, cost: ofValue + ofYield + ofLots };
  return dated ? { ...trade, terms: dated.terms } : trade;
}

export const costPerUnit = (book: Book, instrument: MarkedInstrument): number => tradeOf(book, instrument, 1).cost;
