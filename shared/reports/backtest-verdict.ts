// What a backtest shows, in sentences.
import type { Backtest } from "../rates/hedging/backtest.ts";
import { counted, fixed, money, percentage } from "./page.ts";

/** A sentence on the winner, and one for each strategy that could not always be applied. */
export function backtestVerdict(result: Backtest): string[] {
  const faults = result.strategies
    .filter(({ fault }) => fault)
    .map(
      ({ daysNotApplied, fault }) =>
        `* At ${daysNotApplied} closes ${fault} The days after them are not in its figures.`,
    );
  return [winnerSentence(result), ...savingsSentences(result), ...faults];
}

/** Against what such a book would otherwise do. */
function savingsSentences({ strategies, isDated, years }: Backtest): string[] {
  const named = (name: string) => strategies.find((row) => row.name === name && row.days > 0);
  const own = named("efficient");
  const other = named(isDated ? "key-rate" : "min-variance");
  if (!own || !other) return [];
  const cost =
    other.trading.cost > 0 ? `, at a cost of ${money(own.trading.cost)} against ${money(other.trading.cost)}` : "";
  const [ownRisk, otherRisk] = [own, other].map(({ revalued }) => `${fixed(Math.sqrt(revalued.variance), 3)}%`);
  return [
    `Over ${fixed(years, 1)} years efficient made ${counted(own.trading.trades, "trade")} where ${other.name} made ${money(other.trading.trades)}${cost}. ` +
      `Its daily risk was ${ownRisk} against ${otherRisk}.`,
  ];
}

function winnerSentence({ revaluedWinner: winner, extrapolation, default: defaultStrategy }: Backtest): string {
  if (winner) return `The least variance is ${winner}'s. A book that names no strategy gets ${defaultStrategy}.`;
  return (
    `No winner is named: ${percentage(extrapolation.share, 0)} of the book's value lies past the last quote ` +
    `and is valued by the ${extrapolation.rule} rule, so these errors measure that rule as much as the hedge.`
  );
}
