import { basename } from "node:path";
import { writeText } from "../../../../infra/system/files.ts";
import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { rollingFilter } from "../../../../shared/rates/estimation/rolling.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { backtest } from "../../../../shared/rates/hedging/backtest.ts";
import { checkBook } from "../../../../shared/rates/hedging/check-book.ts";
import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { type HedgedBook, hedgedBookSchema, modelsNeeded } from "../../../../shared/rates/hedging/policy.ts";
import type { Statement } from "../../../../shared/rates/hedging/statement.ts";
import {
  DEFAULT_STRATEGY,
  STRATEGIES,
  STRATEGY_NAMES,
  type StrategyName,
} from "../../../../shared/rates/hedging/strategies.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { backtestPage, backtestSections, backtestVerdict } from "../../../../shared/reports/backtest.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { suggestion } from "../../../../shared/util/suggest.ts";
import { loadBook } from "../../input/load-book.ts";
import { loadCurves } from "../../input/load-curves.ts";
import { fixed, note, print, printJson, printSections, progress } from "../../output/output.ts";
import { type ModelFlags, parametersFor } from "../../runtime/fitting.ts";

type Passed =
  "amount" | "side" | "start" | "growth" | "costBp" | "maxGross" | "longOnly" | "lastLiquidPoint" | "estimateOn";

interface BookFlags extends ModelFlags, Partial<Pick<HedgedBook, Passed>> {
  readonly liability: string;
  readonly instruments: string[];
  readonly window: number;
  readonly lot?: number;
  readonly costPerLot?: number;
  readonly extrapolation?: HedgedBook["extrapolation"]["rule"];
  readonly ultimateForward?: number;
  readonly decay?: number;
  readonly holdings?: string;
  readonly strategy?: string;
  readonly strategies?: string[];
  readonly rebalance?: string;
  readonly report?: string;
}

function strategyNamed(name: string): StrategyName {
  const known = STRATEGY_NAMES.find((one) => one === name);
  if (known) return known;
  throw new InputError(
    `There is no strategy "${name}".${suggestion(name, STRATEGY_NAMES)} Choose from ${STRATEGY_NAMES.join(", ")}.`,
  );
}

async function bookOf(flags: BookFlags): Promise<HedgedBook> {
  const { rebalance, extrapolation: rule, ultimateForward, lot, costPerLot, strategy = DEFAULT_STRATEGY } = flags;
  const parsed = hedgedBookSchema.strip().safeParse({
    ...flags,
    id: "book",
    strategy: strategyNamed(strategy),
    rebalance: Number(rebalance) > 0 ? { drift: Number(rebalance) } : rebalance,
    extrapolation: { rule, ultimateForward },
  });
  if (!parsed.success) {
    const [field, index] = parsed.error.issues[0]!.path;
    if (field === "instruments") {
      throw new InputError(
        `--instruments: "${flags.instruments[Number(index)]}" is none. Write them like 10Y, bond:10Y, swap:10Y or di1.`,
      );
    }
    throw new InputError(
      field === "rebalance"
        ? "--rebalance takes daily, weekly, monthly, or a drift such as 0.1."
        : `${String(field)}: ${parsed.error.issues[0]!.message}.`,
    );
  }
  const instruments = parsed.data.instruments.map((spec) => ({
    ...spec,
    ...(lot && { lot }),
    ...(costPerLot && { costPerLot }),
  }));
  return loadBook({ ...parsed.data, instruments }, process.cwd(), flags.dateFormat);
}

/** Each day's decay for tomorrow: fixed, from given parameters, or from the pipeline's weekly refits. */
async function decaysOf(
  model: string | undefined,
  zeros: readonly ZeroCurve[],
  flags: BookFlags,
): Promise<(number | undefined)[]> {
  if (!model || flags.decay) return zeros.map(() => flags.decay);
  if (flags.params) {
    return filterDays(await parametersFor(zeros, flags), zeros).days.map(({ nextDecays }) => nextDecays[0]);
  }
  const bar = progress(`Refitting ${model}`);
  const settings = { ...DEFAULT_REFIT, window: Math.max(flags.window, DEFAULT_REFIT.minimum) };
  const decays = Array.from(rollingFilter(zeros, model, settings, bar.update), ({ day, filter }) =>
    filter ? day.nextDecays[0] : undefined,
  );
  bar.stop();
  if (decays.at(-1) === undefined) {
    note(`note: ${model} has no fit on these days, so the usual decay of 0.7308 stands in.`);
  }
  return decays;
}

