import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { USUAL_DECAY } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { rollingFilter } from "../../../../shared/rates/estimation/rolling.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { checkBook } from "../../../../shared/rates/hedging/check-book.ts";
import { type HedgedBook, modelsNeeded } from "../../../../shared/rates/hedging/policy.ts";
import { STRATEGIES, type StrategyName } from "../../../../shared/rates/hedging/strategies.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import type { FilteredDay } from "../../../../shared/rates/models/types.ts";
import type { MarketData } from "../../../../shared/rates/portfolio/book-valuer.ts";
import { modelDayOf } from "../../../../shared/rates/portfolio/model-day.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadCurves } from "../../input/load-curves.ts";
import { note } from "../../output/output.ts";
import { progressBar } from "../../output/progress.ts";
import { parametersFor } from "../../runtime/fitting.ts";
import type { BookFlags } from "./book-flags.ts";

/** By day. A fixed decay comes with no more of a model. */
type ModelInputs = Pick<MarketData, "decay" | "modelDay">[];

const inputsOf = (day: FilteredDay) => ({ decay: day.nextDecays[0], modelDay: modelDayOf(day) });

interface MarketDataRequest {
  readonly book: HedgedBook;
  readonly strategies: readonly StrategyName[];
  /** Only so many of the last days get a decay, which saves refits. Default: all. */
  readonly daysWithDecay?: number;
}

/** About a year of trading days. */
const SHORTEST_WINDOW = 250;

/** For the last day's hedge. It needs decays over one window only, and their refits need one more before them. */
export async function loadHedgeData(files: readonly string[], flags: BookFlags, book: HedgedBook) {
  const window = Math.max(flags.window, SHORTEST_WINDOW);
  const days = await loadMarketData(files, flags, { book, strategies: [book.strategy], daysWithDecay: 2 * window });
  return { days, window };
}

/** Each day's zero curve, futures contracts and decay. */
export async function loadMarketData(
  files: readonly string[],
  flags: BookFlags,
  { book, strategies, daysWithDecay = Number.POSITIVE_INFINITY }: MarketDataRequest,
): Promise<MarketData[]> {
  const { quotes, zeros } = await loadCurves(files, flags);
  const contractsByDate = new Map(quotes.map((day) => [day.date, day.contracts]));
  const days = zeros.map((zero) => ({ zero, contracts: contractsByDate.get(zero.date) }));
  if (!book.isWatched) checkBook(book, days, strategies);

  const needsFactors = strategies.find((name) => STRATEGIES[name].needsFactors);
  if (needsFactors && flags.decay) {
    throw new InputError(`${needsFactors} takes a model's factors, and --decay stands in for no model. Give --model.`);
  }

  const [model] = strategies.flatMap((strategy) => modelsNeeded({ ...book, strategy }));
  const firstWithDecay = Math.max(0, zeros.length - daysWithDecay);
  const inputs = await modelInputs(model, zeros.slice(firstWithDecay), flags);
  return days.map((day, i) => ({ ...day, ...inputs[i - firstWithDecay] }));
}

/** Each day's decay for tomorrow: fixed, from given parameters, or from the pipeline's weekly refits. */
async function modelInputs(
  model: string | undefined,
  zeros: readonly ZeroCurve[],
  flags: BookFlags,
): Promise<ModelInputs> {
  if (!model || flags.decay) return zeros.map(() => ({ decay: flags.decay }));
  if (!flags.params) return refittedInputs(model, zeros, flags.window);

  const parameters = await parametersFor(zeros, flags);
  const { days } = filterDays(parameters, zeros);
  return days.map(inputsOf);
}

function refittedInputs(model: string, zeros: readonly ZeroCurve[], window: number): ModelInputs {
  const bar = progressBar(`Refitting ${model}`);
  const settings = { ...DEFAULT_REFIT, window: Math.max(window, DEFAULT_REFIT.minimum) };
  const inputs: ModelInputs = [];
  for (const { day, filter } of rollingFilter(zeros, model, settings, bar.update)) {
    inputs.push(filter ? inputsOf(day) : {});
  }
  bar.stop();

  if (inputs.at(-1)?.decay === undefined) {
    note(`note: ${model} has no fit on these days, so the usual decay of ${USUAL_DECAY} stands in.`);
  }
  return inputs;
}
