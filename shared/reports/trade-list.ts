// A day's trades, as a person reads them and as a dealer gets them.

import { total } from "../math/statistics.ts";
import { withoutNegativeZero } from "../rates/curves/units.ts";
import type { Statement } from "../rates/hedging/statement.ts";
import type { ExplainedTrade } from "../rates/hedging/trade-reasons.ts";
import { describeDated } from "../rates/portfolio/dated-instrument.ts";
import type { CsvCell } from "../util/csv.ts";
import { fixed, money, type Section } from "./page.ts";
import { priceDigits, quantityOf, sideOf } from "./trade-words.ts";

type List = Pick<Statement, "date" | "trades">;

const COLUMNS = [
  "list date",
  "instrument",
  "description",
  "side",
  "quantity",
  "unit",
  "price",
  "dv01",
  "risk removed",
  "expected cost",
  "reason",
];

const rounded = (value: number | null | undefined, digits: number) =>
  value === null || value === undefined ? null : withoutNegativeZero(Number(value.toFixed(digits)));

/** With its quantities and prices put right, it is a file of fills. */
export function dealerTable({ date, trades }: List): CsvCell[][] {
  const rows = trades.map((trade) => {
    const { quantity, unit } = quantityOf(trade);
    return [
      date,
      trade.instrument,
      trade.terms && describeDated(trade.terms),
      sideOf(trade).toUpperCase(),
      rounded(quantity, 2),
      unit,
      rounded(trade.price, priceDigits(trade)),
      rounded(trade.dv01, 2),
      rounded(trade.riskRemoved, 2),
      rounded(trade.cost, 2),
      trade.reason,
    ];
  });
  return [COLUMNS, ...rows];
}

function tradeRow(trade: ExplainedTrade): string[] {
  const { quantity, unit } = quantityOf(trade);
  return [
    sideOf(trade),
    unit === "contracts" ? `${money(quantity)} contracts` : money(quantity),
    trade.instrument,
    fixed(trade.price, priceDigits(trade)),
    money(trade.dv01),
    money(trade.riskRemoved),
    money(trade.cost),
    trade.reason ?? "",
  ];
}

/** None for an empty list. */
export function tradeSections({ date, trades }: List): Section[] {
  if (trades.length === 0) return [];
  const headings = ["side", "quantity", "instrument", "price", "DV01", "risk removed", "cost", "why"];
  return [{ title: `Trades at the close of ${date}`, headings, rows: trades.map(tradeRow) }];
}

/** What the list does as a whole, or why there is none. */
export function listSentences(statement: Statement): string[] {
  const { date, trades, cost, size, expectedRisk, fault, rebalanced, breaches = [], binding = [] } = statement;
  const risk = expectedRisk === null || size === 0 ? null : (expectedRisk * size) / 100;
  const sentences: string[] = [];
  if (fault) sentences.push(fault);
  else if (size === 0) sentences.push("The book has no cash flow left to hedge.");
  if (trades.length > 0) {
    const removed = total(trades.map(({ riskRemoved }) => riskRemoved ?? 0));
    const effect = risk === null ? "" : ` take the daily risk from ${money(risk + removed)} to ${money(risk)}, and`;
    sentences.push(
      `The trades${effect} cost about ${money(cost)}. The daily risk is the standard deviation of a day's gain.`,
    );
  } else if (!fault) {
    const why = rebalanced ? "Nothing needs doing" : "No rebalancing is due";
    sentences.push(`${why} at the close of ${date}.${risk === null ? "" : ` The daily risk is ${money(risk)}.`}`);
  }
  if (breaches.length > 0) sentences.push(`Before the trades the book did not meet: ${breaches.join("; ")}.`);
  if (binding.length > 0) sentences.push(`The hedge is held back by: ${binding.join("; ")}.`);
  return sentences;
}
