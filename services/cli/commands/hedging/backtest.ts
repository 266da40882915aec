import { writeText } from "../../../../infra/system/files.ts";
import { type Backtest, backtest } from "../../../../shared/rates/hedging/backtest.ts";
import type { HedgedBook } from "../../../../shared/rates/hedging/policy.ts";
import { STRATEGIES, STRATEGY_NAMES, type StrategyName } from "../../../../shared/rates/hedging/strategies.ts";
import { backtestPage, backtestSections, backtestVerdict } from "../../../../shared/reports/backtest.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { fileNames } from "../../output/labels.ts";
import { note, print, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { type BookFlags, bookFromFlags, strategyNamed } from "./book-flags.ts";
import { loadMarketData } from "./market-data.ts";

const MEASURES =
  "The scores under `revalued` are by full revaluation. Those beside it are the papers' log returns, which leave out convexity.";

interface BacktestFlags extends BookFlags {
  readonly strategies?: string[];
  readonly report?: string;
}

export async function runBacktest(files: readonly string[], flags: BacktestFlags): Promise<void> {
  const book = await bookFromFlags(flags);
  for (const text of book.notes ?? []) note(`note: ${text}`);
  const strategies = flags.strategies?.map(strategyNamed) ?? feasibleStrategies(book);
  const days = await loadMarketData(files, flags, { book, strategies });
  const result = backtest(book, days, { strategies, window: flags.window });
  if (flags.strategies) checkApplied(flags.strategies, result);

  if (flags.report) {
    const title = `Hedging ${fileNames(flags.liability ?? [])} on ${fileNames(files)}`;
    await writeText(flags.report, backtestPage(title, result));
  }
  printBacktest(result, flags);
}

/** Those that the book has enough instruments for. `di1` stands for a whole strip of futures. */
function feasibleStrategies({ instruments }: HedgedBook): readonly StrategyName[] {
  if (instruments.some(({ type }) => type === "di1")) return STRATEGY_NAMES;
  return STRATEGY_NAMES.filter((name) => STRATEGIES[name].leastInstruments <= instruments.length);
}

/** A strategy that was asked for by name and could be applied on no day is an error, not a row. */
function checkApplied(names: readonly string[], result: Backtest): void {
  for (const { name, daysNotApplied, fault } of result.strategies) {
    if (names.includes(name) && daysNotApplied >= result.days) throw new InputError(String(fault));
  }
}

function printBacktest(result: Backtest, flags: BacktestFlags): void {
  const notes = [...backtestVerdict(result)];
  if (flags.params) notes.push("The parameters are fixed, so any day that they were fitted on is in sample.");

  if (flags.json) {
    // The daily series are for the report's charts only.
    const strategies = result.strategies.map((row) => ({
      ...row,
      revalued: { ...row.revalued, errors: undefined },
      errors: undefined,
    }));
    printJson({ ...result, dates: undefined, strategies, notes: [...notes, MEASURES] });
  } else {
    printSections(backtestSections(result));
    print(notes.join("\n"));
  }
}
