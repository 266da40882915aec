import { checkBook } from "../../../../shared/rates/hedging/check-book.ts";
import { type HedgedBook, modelsNeeded } from "../../../../shared/rates/hedging/policy.ts";
import { STRATEGIES, type StrategyName } from "../../../../shared/rates/hedging/strategies.ts";
import type { MarketData } from "../../../../shared/rates/portfolio/book-valuer.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadCurves } from "../../input/load-curves.ts";
import type { BookFlags } from "./book-flags.ts";
import { modelInputs, withInputs } from "./model-inputs.ts";

interface MarketDataRequest {
  readonly book: HedgedBook;
  readonly strategies: readonly StrategyName[];
}

/** About a year of trading days. */
const SHORTEST_WINDOW = 250;

/** For the last day's hedge. It needs decays over one window only, and their refits need one more before them. */
export async function loadHedgeData(files: readonly string[], flags: BookFlags, book: HedgedBook) {
  const window = Math.max(flags.window, SHORTEST_WINDOW);
  const request = { book, strategies: [book.strategy] };
  const days = await loadMarketData(files, flags, request);
  const firstWithDecay = Math.max(0, days.length - 2 * window);
  const recent = days.slice(firstWithDecay);
  const modelled = await withInputs(recent, modelInputs(modelFor(request), recent, flags));
  return { days: [...days.slice(0, firstWithDecay), ...modelled], window };
}

/** Each day's zero curve and futures contracts. */
export async function loadMarketData(
  files: readonly string[],
  flags: BookFlags,
  { book, strategies }: MarketDataRequest,
): Promise<MarketData[]> {
  const { quotes, zeros } = await loadCurves(files, flags);
  const contractsByDate = new Map(quotes.map((day) => [day.date, day.contracts]));
  const days = zeros.map((zero) => ({ zero, contracts: contractsByDate.get(zero.date) }));
  if (!book.isWatched) checkBook(book, days, strategies);

  const needsFactors = strategies.find((name) => STRATEGIES[name].needsFactors);
  if (needsFactors && flags.decay) {
    throw new InputError(`${needsFactors} takes a model's factors, and --decay stands in for no model. Give --model.`);
  }
  return days;
}

/** The one that the strategies need, if any. */
export function modelFor({ book, strategies }: MarketDataRequest): string | undefined {
  const [model] = strategies.flatMap((strategy) => modelsNeeded({ ...book, strategy }));
  return model;
}
