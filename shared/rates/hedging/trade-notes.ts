// What a dealer must know beside a list of trades.

import { total } from "../../math/statistics.ts";
import { wholeAmount } from "../../util/format.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { Notionals } from "../portfolio/positions.ts";
import { cashOf } from "./mandate-rules.ts";
import type { HedgedBook } from "./policy.ts";
import { costOf } from "./rebalancing.ts";
import type { ExplainedTrade } from "./trade-reasons.ts";

/** `hedgeCash` is what the hedge's earlier trades have cost and paid. */
export function tradeNotes(
  book: HedgedBook,
  day: MarkedBook,
  trades: readonly ExplainedTrade[],
  hedgeCash: number,
): string[] {
  if (!book.dated || trades.length === 0) return [];
  const noCosts = "No costs are stated, so every trade counts as free. Give costYieldBp (--cost-yield-bp) or costBp.";
  return [...borrowing(book, day, trades, hedgeCash), ...standIns(trades), ...(costOf(trades) === 0 ? [noCosts] : [])];
}

function borrowing(book: HedgedBook, day: MarkedBook, trades: readonly ExplainedTrade[], hedgeCash: number): string[] {
  if (book.mandate?.cash !== undefined) return [];
  const spent = total(trades.filter(({ kind }) => kind === "bond").map(({ value }) => value));
  const shortfall = spent - Math.max(0, cashOf(book, day, hedgeCash));
  if (shortfall < 1) return [];
  return [
    `The bonds cost ${wholeAmount(shortfall)} more than the cash held, and that is taken as borrowed. The mandate's cash (--cash) sets a limit.`,
  ];
}

function standIns(trades: readonly ExplainedTrade[]): string[] {
  const ids = trades.filter(({ terms }) => terms?.isStandIn).map(({ instrument }) => instrument);
  if (ids.length === 0) return [];
  return [
    `No cheapest-to-deliver bond is stated for ${ids.join(", ")}, so the price and DV01 are estimates from a stand-in. Size the trade to the list's DV01, or state the book's deliverables.`,
  ];
}

/** Of the futures among these positions of the last close that have reached their delivery. */
export function deliveryNotes({ instruments }: MarkedBook, held: Notionals): string[] {
  const isDelivered = (id: string) => instruments.universe.named(id)?.unit.type === "future" && !instruments.named(id);
  return [...held.keys()]
    .filter(isDelivered)
    .map(
      (id) =>
        `${id} has reached its delivery, and counts as closed at the last close. Record its roll if there was one.`,
    );
}
