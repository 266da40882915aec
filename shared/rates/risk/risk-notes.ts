// What a reader of a book's figures must know beside them.

import { total } from "../../math/statistics.ts";
import { groupBy } from "../../util/collections.ts";
import { wholeAmount } from "../../util/format.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Percent } from "../curves/units.ts";
import { curveTime, type IsoDate } from "../dates/dates.ts";
import { bondPayments, PAR, settlementOf } from "../instruments/bond.ts";
import type { LeftOut } from "../instruments/security-spec.ts";
import { type Book, liabilitiesOf } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { paidFlowsOn } from "../portfolio/liability.ts";
import { type HeldBond, isBond } from "../portfolio/securities.ts";
import type { MarkedSecurities } from "../portfolio/securities-valuer.ts";
import { extrapolatedShare } from "./risk.ts";

/** Government bonds of over a year lie far closer to their own curve. */
const WIDE_SPREAD: Percent = 0.5;
const MOST_NAMED = 5;

/** `start` is the day from which the book's cash flows age. */
export function unvaluedFlowNotes(book: Book, date: IsoDate, start: IsoDate): string[] {
  const sumOf = (flows: readonly { amount: number }[]) => wholeAmount(total(flows.map(({ amount }) => amount)));
  return liabilitiesOf(book).flatMap((liability) => {
    const { id, payments } = liability;
    const paid = paidFlowsOn(liability, start, date).filter(({ amount }) => amount !== 0);
    const later = typeof payments === "number" ? [] : payments.filter(({ from }) => from && from > date);
    const notes: string[] = [];
    if (paid.length > 0)
      notes.push(`Of ${id}, ${sumOf(paid)} is due on or before ${date}. It counts as paid, and is left out.`);
    if (later.length > 0)
      notes.push(`Of ${id}, ${sumOf(later)} joins the book after ${date}, and is left out until then.`);
    return notes;
  });
}

/** For an output that has no table of the holdings that are left out. */
export function unvaluedNotes(leftOut: readonly LeftOut[]): string[] {
  if (leftOut.length === 0) return [];
  const parts = [...groupBy(leftOut, ({ reason }) => reason)].map(([reason, rows]) => `${named(rows)} (${reason})`);
  return [`Holdings left out: ${parts.join("; ")}.`];
}

export function bookNotes(book: Book, day: MarkedBook, start: IsoDate): string[] {
  const notes = [...(book.notes ?? []), ...unvaluedFlowNotes(book, day.date, start)];
  if (!day.securities) return notes;
  const { portfolio } = day.securities;
  const bonds = portfolio.securities.filter(isBond);
  return [
    ...notes,
    ...portfolio.notes,
    ...wideSpreads(bonds, day.securities),
    ...couponsDue(bonds, day.securities),
    ...unknownShortRates(day.securities),
    ...closedFutures(day.securities),
  ];
}

export function extrapolationNotes(book: Book, day: MarkedBook): string[] {
  const share = extrapolatedShare(day);
  if (share === 0) return [];
  const beyond = tenorLabel(day.curve.lastQuotedTenor);
  return [
    `${(100 * share).toFixed(1)}% of the liabilities' value lies past ${beyond} and rests on the ${book.extrapolation.rule} rule.`,
  ];
}

function named(held: readonly { readonly id: string }[]): string {
  const ids = held.slice(0, MOST_NAMED).map(({ id }) => id);
  return ids.join(", ") + (held.length > MOST_NAMED ? ` and ${held.length - MOST_NAMED} more` : "");
}

function wideSpreads(bonds: readonly HeldBond[], { day }: MarkedSecurities): string[] {
  const wide = bonds.filter(
    ({ bond, spread }) => Math.abs(spread) > WIDE_SPREAD && curveTime(day.today, bond.cycle.maturity) > 1,
  );
  if (wide.length === 0) return [];
  return [
    `More than ${100 * WIDE_SPREAD} bp from the curve: ${named(wide)}. Check the prices and their date, and that these are plain bonds of this curve's issuer.`,
  ];
}

/** Those that had left the price by the holdings' date, and were not paid yet. */
function couponsDue(bonds: readonly HeldBond[], { day, portfolio }: MarkedSecurities): string[] {
  if (portfolio.date !== day.curve.quotes.date) return [];
  const due = bonds.flatMap(({ id, face, bond }) => {
    const { exDays, amounts } = bondPayments(bond, day.today);
    return exDays[0]! <= settlementOf(bond, day.today) ? { id, amount: (face * amounts[0]!) / PAR } : [];
  });
  if (due.length === 0) return [];
  const sum = wholeAmount(total(due.map(({ amount }) => amount)));
  return [
    `Coupons worth ${sum} have left the prices of ${named(due)}. They are in the value only if a cash row has them.`,
  ];
}

function unknownShortRates({ day, portfolio }: MarkedSecurities): string[] {
  const [firstKnown] = day.shortRates[0] ?? [day.today];
  const early = portfolio.securities.filter((held) => {
    if (held.type !== "swap") return false;
    const running = held.swap.floating.find(({ end }) => end > day.today);
    return running && running.start < firstKnown && held.swap.fixing?.start !== running.start;
  });
  if (early.length === 0) return [];
  return [
    `The floating period of ${named(early)} began before the curve's first day, whose short rate stands in. Give more history, or a fixing.`,
  ];
}

function closedFutures({ day, portfolio }: MarkedSecurities): string[] {
  const closed = portfolio.securities.filter((held) => held.type === "future" && held.delivery <= day.today);
  if (closed.length === 0) return [];
  return [
    `Closed at their delivery, and not rolled: ${named(closed)}. Give newer holdings if others took their place.`,
  ];
}
