// The book that the flags of `hedge`, `backtest` and `risk` describe.
import type { z } from "zod";
import { type HedgedBook, hedgedBookSchema } from "../../../../shared/rates/hedging/policy.ts";
import { STRATEGY_NAMES, type StrategyName } from "../../../../shared/rates/hedging/strategies.ts";
import type { ScenarioSpec } from "../../../../shared/rates/risk/scenarios.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { isFile, loadBook } from "../../input/load-book.ts";
import { knownName } from "../../input/names.ts";
import type { ModelFlags } from "../../options/fit-flags.ts";
import { type MandateFlags, mandateFrom } from "./mandate-flags.ts";

/** These flags are keys of the book, under the same names. */
type BookKey =
  "amount" | "side" | "start" | "growth" | "costBp" | "maxGross" | "longOnly" | "lastLiquidPoint" | "estimateOn";

export interface BookFlags extends ModelFlags, MandateFlags, Partial<Pick<HedgedBook, BookKey>> {
  readonly liability?: string[];
  readonly liabilityColumn?: string;
  readonly liabilityColumns?: string;
  readonly liabilityRows?: string;
  readonly liabilitySheet?: string;
  readonly liabilityUnit?: number;
  readonly bookDateFormat?: string;
  readonly instruments?: string[];
  readonly scenarios?: readonly ScenarioSpec[];
  readonly window: number;
  readonly lot?: number;
  readonly costPerLot?: number;
  readonly extrapolation?: HedgedBook["extrapolation"]["rule"];
  readonly extrapolateFrom?: HedgedBook["extrapolation"]["from"];
  readonly ultimateForward?: number;
  readonly alpha?: number;
  readonly decay?: number;
  readonly holdings?: string;
  readonly holdingsColumns?: string;
  readonly holdingsSheet?: string;
  readonly strategy?: string;
  readonly rebalance?: string;
}

export const strategyNamed = (name: string): StrategyName => knownName("strategy", name, STRATEGY_NAMES);

export async function bookFromFlags(flags: BookFlags): Promise<HedgedBook> {
  checkHoldingsFlags(flags);
  const drift = Number(flags.rebalance);
  const result = hedgedBookSchema.strip().safeParse({
    ...flags,
    ...liabilitiesFrom(flags),
    ...mandateFrom(flags),
    id: "book",
    dateFormat: flags.bookDateFormat ?? flags.dateFormat,
    strategy: flags.strategy && strategyNamed(flags.strategy),
    rebalance: drift > 0 ? { drift } : flags.rebalance,
    extrapolation: extrapolationFrom(flags),
  });
  if (!result.success) throw new InputError(describeFlagIssue(firstOf(result.error.issues), flags));

  const instruments = result.data.instruments.map((spec) => {
    const { lot, ...costs } = lotTerms(flags);
    // A future's lot is its contract.
    return spec.type === "future" || lot === undefined ? { ...spec, ...costs } : { ...spec, ...costs, lot };
  });
  return loadBook({ ...result.data, instruments }, process.cwd());
}

function liabilitiesFrom({ liability = [], ...flags }: BookFlags) {
  const options = {
    column: flags.liabilityColumn,
    columns: flags.liabilityColumns,
    rows: flags.liabilityRows,
    sheet: flags.liabilitySheet,
    unit: flags.liabilityUnit,
  };
  const [given] = Object.entries(options).find(([, option]) => option !== undefined) ?? [];
  if (liability.length <= 1 && !given) return { liability: liability[0] };
  const liabilities = liability.map((file) => (isFile(file, process.cwd()) ? { file, ...options } : file));
  if (given && liabilities.every((entry) => typeof entry === "string")) {
    throw new InputError(`--liability-${given} is for a file of cash flows. Name one with --liability.`);
  }
  return { liability: undefined, liabilities };
}

function checkHoldingsFlags({ holdings, holdingsColumns, holdingsSheet }: BookFlags): void {
  if (holdings !== undefined || (holdingsColumns ?? holdingsSheet) === undefined) return;
  const flag = holdingsColumns === undefined ? "--holdings-sheet" : "--holdings-columns";
  throw new InputError(`${flag} is for a file of holdings. Name one with --holdings.`);
}

/** In Solvency II, the last liquid point is where Smith-Wilson starts. */
function extrapolationFrom({
  extrapolation: rule,
  extrapolateFrom,
  lastLiquidPoint,
  ultimateForward,
  alpha,
}: BookFlags) {
  const usualStart = rule === "smith-wilson" && lastLiquidPoint !== undefined ? "last-liquid-point" : "last-quote";
  return { rule, from: extrapolateFrom ?? usualStart, ultimateForward, alpha };
}

/** What the flags say of every instrument. */
function lotTerms({ lot, costPerLot }: BookFlags) {
  const terms: { lot?: number; costPerLot?: number } = {};
  if (lot) terms.lot = lot;
  if (costPerLot) terms.costPerLot = costPerLot;
  return terms;
}

function describeFlagIssue({ path, message }: z.core.$ZodIssue, flags: BookFlags): string {
  const [key, index] = path;
  if (key === "instruments") {
    return `--instruments: "${flags.instruments?.[Number(index)]}" is none. Write them like 10Y, bond:10Y, swap:10Y, future:ZN, future:7Y, bonds:FILE, holdings or di1.`;
  }
  if (key === "rebalance") return "--rebalance takes daily, weekly, monthly, or a drift such as 0.1.";
  return `${path.join(".")}: ${message}.`;
}
