// A day's decision, written out in full.

import { total } from "../../math/statistics.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { extrapolatedShare, riskOf } from "../risk/risk.ts";
import { type Decision, grossOf, lotsOf, type Notionals } from "./hedge-portfolio.ts";

export type Statement = Pick<
  HedgeMessage,
  | keyof Decision
  | "date"
  | "strategy"
  | "size"
  | "positions"
  | "cost"
  | "gross"
  | "expectedRisk"
  | "realisedError"
  | "keyTenors"
  | "risk"
  | "extrapolation"
>;

export function statementOf(
  book: Book,
  day: MarkedBook,
  faces: Notionals,
  decision: Decision,
  realisedError: number | null,
): Statement {
  const positions = day.instruments
    .filter((one) => faces.has(one.id) || (one.isEligible && one.spec.type !== "di1"))
    .map((one) => {
      const face = faces.get(one.id) ?? 0;
      const value = face * one.value;
      return {
        instrument: one.id,
        tenor: one.tenor,
        face,
        value,
        lots: lotsOf(one, face),
        weight: value / day.size || 0,
        quoted: one.isQuoted,
      };
    });
  const risk = { before: riskOf(book, day, new Map()), after: riskOf(book, day, faces) };
  return {
    date: day.date,
    strategy: book.strategy,
    size: day.size,
    positions,
    ...decision,
    cost: total(decision.trades.map(({ cost }) => cost)),
    gross: grossOf(day, faces),
    expectedRisk: risk.after.volatility,
    realisedError,
    keyTenors: day.valuation.curve.tenors,
    risk,
    extrapolation: { rule: book.extrapolation.rule, beyond: day.valuation.lastQuote, share: extrapolatedShare(day) },
  };
}
