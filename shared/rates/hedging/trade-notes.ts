// What a dealer must know beside a list of trades.
import { total } from "../../math/statistics.ts";
import { monthNumber } from "../dates/dates.ts";
import { contractName, deliverableOf } from "../instruments/futures-series.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { cashOf } from "./mandate-rules.ts";
import type { HedgedBook } from "./policy.ts";
import { costOf } from "./rebalancing.ts";
import type { ExplainedTrade } from "./trade-reasons.ts";

const amount = (money: number) => Math.round(money).toLocaleString("en-US");

/** `hedgeCash` is what the hedge's earlier trades have cost and paid. */
export function tradeNotes(
  book: HedgedBook,
  day: MarkedBook,
  trades: readonly ExplainedTrade[],
  hedgeCash: number,
): string[] {
  if (!book.dated || trades.length === 0) return [];
  const noCosts = "No costs are stated, so every trade counts as free. Give costYieldBp (--cost-yield-bp) or costBp.";
  return [
    ...borrowing(book, day, trades, hedgeCash),
    ...standIns(book, trades),
    ...(costOf(trades) === 0 ? [noCosts] : []),
  ];
}

function borrowing(book: HedgedBook, day: MarkedBook, trades: readonly ExplainedTrade[], hedgeCash: number): string[] {
  if (book.mandate?.cash !== undefined) return [];
  const spent = total(trades.filter(({ kind }) => kind === "bond").map(({ value }) => value));
  const shortfall = spent - Math.max(0, cashOf(book, day, hedgeCash));
  if (shortfall < 1) return [];
  return [
    `The bonds cost ${amount(shortfall)} more than the cash held, and that is taken as borrowed. The mandate's cash (--cash) sets a limit.`,
  ];
}

function standIns({ dated }: HedgedBook, trades: readonly ExplainedTrade[]): string[] {
  return trades.flatMap(({ instrument, terms }) => {
    if (terms?.security.type !== "future" || terms.spread !== 0) return [];
    const { delivery, coupon, maturity } = terms.security;
    const month = monthNumber(delivery);
    const series = dated?.futures.find((known) => contractName(known, month) === instrument);
    if (!series || deliverableOf(series, month)) return [];
    return `${instrument} is valued on a stand-in bond, ${coupon}% of ${maturity}. Trade the list's DV01, or state the real bond under deliverables.`;
  });
}
