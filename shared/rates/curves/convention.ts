import type * as z from "zod";
import type { COMPOUNDINGS, FORWARD_SHAPES } from "./choices.ts";
import type { conventionSchema } from "./convention-schema.ts";

export type Compounding = (typeof COMPOUNDINGS)[number];

export type ForwardShape = (typeof FORWARD_SHAPES)[number];

/**
 * What a curve's numbers mean. Rates are in percent; discount factors are plain fractions.
 *
 * - `zero`: zero rates, with their `compounding`.
 * - `par` and `swap`: par yields or par swap rates, with `frequency` coupons a year. `interpolation` says how the
 *   bootstrap fills the gaps between the quotes.
 * - `discount`: discount factors.
 *
 * With any of them, `interpolation: "monotone-convex"` makes the forward rates continuous.
 *
 * @example
 * const treasury: Convention = { quote: "par", frequency: 2, interpolation: "flat-forward" };
 * const ecb: Convention = { quote: "zero", compounding: "continuous" };
 */
export type Convention = z.infer<typeof conventionSchema>;

export const CONTINUOUS_ZERO: Convention = { quote: "zero", compounding: "continuous" };

export const forwardShapeOf = (convention: Convention | null | undefined): ForwardShape =>
  convention?.interpolation === "monotone-convex" ? "monotone-convex" : "flat-forward";

/** Coupons a year, where the quotes have any. */
export const couponFrequencyOf = (convention: Convention | null | undefined): number | undefined =>
  convention && "frequency" in convention ? convention.frequency : undefined;

const INTERPOLATION_WORDS = {
  "flat-forward": "",
  cubic: ", interpolated cubically",
  "monotone-convex": ", with monotone convex forwards",
};

function describeQuotes(convention: Convention): string {
  if (convention.quote === "discount") return "discount factors";
  if (convention.quote === "zero" && convention.compounding === "bank-discount") return "bank discount rates";
  if (convention.quote === "zero") return `zero rates, ${convention.compounding} compounding`;
  const kind = convention.quote === "par" ? "par yields" : "par swap rates";
  const paid = convention.frequency === 1 ? "1 coupon" : `${convention.frequency} coupons`;
  return `${kind}, ${paid} a year`;
}

/** Equal conventions have equal descriptions. */
export function describeConvention(convention: Convention): string {
  return describeQuotes(convention) + INTERPOLATION_WORDS[convention.interpolation ?? "flat-forward"];
}
