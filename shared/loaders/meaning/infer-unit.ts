// Whether rates are in percent, decimals or basis points. The user's options count first, then the file, the curve's
// first file, and a guess.

import { median } from "../../math/statistics.ts";
import type { DatedRates } from "../../rates/curves/curve.ts";
import type { Percent } from "../../rates/curves/units.ts";
import { zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Unit } from "../choices.ts";
import { sampleOf } from "../formats/grid.ts";
import type { Reading, ReadOptions } from "../options.ts";
import { type Evidence, hasOverThreeDecimals } from "./evidence.ts";

const UNIT_NAMES = { percent: "percent", decimal: "decimal fractions", bp: "basis points" };
const HIGHEST_PRICE = 180;
const SAMPLED_DAYS = 400;
const SAMPLED_TENORS = 40;

export function unitNamedIn(text: string): Unit | undefined {
  if (/basis.?points?|(?<![a-z])bps?(?![a-z])/i.test(text)) return "bp";
  if (/%|per.?cent|pro[zc]ent|pourcent|\bpct\b/i.test(text)) return "percent";
  if (/\b(?:in|as) decimals?\b|\(decimals?\)/i.test(text)) return "decimal";
  return undefined;
}

/** A workbook's cells that are formatted as percent hold fractions, whatever the heading says. */
function mayBeFormattedAsPercent({ name, days }: Evidence): boolean {
  const isSheet = /sheet "/.test(name);
  return isSheet && days.every(({ rates }) => rates.every((rate) => Math.abs(rate) < 0.2));
}

function unitStatedBy(evidence: Evidence): Unit | undefined {
  const named = unitNamedIn(evidence.text);
  return named === "percent" && mayBeFormattedAsPercent(evidence) ? undefined : named;
}

/** The median size of the longest rate's changes from day to day, or 0 if it never changes. */
function typicalMove(days: readonly DatedRates[]): number {
  const longestRates = days.flatMap(({ rates }) => rates.slice(-1));
  const moves = zip(longestRates.slice(0, -1), longestRates.slice(1)).map(([from, to]) => Math.abs(to - from));
  const nonZero = sampleOf(moves, SAMPLED_DAYS).filter((move) => move > 0);
  return nonZero.length > 0 ? median(nonZero) : 0;
}

/**
 * Numbers below 1 are decimals, or percent from years of rates near zero. Decimals have more digits and far smaller
 * daily moves. Undefined if those signs do not settle it.
 */
function unitOfSmallNumbers(values: readonly number[], largest: number, move: number): Unit | undefined {
  const hasManyDigits = values.filter(hasOverThreeDecimals).length / values.length > 0.3;
  const lowest = Math.min(...values);

  if (largest < 0.3) {
    if (hasManyDigits) return move < 0.004 ? "decimal" : undefined;
    return lowest <= 0.005 || move >= 0.005 ? "percent" : undefined;
  }
  // As decimals these would be rates of over 30%, which only a market with high inflation has.
  const couldBeDecimals = hasManyDigits && move > 0 && move < 0.003 && lowest > 0.04;
  return couldBeDecimals ? undefined : "percent";
}

const sampledRates = (days: readonly DatedRates[]) =>
  sampleOf(days, SAMPLED_DAYS).flatMap(({ rates }) => sampleOf(rates, SAMPLED_TENORS));

/** People divide a publisher's rates by 100 and keep its headings. Throws if the words or the numbers suggest so. */
function unitOfPublisher(evidence: Evidence, pinned: Reading | undefined): Unit | undefined {
  const { name, profile, days } = evidence;
  if (!profile?.unit || profile.unit === pinned?.unit) return profile?.unit;
  const values = sampledRates(days);
  const largest = Math.max(...values.map(Math.abs));
  const looksDecimal =
    largest < 1 &&
    values.some(hasOverThreeDecimals) &&
    unitOfSmallNumbers(values, largest, typicalMove(days)) !== "percent";
  const named = unitStatedBy(evidence);
  const isContradicted = profile.unit === "percent" && (named ? named !== "percent" : looksDecimal);
  if (!isContradicted) return profile.unit;
  throw new InputError(
    `${name}: the headings are those of ${profile.name}, whose rates are in percent, but rates such as ${values[0]} seem not to be. Give --unit percent, decimal or bp.`,
  );
}

/** Judges by the size of the numbers. Throws where two units are plausible. */
function guessUnit({ name, days }: Evidence): Unit {
  const values = sampledRates(days);
  const sizes = values.map(Math.abs);
  const typicalSize = median(sizes);
  const largest = Math.max(...sizes);
  const ambiguity = (choices: string) => {
    const example = values.find((value) => value !== 0);
    return new InputError(`${name}: rates such as ${example} could be ${choices}. Give --unit percent, decimal or bp.`);
  };

  const areLargeIntegers = largest > 25 && values.length > 3 && values.every(Number.isInteger);
  if (typicalSize > HIGHEST_PRICE || areLargeIntegers) return "bp";
  if (typicalSize > 60) throw ambiguity("percent or basis points, unless they are prices");
  if (largest >= 1 || largest === 0) return "percent";

  const unit = unitOfSmallNumbers(values, largest, typicalMove(days));
  if (!unit) throw ambiguity("percent or decimals");
  return unit;
}

/** The unit, and a note that tells the user whether it was guessed. */
export function inferUnit(
  evidence: Evidence,
  options: ReadOptions,
  pinned: Reading | undefined,
): { unit: Unit; note: string } {
  // A percent sign leaves no doubt, and a workbook may show one on what it stores as a fraction.
  const known = evidence.hasPercentSigns
    ? "percent"
    : (options.unit ?? unitOfPublisher(evidence, pinned) ?? unitStatedBy(evidence) ?? pinned?.unit);
  if (known) return { unit: known, note: `Rates are in ${UNIT_NAMES[known]}.` };
  const unit = guessUnit(evidence);
  return { unit, note: `Rates are taken to be in ${UNIT_NAMES[unit]}, from their size. If not, give --unit.` };
}

/** Rounds to 15 digits, so that 0.0425 gives exactly 4.25. */
export function inPercent(value: number, unit: Unit): Percent {
  if (unit === "percent") return value;
  const percent = unit === "bp" ? value / 100 : value * 100;
  return Number(percent.toPrecision(15));
}
