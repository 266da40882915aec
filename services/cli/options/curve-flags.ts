import { type Command, Option } from "commander";
import { DUPLICATES, QUOTES, TENOR_UNITS, TRANSFORMS, UNITS } from "../../../shared/loaders/choices.ts";
import type { ReadOptions } from "../../../shared/loaders/options.ts";
import type { RegressorOptions } from "../../../shared/loaders/regressors.ts";
import type { Selection } from "../../../shared/loaders/selection.ts";
import { COMPOUNDINGS, INTERPOLATIONS } from "../../../shared/rates/curves/choices.ts";
import { choice } from "./flags.ts";
import { eachValue, isoDate, tenorList, wholeNumberIn } from "./parsers.ts";

export interface CurveFlags extends ReadOptions, Selection, Omit<RegressorOptions, "dateFormat"> {
  readonly guards: boolean;
  readonly regressors?: readonly string[];
}

/** They hold no values, so a dozen commands share them. */
const CURVE_OPTIONS = [
  choice("--quote <kind>", "what the numbers are; by default what the file says, else zero", QUOTES),
  choice("--compounding <rule>", "of zero rates; by default what the file says, else continuous", COMPOUNDINGS),
  new Option("--frequency <n>", "coupons a year of par bonds or swaps").argParser(wholeNumberIn(1, 12)),
  choice("--interpolation <rule>", "between the quotes; monotone-convex gives smooth forwards", INTERPOLATIONS),
  choice("--unit <unit>", "of the rates in the file", UNITS),
  new Option("--date-format <format>", "the order of a date's parts, as DD/MM/YYYY or mdy"),
  choice("--tenor-unit <unit>", "what tenors that are bare numbers count", TENOR_UNITS),
  new Option("--sheet <name>", "the workbook's sheet, by name or number"),
  new Option("--select <text>", "which of several curves in the file; 1+3 joins two"),
  new Option("--columns <list>", 'what columns hold, by heading or number, as "Obs=date,Price=10Y"'),
  new Option("--date <date>", "of a table that has no dates").argParser(isoDate),
  new Option("--timezone <zone>", "the market's, for time stamps in UTC, as Asia/Tokyo"),
  choice("--duplicates <which>", "of two quotes for one day and tenor counts", DUPLICATES),
  new Option("--tenors <list>", "use only these, as 3M,6M,1Y").argParser(tenorList),
  new Option("--from <date>", "the first day, inclusive").argParser(isoDate),
  new Option("--to <date>", "the last day, inclusive").argParser(isoDate),
  choice("--every <period>", "keep the last observation of each", ["week", "month"]),
  new Option("--no-guards", "use every quote as it stands, even one that looks like a bad tick"),
  new Option("--regressors <file>", "a dated table for kf-garchx; may be repeated").argParser(eachValue),
  new Option("--regressor-lag <days>", "from a regressor's date to its publication").argParser(wholeNumberIn(0, 3650)),
  choice("--regressor-transform <rule>", "as in Lips (2012)", TRANSFORMS),
].map((option) => option.helpGroup("Reading curves:"));

/** The options of every command that reads curves. */
export function withCurveFlags(command: Command): Command {
  for (const option of CURVE_OPTIONS) command.addOption(option);
  return command;
}
