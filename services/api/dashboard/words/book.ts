// A book's day and its trades, in sentences.

import { leastBy } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { type ExplainedProfit, fromCurveMove } from "../../../../shared/rates/risk/profit-parts.ts";
import type { RiskReport } from "../../../../shared/rates/risk/risk-report.ts";
import { quantityOf, sideOf } from "../../../../shared/reports/trade-words.ts";
import { counted } from "../../../../shared/util/format.ts";
import { capitalised, listed, money, roundAmount, shortDate } from "../format.ts";
import type { Answer } from "./answer.ts";

export type Trade = HedgeMessage["trades"][number];

/** A book's hedge of the day that is shown. Null if it has none. */
export interface BookOnDay {
  readonly book: string;
  readonly hedge: HedgeMessage | null;
}

interface Valued {
  readonly book: string;
  readonly report: RiskReport;
  readonly explained: ExplainedProfit;
}

const MOST_BOOKS_NAMED = 3;

export function quantityText(trade: Trade): string {
  const { quantity, unit } = quantityOf(trade);
  return unit === "contracts" ? counted(quantity, "contract") : money(quantity);
}

/** `swap:30Y 2054-07-02 4.49438%` as "30Y swap to 2054-07-02 at 4.49438%". Any other name stays. */
export function instrumentText(name: string): string {
  const [, tenor, maturity, rate] = /^swap:(\S+)(?: (\d{4}-\d\d-\d\d) (\S+%))?$/.exec(name) ?? [];
  if (tenor === undefined) return name;
  return maturity ? `${tenor} swap to ${maturity} at ${rate}` : `${tenor} swap`;
}

export function sideText(trade: Trade): string {
  const side = sideOf(trade);
  return capitalised(side === "receive" || side === "pay" ? `${side} fixed` : side);
}

export function tradeName({ instrument, kind }: Trade): string {
  return kind === "future" ? `${instrument} futures` : instrumentText(instrument);
}

export function tradeSentence(trade: Trade): string {
  const { quantity, unit } = quantityOf(trade);
  if (unit === "contracts") return `${sideText(trade)} ${money(quantity)} ${tradeName(trade)}`;
  const verb = unit === "notional" ? `${sideText(trade)} on` : sideText(trade);
  return `${verb} ${money(quantity)} of ${tradeName(trade)}`;
}

function gainedOrLost(amount: number): string {
  if (Math.abs(amount) < 0.5) return "neither gained nor lost";
  return `${amount > 0 ? "gained" : "lost"} ${roundAmount(Math.abs(amount))}`;
}

const madeOrCost = (amount: number) => `${amount < 0 ? "cost" : "made"} ${roundAmount(Math.abs(amount))}`;

function riskSentence({ report: { statedValueAtRisk, breached }, explained }: Valued): string {
  const fromRates = fromCurveMove(explained);
  const rest = `Carry and the rest ${madeOrCost(explained.total - fromRates)}.`;
  const moved = `The move in rates ${madeOrCost(fromRates)}`;
  if (statedValueAtRisk === null || fromRates >= 0) return `${moved}. ${rest}`;
  const limit = `the day before's value at risk of ${roundAmount(statedValueAtRisk)}`;
  return `${moved}, ${breached ? "beyond" : "within"} ${limit}. ${rest}`;
}

/** Of the books on one curve, which share its currency. */
export function effectOnBooks(books: readonly BookOnDay[], date: string): Answer {
  if (books.length === 0) {
    return { headline: "There is no book yet", details: ["Add your holdings and cash flows."], verdict: "plain" };
  }
  const valued = books.flatMap(({ book, hedge }): Valued[] =>
    hedge?.report?.explained ? [{ book, report: hedge.report, explained: hedge.report.explained }] : [],
  );
  const missing = books.filter(({ book }) => !valued.some((other) => other.book === book)).map(({ book }) => book);
  const gap = missing.length > 0 && `No profit is known for ${shortDate(date)} of: ${missing.join(", ")}.`;
  const unvalued = valued.reduce((sum, { report }) => sum + report.unvalued.count, 0);
  const leftOut = unvalued > 0 && `This leaves out ${counted(unvalued, "holding")} that cannot be valued.`;
  const isOnPaper = books.some(({ hedge }) => hedge && hedge.date <= hedge.goLive);
  const caveats = [gap, leftOut, isOnPaper && "That is on paper, from before the book started."];

  const [only] = valued;
  if (!only) return { headline: "Not known for this day", details: [gap], verdict: "warn" };
  const isBreached = valued.some(({ report }) => report.breached);
  const verdict = isBreached ? "bad" : "plain";
  if (valued.length === 1) {
    const details = [riskSentence(only), ...caveats];
    return { headline: `${only.book} ${gainedOrLost(only.explained.total)}`, details, verdict };
  }

  const sum = valued.reduce((total, { explained }) => total + explained.total, 0);
  const worst = leastBy(valued, ({ explained }) => explained.total);
  const named = valued.length <= MOST_BOOKS_NAMED ? valued : [worst];
  const each = named.map(({ book, explained }) => `${book} ${gainedOrLost(explained.total)}.`);
  const breaches = valued.filter(({ report }) => report.breached).map(({ book }) => book);
  const breach = isBreached && `The loss passed the value at risk of ${listed(breaches)}.`;
  return { headline: `${valued.length} books ${gainedOrLost(sum)}`, details: [...each, breach, ...caveats], verdict };
}

/** As a share of a trade. What is left of one that is filled as nearly as this is rounding. */
const LEAST_REMAINDER = 1e-6;

/** Each trade that is not wholly filled, cut down to what is left of it. */
export function openTrades<Listed extends Trade & { filled: number }>(trades: readonly Listed[]): Listed[] {
  return trades.flatMap((trade) => {
    const share = 1 - trade.filled / trade.face;
    if (!(share > LEAST_REMAINDER)) return [];
    return { ...trade, face: trade.face - trade.filled, lots: trade.lots && trade.lots * share };
  });
}
