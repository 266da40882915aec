// What kind of quotes a table holds. The user's options count first, then the file, the curve's first file, and a guess.

import { type Convention, describeConvention } from "../../rates/curves/convention.ts";
import type { DatedRates } from "../../rates/curves/curve.ts";
import { firstOf, lastOf, zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { sampleOf } from "../formats/grid.ts";
import type { Reading, ReadOptions } from "../options.ts";
import { type Evidence, hasOverThreeDecimals } from "./evidence.ts";

type QuoteKind = Convention["quote"];

/** Discount factors start at 1 or below and fall with the tenor, in a way that implies plausible rates. */
function looksLikeDiscountFactors({ tenors, rates: values }: DatedRates): boolean {
  if (values.length <= 2 || firstOf(values) > 1 || !values.some(hasOverThreeDecimals)) return false;
  const alwaysFall = values.every((value, i) => i === 0 || value < values[i - 1]!);
  // An inverted curve of rates just under 1% also falls, but would imply huge rates at its short end.
  const impliedRates = zip(tenors, values).map(([tenor, factor]) => -Math.log(factor) / (tenor || 1));
  return alwaysFall && Math.max(...impliedRates) < 0.3 && firstOf(impliedRates) < 4 * lastOf(impliedRates);
}

function quoteKindOf({ profile, days }: Evidence, options: ReadOptions, pinned: Reading | undefined): QuoteKind {
  if (options.quote) return options.quote;
  if (options.compounding) return "zero";
  const known =
    (profile?.yieldsToFirstFile ? pinned?.convention : undefined) ?? profile?.convention ?? pinned?.convention;
  if (known) return known.quote;
  return sampleOf(days, 50).every(looksLikeDiscountFactors) ? "discount" : "zero";
}

/** The flag of an option that was given and does not apply to this kind of quote. */
function misplacedFlag(quote: QuoteKind, options: ReadOptions): string | undefined {
  if (quote !== "zero" && options.compounding) return "--compounding";
  if (quote === "par" || quote === "swap") return undefined;
  if (options.frequency) return "--frequency";
  if (options.interpolation === "cubic") return "--interpolation cubic";
  return undefined;
}

/** Takes each detail from the options, or else from `known`, or else the usual one. */
function withDetails(quote: QuoteKind, options: ReadOptions, known: ReadOptions = {}): Convention {
  const interpolation = options.interpolation ?? known.interpolation ?? "flat-forward";
  const smooth = interpolation === "monotone-convex" && { interpolation };
  if (quote === "discount") return { quote, ...smooth };
  if (quote === "zero") {
    return { quote, compounding: options.compounding ?? known.compounding ?? "continuous", ...smooth };
  }
  const usualFrequency = quote === "swap" ? 1 : 2;
  return { quote, frequency: options.frequency ?? known.frequency ?? usualFrequency, interpolation };
}

const YIELDS_TO_MATURITY = /\bytm\b|yield.to.maturity|constant.maturity|benchmark|bond.yield/i;

function noteOn(
  convention: Convention,
  { profile, text, name }: Evidence,
  options: ReadOptions,
  pinned: Reading | undefined,
) {
  const described = describeConvention(convention);
  if (options.quote || options.compounding) return `The numbers are ${described}, as asked.`;
  const followsFirstFile = pinned?.convention.quote === convention.quote;
  if (followsFirstFile) return `The numbers are taken as ${described}, like the curve's first file.`;
  if (profile?.assumes)
    return `A heading says zero rates, and they are taken as ${described}. If not, give --compounding.`;
  if (profile) return `The numbers are ${described} (recognised: ${profile.name}).`;

  const cure = YIELDS_TO_MATURITY.test(`${text} ${name}`)
    ? "They look like bonds' yields, which --quote par fits."
    : "If not, give --quote par, swap or discount, or --compounding.";
  return `The file does not say what its numbers are, so they are taken as ${described}. ${cure}`;
}

/** The convention, and a note that tells the user where it came from. */
export function inferConvention(
  evidence: Evidence,
  options: ReadOptions,
  pinned: Reading | undefined,
): { convention: Convention; note: string } {
  const quote = quoteKindOf(evidence, options, pinned);
  const flag = misplacedFlag(quote, options);
  if (flag) {
    throw new InputError(
      `${evidence.name}: ${flag} does not apply to ${quote} quotes. Zero rates take --compounding; par and swap rates take --frequency.`,
    );
  }

  const known = [pinned?.convention, evidence.profile?.convention].find((candidate) => candidate?.quote === quote);
  const convention = withDetails(quote, options, known);
  return { convention, note: noteOn(convention, evidence, options, pinned) };
}
