// What a day did to the books, in sentences.
import { leastBy, total } from "../../../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { type ExplainedProfit, fromCurveMove } from "../../../../shared/rates/risk/profit-parts.ts";
import type { RiskReport } from "../../../../shared/rates/risk/risk-report.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { counted, percentLabel } from "../../../../shared/util/format.ts";
import { listed, roundAmount, shortDate } from "../format.ts";
import type { Answer } from "./answer.ts";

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
  const consequence = real.length > 0 ? "so it is not counted here" : "so this is what its holdings would have made";
  const unvalued = total(summed.map(({ report }) => report.unvalued.count));
  const caveats = [
    gap,
    notStarted.length > 0 && `${listed(notStarted)} was only set up after this move, ${consequence}.`,
    unvalued > 0 && `This leaves out ${counted(unvalued, "holding")} that cannot be valued.`,
  ];

  const { headline, details } = summed.length === 1 ? oneBook(firstOf(summed)) : severalBooks(summed);
  const verdict = summed.some(({ report }) => report.breached) ? "bad" : "plain";
  return { headline, details: [...details, ...caveats], verdict };
}

export function riskMeasureText({ level, horizon }: RiskReport): string {
  return `at ${percentLabel(level)}, over the next ${horizon === 1 ? "day" : counted(horizon, "day")}`;
}
