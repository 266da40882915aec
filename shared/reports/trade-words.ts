// A trade in a dealer's words. The dashboard loads this file too.
import type { Savings } from "../rates/hedging/savings.ts";
import type { ExplainedTrade } from "../rates/hedging/trade-reasons.ts";
import { counted, fixed, money } from "./page.ts";

/** The first release's trades state no kind. */
const isSwap = ({ kind, instrument }: ExplainedTrade) => (kind ? kind === "swap" : instrument.startsWith("swap:"));

export function sideOf(trade: ExplainedTrade): "buy" | "sell" | "receive" | "pay" {
  if (isSwap(trade)) return trade.face > 0 ? "receive" : "pay";
  return trade.face > 0 ? "buy" : "sell";
}

export function quantityOf(trade: ExplainedTrade): { quantity: number; unit: "contracts" | "notional" | "face" } {
  const { kind, face, lots } = trade;
  if (kind === "future" && lots !== null) return { quantity: Math.abs(lots), unit: "contracts" };
  return { quantity: Math.abs(face), unit: isSwap(trade) ? "notional" : "face" };
}

export const priceDigits = (trade: ExplainedTrade): number => (isSwap(trade) ? 5 : 4);

/** Fewer say little. */
const LEAST_DAYS = 20;

/** None until there are enough days to compare. */
export function savingsSentence(savings: Omit<Savings, "positions"> | undefined): string | undefined {
  if (!savings || savings.days < LEAST_DAYS) return undefined;
  const { since, days, own, efficient } = savings;
  const cost = own.cost > 0 ? ` They would have cost ${money(efficient.cost)}, not ${money(own.cost)}.` : "";
  const error = (squares: number) => `${fixed(Math.sqrt(squares / days), 3)}%`;
  return (
    `Since ${since}, efficient would have made ${counted(efficient.trades, "trade")} where min-variance made ${money(own.trades)}, ` +
    `worth ${fixed(efficient.turnover, 1)} times the book against ${fixed(own.turnover, 1)}.${cost} ` +
    `Its mean gross position was ${fixed(efficient.gross / days, 1)} against ${fixed(own.gross / days, 1)}, ` +
    `and its typical error ${error(efficient.squaredError)} against ${error(own.squaredError)}. To switch, set the strategy to efficient.`
  );
}
