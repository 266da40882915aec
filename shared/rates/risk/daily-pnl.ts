// The papers' measure of a day's gain: log returns over cash, for one usual period. revaluation.ts has the money.
import { total } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { excessReturn } from "../curves/excess-return.ts";
import { interpolate } from "../curves/interpolation.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import type { Valuation } from "../pricing/valuation.ts";
import type { Returns } from "./ewma-covariance.ts";

export interface DailyPnl {
  /** The close that it is counted from. */
  readonly previous: MarkedBook;
  readonly returns: Returns;
  /** The gain in value of the book's own cash flows, in money. */
  readonly liability: number;
  /** The gain of each undated instrument of the previous close, per unit of notional. */
  readonly instruments: ReadonlyMap<string, number>;
}

export function dailyPnlOf(previous: MarkedBook, today: MarkedBook, period: Years): DailyPnl {
  const offCurve = (valuation: Valuation) => pnlFromCurve(valuation, previous, today, period);
  const instruments = new Map<string, number>();
  for (const instrument of previous.instruments.undated) {
    instruments.set(instrument.id, pnlFromOwnPrice(instrument, previous, today) ?? offCurve(instrument.perUnit));
  }
  return {
    previous,
    returns: returnsBetween(previous.zero, today.zero, period),
    liability: offCurve(previous.liability),
    instruments,
  };
}

/** At the tenors that both days quote. */
function returnsBetween(previous: ZeroCurve, today: ZeroCurve, period: Years): Returns {
  const tenors: Years[] = [];
  const rates: Percent[] = [];
  for (const [i, tenor] of today.tenors.entries()) {
    if (tenor > 0 && previous.tenors.includes(tenor)) {
      tenors.push(tenor);
      rates.push(excessReturn(previous, tenor, today.rates[i]!, period));
    }
  }
  return { tenors, rates };
}

/**
 * The book's cash flows and the constant-maturity instruments have no price to follow from day to day, so each flow
 * earns the curve's excess return at its tenor, r(τ) = τ·ρ(τ): the carry of an unchanged curve, less τ times the
 * rate's change.
 */
function pnlFromCurve({ flows }: Valuation, previous: MarkedBook, today: MarkedBook, period: Years): number {
  const gains = flows.map(({ tenor, presentValue }) => {
    const carry = excessReturn(previous.zero, tenor, interpolate(previous.zero, tenor), period);
    const returnPerYear = carry - today.curve.zeroRate(tenor) + previous.curve.zeroRate(tenor);
    return (presentValue * (tenor * returnPerYear)) / 100;
  });
  return total(gains);
}

/**
 * A futures contract settles on its own price, which the curve only approximates. It earns that price's log return,
 * less the shortest rate over the time by which it aged. Null unless the instrument has such a price on both days.
 */
function pnlFromOwnPrice(before: MarkedInstrument, previous: MarkedBook, today: MarkedBook): number | null {
  if (before.logPrice === null) return null;
  const after = today.instruments.named(before.id);
  if (!after || after.logPrice === null) return null;
  const funding = (before.tenor - after.tenor) * previous.zero.rates[0]!;
  return (before.perUnit.presentValue * (after.logPrice - before.logPrice - funding)) / 100;
}