async function inputsOf(
  files: readonly string[],
  flags: BookFlags,
  book: HedgedBook,
  strategies: readonly StrategyName[],
  isToday: boolean,
) {
  const { quotes, zeros } = await loadCurves(files, flags);
  const contracts = new Map(quotes.map((day) => [day.date, day.contracts]));
  const inputs = zeros.map((zero) => ({ zero, contracts: contracts.get(zero.date) }));
  checkBook(book, inputs, strategies);
  const [model] = strategies.flatMap((strategy) => modelsNeeded({ ...book, strategy }));
  // Today's hedge needs decays over one window only, and those need one more before them.
  const skipped = isToday ? Math.max(0, zeros.length - 2 * Math.max(flags.window, 250)) : 0;
  const decays = await decaysOf(model, zeros.slice(skipped), flags);
  return inputs.map((input, t) => ({ ...input, decay: decays[t - skipped] }));
}

const money = (value: number) => (Math.round(value) + 0).toLocaleString("en-US");

function printStatement({
  date,
  strategy,
  positions,
  trades,
  risk,
  keyTenors,
  extrapolation,
  gross,
  cost,
}: Statement): void {
  const both = (label: string, cell: (side: typeof risk.before) => string) => [
    label,
    cell(risk.before),
    cell(risk.after),
  ];
  const keyRates = keyTenors.map((tenor, k) =>
    both(`key-rate duration ${tenorLabel(tenor)}`, (side) => fixed(side.keyRateDurations[k], 2)),
  );
  const scenarios = [
    ["up400", "+400 bp"],
    ["down400", "-400 bp"],
    ["steepening", "steepening"],
    ["flattening", "flattening"],
  ] as const;
  printSections([
    {
      title: `Positions at the close of ${date}, by ${strategy}`,
      headings: ["instrument", "weight", "value", "face", "lots", "trade (face)"],
      rows: positions.map(({ instrument, weight, value, face, lots, quoted }) => {
        const trade = trades.find((one) => one.instrument === instrument)?.face ?? 0;
        return [
          instrument + (quoted ? "" : " (no quote)"),
          fixed(weight, 4),
          money(value),
          money(face),
          fixed(lots, 0),
          money(trade),
        ];
      }),
    },
    {
      title: "Risk",
      headings: ["", "unhedged", "hedged"],
      rows: [
        both("present value", (side) => money(side.presentValue)),
        both("daily volatility, %", (side) => fixed(side.volatility, 3)),
        both("change at +1 bp (DV01)", (side) => money(side.dv01)),
        ...scenarios.map(([name, label]) => both(`change at ${label}`, (side) => money(side.scenarios[name]))),
        ...["level", "slope", "curvature"].map((name, k) =>
          both(`${name} duration`, (side) => fixed(side.factorDurations[k], 2)),
        ),
        ...keyRates.filter(([, before, after]) => Number(before) !== 0 || Number(after) !== 0),
      ],
    },
  ]);
  print(`Gross position ${fixed(gross, 2)} times the book. Cost of the trades ${money(cost)}.`);
  const { share, beyond, rule } = extrapolation;
  if (share > 0) {
    print(`${fixed(100 * share, 1)}% of the value lies past ${tenorLabel(beyond)} and rests on the ${rule} rule.`);
  }
}

export async function hedge(files: readonly string[], flags: BookFlags): Promise<void> {
  const book = await bookOf(flags);
  const statement = hedgeToday(
    book,
    await inputsOf(files, flags, book, [book.strategy], true),
    book.holdings,
    Math.max(flags.window, 250),
  );
  if (flags.json) printJson(statement);
  else printStatement(statement);
}

export async function runBacktest(files: readonly string[], flags: BookFlags): Promise<void> {
  const book = await bookOf(flags);
  const fits = (name: StrategyName) =>
    book.instruments.some(({ type }) => type === "di1") || STRATEGIES[name].leastInstruments <= book.instruments.length;
  const strategies = flags.strategies?.map(strategyNamed) ?? STRATEGY_NAMES.filter(fits);
  const result = backtest(book, await inputsOf(files, flags, book, strategies, false), {
    strategies,
    window: flags.window,
  });
  const hopeless = result.strategies.find(
    ({ name, daysNotApplied }) => flags.strategies?.includes(name) && daysNotApplied >= result.days,
  );
  if (hopeless) throw new InputError(hopeless.fault!);
  const caveats = flags.params ? ["The parameters are fixed, so any day that they were fitted on is in sample."] : [];
  if (flags.report) {
    await writeText(
      flags.report,
      backtestPage(`Hedging ${basename(flags.liability)} on ${files.map((path) => basename(path)).join(", ")}`, result),
    );
  }
  if (flags.json) {
    return printJson({
      ...result,
      dates: undefined,
      strategies: result.strategies.map(({ errors, ...row }) => row),
      notes: [...backtestVerdict(result), ...caveats],
    });
  }
  printSections(backtestSections(result));
  print([...backtestVerdict(result), ...caveats].join("\n"));
}
