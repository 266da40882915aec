// What a hedge records of the cash, so that the next one can tell what new holdings have changed.
import { total } from "../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { Securities } from "../../shared/rates/portfolio/book.ts";
import { fundedValue, notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import type { Takeover } from "../../shared/rates/risk/hedge-account.ts";
import type { RiskDay } from "../../shared/rates/risk/return-history.ts";

export type CashRecord = NonNullable<HedgeMessage["cash"]>;

export const statedCashOf = ({ specs }: Securities): number =>
  total(specs.map((spec) => (spec.type === "cash" ? spec.amount : 0)));

/**
 * New holdings start the hedge's cash and their own accruals afresh. An amount in the mandate is not stated afresh
 * with them, so what had been spent of it is carried over.
 */
export function cashRecordOf(
  book: HedgedBook,
  day: RiskDay,
  last: CashRecord | undefined,
  { hasNewHoldings, takeover }: { hasNewHoldings: boolean; takeover: Takeover | undefined },
): CashRecord | undefined {
  if (!book.dated && !last) return undefined;
  const stated = book.securities ? statedCashOf(book.securities) : 0;
  const amount = book.mandate?.cash;
  if (typeof amount !== "number") return { stated };

  const accrued = day.securities?.accruedCash ?? 0;
  const before = last?.mandate?.amount === amount ? last.mandate : undefined;
  const previous = day.revaluation?.previous;
  let carried = before?.carried ?? 0;
  if (before && previous && hasNewHoldings) {
    carried += before.accrued - (previous.securities?.accruedCash ?? 0);
    if (takeover) carried += takeover.value - fundedValue(previous, notionalsOf(takeover.positions));
  }
  return { stated, mandate: { amount, accrued, carried } };
}
