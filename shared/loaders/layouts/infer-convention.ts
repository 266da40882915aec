// What a file's numbers mean: the user's word first, then the file's, then the curve's first file, then a guess.

import { mean, median } from "../../math/statistics.ts";
import { CONTINUOUS_ZERO, type Convention, describeConvention } from "../../rates/curves/convention.ts";
import type { DatedRates } from "../../rates/curves/curve.ts";
import { InputError } from "../../util/errors.ts";
import type { Unit } from "../choices.ts";
import { sampleOf } from "../formats/grid.ts";
import type { Reading, ReadOptions } from "../options.ts";
import type { Profile } from "./profiles.ts";

export interface Evidence {
  readonly name: string;
  readonly profile: Profile | undefined;
  /** The headings, and the first rates as they were written. */
  readonly text: string;
  /** In date order, as written. */
  readonly days: readonly DatedRates[];
}

const isFine = (value: number) => Math.abs(value * 1000 - Math.round(value * 1000)) > 1e-6;

/** They start near 1 and fall with the tenor, by far more than a curve's rates would near 1%. */
function looksLikeDiscountFactors(days: readonly DatedRates[]): boolean {
  return sampleOf(days, 50).every(({ tenors, rates }) => {
    const implied = rates.map((factor, i) => -Math.log(factor) / (tenors[i]! || 1));
    const falls = rates.every((factor, i) => i === 0 || factor < rates[i - 1]!);
    return (
      rates.length > 2 &&
      falls &&
      rates.some(isFine) &&
      rates[0]! <= 1 &&
      Math.max(...implied) < 0.3 &&
      implied[0]! < 4 * implied.at(-1)!
    );
  });
}

export function conventionOf({ name, profile, days }: Evidence, options: ReadOptions, pinned: Reading | undefined) {
  const isZero = options.compounding && !options.quote;
  const guess: Convention = looksLikeDiscountFactors(days) ? { quote: "discount" } : CONTINUOUS_ZERO;
  const quote = options.quote ?? (isZero ? "zero" : (profile?.convention ?? pinned?.convention ?? guess).quote);
  const base = [pinned?.convention, profile?.convention].find((known) => known?.quote === quote) as
    | Partial<ReadOptions>
    | undefined;
  const misplaced =
    (quote !== "zero" && options.compounding && "--compounding") ||
    (!["par", "swap"].includes(quote) &&
      ((options.frequency && "--frequency") || (options.interpolation && "--interpolation")));
  if (misplaced && (options.quote || misplaced !== "--compounding")) {
    throw new InputError(
      `${name}: ${misplaced} does not apply to ${quote} quotes. Zero rates take --compounding; par and swap rates take --frequency.`,
    );
  }
  const compounding = options.compounding ?? base?.compounding ?? "continuous";
  const frequency = options.frequency ?? base?.frequency ?? (quote === "swap" ? 1 : 2);
  const interpolation = options.interpolation ?? base?.interpolation ?? "flat-forward";
  const convention: Convention =
    quote === "zero" ? { quote, compounding } : quote === "discount" ? { quote } : { quote, frequency, interpolation };

  const described = describeConvention(convention);
  if (options.quote || isZero) return { convention, note: `The numbers are ${described}, as asked.` };
  if (profile) return { convention, note: `The numbers are ${described} (recognised: ${profile.name}).` };
  if (pinned) return { convention, note: `The numbers are taken as ${described}, like the curve's first file.` };
  return {
    convention,
    note: `The file does not say what its numbers are, so they are taken as ${described}. If not, give --quote par or swap.`,
  };
}

function unitNamedIn(text: string): Unit | undefined {
  if (/basis.?points?|(?<![a-z])bps?(?![a-z])/i.test(text)) return "bp";
  if (/%|per.?cent|pro[zc]ent|pourcent|\bpct\b/i.test(text)) return "percent";
  return /\bin decimals?\b|\(decimals?\)/i.test(text) ? "decimal" : undefined;
}

/** Small numbers are decimals, or percent from years of rates near zero. Their digits and daily moves tell which. */
function guessUnit({ name, days }: Evidence): Unit {
  const values = sampleOf(days, 400).flatMap(({ rates }) => sampleOf(rates, 40));
  const sizes = values.map(Math.abs);
  const largest = Math.max(...sizes);
  const moves = sampleOf([...days.keys()].slice(1), 400)
    .map((t) => Math.abs(days[t]!.rates.at(-1)! - days[t - 1]!.rates.at(-1)!))
    .filter(Boolean);
  const move = moves.length > 0 ? median(moves) : 0;
  const hasDigits = mean(values.map((value) => Number(isFine(value)))) > 0.3;
  const isOpen = (choices: string) =>
    new InputError(
      `${name}: rates such as ${values.find(Boolean)} could be ${choices}. Give --unit percent, decimal or bp.`,
    );

  if (median(sizes) > 110 || (largest > 25 && values.length > 3 && values.every(Number.isInteger))) return "bp";
  if (median(sizes) > 60) throw isOpen("percent or basis points, unless they are prices");
  if (largest >= 1 || largest === 0) return "percent";
  if (largest < 0.3 && hasDigits && move < 0.004) return "decimal";
  if (largest < 0.3 && !hasDigits && (Math.min(...values) <= 0.005 || move >= 0.005)) return "percent";
  if (largest < 0.3 || (hasDigits && move > 0 && move < 0.003 && Math.min(...values) > 0.04)) {
    throw isOpen("percent or decimals");
  }
  return "percent";
}

const UNIT_NAMES = { percent: "percent", decimal: "decimal fractions", bp: "basis points" };

export function unitOf(evidence: Evidence, options: ReadOptions, pinned: Reading | undefined) {
  // A sheet's cells that are formatted as percent hold fractions, whatever the heading says.
  const named = unitNamedIn(evidence.text);
  const isFraction =
    named === "percent" &&
    !/\d ?%/.test(evidence.text) &&
    /sheet "/.test(evidence.name) &&
    evidence.days.every(({ rates }) => rates.every((rate) => Math.abs(rate) < 0.2));
  const known = options.unit ?? evidence.profile?.unit ?? (isFraction ? undefined : named) ?? pinned?.unit;
  const unit = known ?? guessUnit(evidence);
  return {
    unit,
    note: known
      ? `Rates are in ${UNIT_NAMES[unit]}.`
      : `Rates are taken to be in ${UNIT_NAMES[unit]}, from their size. If not, give --unit.`,
  };
}

/** Moves the decimal point, so that 0.0425 gives exactly 4.25. */
export function inPercent(value: number, unit: Unit): number {
  return unit === "percent" ? value : Number((unit === "bp" ? value / 100 : value * 100).toPrecision(15));
}
