// From the positions held to a strategy's target: whether to trade, and what the trades are and cost.
import { total } from "../../math/statistics.ts";
import { type IsoDate, nextWeekday } from "../dates/dates.ts";
import { lotsOf } from "../instruments/instrument-spec.ts";
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { type Notionals, notionalOf } from "../portfolio/positions.ts";
import type { MarkedInstrument } from "../portfolio/tradable.ts";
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
  /** From `costBp` and `costPerLot`. */
  cost: number;
}

/** The share of the liability's duration that reaching the target would move. Null where it has no duration. */
export function driftOf(day: MarkedBook, held: Notionals, target: Notionals): number | null {
  const { moneyDuration } = day.liabilities.length > 0 ? day.liability : day.target;
  if (moneyDuration === 0) return null;
  const moved = day.instruments.map(
    ({ id, perUnit }) => Math.abs(notionalOf(target, id) - notionalOf(held, id)) * perUnit.moneyDuration,
  );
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

const monthOf = (date: IsoDate): string => date.slice(0, "YYYY-MM".length);

export const costOf = (trades: readonly Trade[]): number => total(trades.map(({ cost }) => cost));

export function tradesBetween(book: Book, day: MarkedBook, held: Notionals, target: Notionals): Trade[] {
  return day.instruments.flatMap((instrument) => {
    const change = notionalOf(target, instrument.id) - notionalOf(held, instrument.id);
    return change ? [tradeOf(book, instrument, change)] : [];
  });
}

export function tradeOf(book: Book, { id, spec, perUnit }: MarkedInstrument, face: number): Trade {
  const lots = lotsOf(spec, face);
  const proportionalCost = (Math.abs(face) * perUnit.presentValue * (spec.costBp ?? book.costBp)) / 1e4;
  const lotCost = lots === null ? 0 : Math.abs(lots) * spec.costPerLot;
  return { instrument: id, face, value: face * perUnit.presentValue, lots, cost: proportionalCost + lotCost };
}
