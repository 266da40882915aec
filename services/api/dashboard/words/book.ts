// A book's day and its trades, in sentences.

import { leastBy, total } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { type ExplainedProfit, fromCurveMove } from "../../../../shared/rates/risk/profit-parts.ts";
import type { RiskReport } from "../../../../shared/rates/risk/risk-report.ts";
import { quantityOf, sideOf } from "../../../../shared/reports/trade-words.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { counted, percentLabel } from "../../../../shared/util/format.ts";
import { capitalised, listed, money, percent, roundAmount, shortDate } from "../format.ts";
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
  readonly isHypothetical: boolean;
}

const MOST_BOOKS_NAMED = 3;
const SWAP_NAME = /^swap:(\S+)(?: (\d{4}-\d\d-\d\d) (\S+%))?$/;
/** In percent. A name has five decimals. */
const RATE_ROUNDING = 1e-5;

export function quantityText(trade: Trade): string {
  const { quantity, unit } = quantityOf(trade);
  return unit === "contracts" ? counted(quantity, "contract") : money(quantity);
}

/** `swap:30Y 2054-07-02 4.49438%` as "30Y swap to 2054-07-02 at 4.49438%". Any other name stays. */
export function instrumentText(name: string): string {
  const [, tenor, maturity, rate] = SWAP_NAME.exec(name) ?? [];
  if (tenor === undefined) return name;
  return maturity ? `${tenor} swap to ${maturity} at ${rate}` : `${tenor} swap`;
}

export function sideText(trade: Trade): string {
  const side = sideOf(trade);
  return capitalised(side === "receive" || side === "pay" ? `${side} fixed` : side);
}

/** A swap is named by its fixed rate. Where that is the curve's own, the swap is new, and the dealer will set its rate. */
export function tradeName({ instrument, kind, price }: Trade): string {
  if (kind === "future") return `${instrument} futures`;
  const [, tenor, , rate = ""] = SWAP_NAME.exec(instrument) ?? [];
  const isNew = Math.abs(Number.parseFloat(rate) - (price ?? Number.NaN)) < RATE_ROUNDING;
  return isNew ? `a new ${tenor} swap` : instrumentText(instrument);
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
  const limit = `the value at risk of ${roundAmount(statedValueAtRisk)} going into the day`;
  return `${moved}, ${breached ? "beyond" : "within"} ${limit}. ${rest}`;
}

function severalBooks(books: readonly Valued[]): Pick<Answer, "headline" | "details"> {
  const sum = total(books.map(({ explained }) => explained.total));
  const named = books.length <= MOST_BOOKS_NAMED ? books : [leastBy(books, ({ explained }) => explained.total)];
  const each = named.map(({ book, explained }) => `${book} ${gainedOrLost(explained.total)}.`);
  const breaches = books.filter(({ report }) => report.breached).map(({ book }) => book);
  const breach = breaches.length > 0 && `The loss exceeded the value at risk of ${listed(breaches)}.`;
  return { headline: `${books.length} books ${gainedOrLost(sum)}`, details: [...each, breach] };
}

function oneBook(valued: Valued): Pick<Answer, "headline" | "details"> {
  const { book, explained } = valued;
  const headline = `${book} ${valued.isHypothetical ? "would have " : ""}${gainedOrLost(explained.total)}`;
  return { headline, details: [riskSentence(valued)] };
}

/** Up to its go-live date, a book's profit is what its holdings would have made. */
export const isHypothetical = ({ date, goLive }: HedgeMessage) => date <= goLive;

/** Of the books on one curve, which share its currency. Hypothetical profits are not added to real ones. */
export function effectOnBooks(books: readonly BookOnDay[], date: string): Answer {
  if (books.length === 0) {
    return { headline: "There is no book yet", details: ["Add your holdings and cash flows."], verdict: "plain" };
  }
  const valued = books.flatMap(({ book, hedge }): Valued[] => {
    if (!hedge?.report?.explained) return [];
    return [{ book, report: hedge.report, explained: hedge.report.explained, isHypothetical: isHypothetical(hedge) }];
  });
  const missing = books.filter(({ book }) => !valued.some((other) => other.book === book)).map(({ book }) => book);
  const gap = missing.length > 0 && `No profit is known for ${shortDate(date)} of: ${missing.join(", ")}.`;
  if (valued.length === 0) return { headline: "Not known for this day", details: [gap], verdict: "warn" };

  const real = valued.filter((book) => !book.isHypothetical);
  const summed = real.length > 0 ? real : valued;
  const notStarted = valued.filter((book) => book.isHypothetical).map(({ book }) => book);
  const consequence = real.length > 0 ? "and is not counted here" : "from its holdings as given";
  const unvalued = total(summed.map(({ report }) => report.unvalued.count));
  const caveats = [
    gap,
    notStarted.length > 0 &&
      `Up to its first close, the profit of ${listed(notStarted)} is hypothetical, ${consequence}.`,
    unvalued > 0 && `This leaves out ${counted(unvalued, "holding")} that cannot be valued.`,
  ];

  const { headline, details } = summed.length === 1 ? oneBook(firstOf(summed)) : severalBooks(summed);
  const verdict = summed.some(({ report }) => report.breached) ? "bad" : "plain";
  return { headline, details: [...details, ...caveats], verdict };
}

/** Why a list has trades, where the mandate says so. */
export function mandateSentence({ breaches = [], report }: HedgeMessage): string | undefined {
  if (breaches.length === 0) return undefined;
  const hedged = typeof report?.hedgeRatio === "number" ? `was ${percent(report.hedgeRatio)} hedged, and ` : "";
  return `At the close the book ${hedged}missed its mandate of ${listed(breaches)}.`;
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

export const ASSUMED_DONE = "From the next close the book counts this list as done, unless you record otherwise.";

export function riskMeasureText({ level, horizon }: RiskReport): string {
  return `at ${percentLabel(level)}, over the next ${horizon === 1 ? "day" : counted(horizon, "day")}`;
}

/** Each day's new swap has a name of its own, so swaps of one tenor are matched by that. */
const groupOf = (instrument: string) => SWAP_NAME.exec(instrument)?.[1] ?? instrument;

/** A list that was made before an earlier one's fills came asks for those trades again. They count as its own. */
export function withLateFills<Listed extends Trade & { filled: number }>(
  trades: readonly Listed[],
  lateFills: readonly { instrument: string; face: number }[],
): Listed[] {
  const unused = new Set(lateFills);
  return trades.map((trade) => {
    const late = [...unused].filter(
      ({ instrument, face }) => groupOf(instrument) === groupOf(trade.instrument) && face * trade.face > 0,
    );
    for (const fill of late) unused.delete(fill);
    return { ...trade, filled: trade.filled + total(late.map(({ face }) => face)) };
  });
}

export function lateFillsWarning({ awaitsFills }: HedgeMessage): string {
  const consequence = awaitsFills
    ? "They are taken off what is left to do, but not off the dealer's download."
    : "Check it against them before you trade.";
  return `This list was made before some fills of an earlier one were recorded. ${consequence} The next close works it out afresh.`;
}
