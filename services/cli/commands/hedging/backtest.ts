import { optimiseLate, optimiseLightly } from "../../../../infra/system/compiler.ts";
import { writeText } from "../../../../infra/system/files.ts";
import {
  type Backtest,
  type BacktestOptions,
  backtest,
  backtestByDay,
} from "../../../../shared/rates/hedging/backtest.ts";
import { mostEligibleInstruments } from "../../../../shared/rates/hedging/check-book.ts";
import type { HedgedBook } from "../../../../shared/rates/hedging/policy.ts";
import { STRATEGIES, STRATEGY_NAMES, type StrategyName } from "../../../../shared/rates/hedging/strategies.ts";
import type { MarketData } from "../../../../shared/rates/portfolio/book-valuer.ts";
import type { ModelInputs } from "../../../../shared/rates/portfolio/model-day.ts";
import { backtestSections, backtestTrades } from "../../../../shared/reports/backtest.ts";
import { backtestPage } from "../../../../shared/reports/backtest-page.ts";
import { backtestVerdict } from "../../../../shared/reports/backtest-verdict.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { fileNames } from "../../output/labels.ts";
import { note, print, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { type BookFlags, bookFromFlags, strategyNamed } from "./book-flags.ts";
import { loadMarketData, modelFor } from "./market-data.ts";
import { modelInputs, withInputs, withRefitThread } from "./model-inputs.ts";

const MEASURES =
  "The scores under `revalued` are by full revaluation. Those beside it are the papers' log returns, which leave out convexity.";

interface BacktestFlags extends BookFlags {
  readonly strategies?: string[];
  readonly frontier?: boolean;
  readonly trades?: boolean;
  readonly report?: string;
}

export async function runBacktest(files: readonly string[], flags: BacktestFlags): Promise<void> {
  if (!flags.holdings && !flags.liability) throw new InputError("Give --liability, --holdings, or both.");
  optimiseLightly();
  optimiseLate();
  const book = await bookFromFlags(flags);
  for (const text of book.notes ?? []) note(`note: ${text}`);
  const strategies = flags.strategies?.map(strategyNamed) ?? usualStrategies(book, flags);
  const model = modelFor({ book, strategies });
  const frontier = flags.frontier || flags.report !== undefined;
  const result = await withRefitThread(model, flags, async (thread) => {
    const days = await loadMarketData(files, flags, { book, strategies });
    const inputs = modelInputs(model, days, flags, thread);
    return backtestWith(inputs, book, days, { strategies, window: flags.window, frontier });
  });
  if (flags.strategies) checkApplied(flags.strategies, result);
  for (const text of result.leftOut) note(`note: ${text}`);

  if (flags.report) {
    const title = `Hedging ${fileNames(flags.liability ?? [flags.holdings ?? ""])} on ${fileNames(files)}`;
    await writeText(flags.report, backtestPage(title, result));
  }
  printBacktest(result, flags);
}

/** Trades each day as soon as its inputs arrive, where the book allows that. */
async function backtestWith(
  inputs: AsyncIterable<ModelInputs>,
  book: HedgedBook,
  days: readonly MarketData[],
  options: BacktestOptions,
): Promise<Backtest> {
  if (book.securities) return backtest(book, await withInputs(days, inputs), options);

  const steps = backtestByDay(book, days, options);
  let step: ReturnType<typeof steps.next> | undefined;
  for await (const ofDay of inputs) {
    // The preparations wait until the refits are under way.
    step ??= steps.next();
    step = steps.next(ofDay);
  }
  if (!step?.done) throw new RangeError("The model ended before the last day.");
  return step.value;
}

/** Those that the book has enough instruments for. The papers' hedges know nothing of instruments that age. */
function usualStrategies(book: HedgedBook, { decay }: BacktestFlags): readonly StrategyName[] {
  if (book.dated) return ["efficient", "key-rate"];
  return STRATEGY_NAMES.filter((name) => {
    const { leastInstruments, needsFactors } = STRATEGIES[name];
    return leastInstruments <= mostEligibleInstruments(book) && !(needsFactors && decay);
  });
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
      trades: flags.trades ? row.trades : undefined,
    }));
    printJson({ ...result, dates: undefined, strategies, notes: result.isDated ? notes : [...notes, MEASURES] });
  } else {
    if (flags.trades) printSections(backtestTrades(result, flags.strategies));
    printSections(backtestSections(result));
    print(notes.join("\n"));
  }
}
