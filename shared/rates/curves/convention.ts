import { z } from "zod";
import { COMPOUNDINGS, INTERPOLATIONS } from "./choices.ts";

export type Compounding = (typeof COMPOUNDINGS)[number];

const couponFields = {
  frequency: z.number().int().min(1).max(12).describe("Coupons a year."),
  interpolation: z
    .enum(INTERPOLATIONS)
    .default("flat-forward")
    .describe("`cubic` first interpolates the par rates to every coupon date (Quaedvlieg and Schotman 2016)."),
};

export const conventionSchema = z.discriminatedUnion("quote", [
  z.object({ quote: z.literal("zero"), compounding: z.enum(COMPOUNDINGS).default("continuous") }),
  z.object({ quote: z.literal("par"), ...couponFields }),
  z.object({ quote: z.literal("swap"), ...couponFields }),
  z.object({ quote: z.literal("discount") }),
]);

/**
 * What a curve's numbers mean. Rates are in percent; discount factors are plain fractions.
 *
 * - `zero`: zero rates, with their `compounding`.
 * - `par` and `swap`: par yields or par swap rates, with `frequency` coupons a year. `interpolation` says how the
 *   bootstrap fills the gaps between the quotes.
 * - `discount`: discount factors.
 *
 * @example
 * const treasury: Convention = { quote: "par", frequency: 2, interpolation: "flat-forward" };
 * const ecb: Convention = { quote: "zero", compounding: "continuous" };
 */
export type Convention = z.infer<typeof conventionSchema>;

export const CONTINUOUS_ZERO: Convention = { quote: "zero", compounding: "continuous" };

/** Equal conventions have equal descriptions. */
export function describeConvention(convention: Convention): string {
  if (convention.quote === "discount") return "discount factors";
  if (convention.quote === "zero") return `zero rates, ${convention.compounding} compounding`;
  const kind = convention.quote === "par" ? "par yields" : "par swap rates";
  const paid = convention.frequency === 1 ? "1 coupon" : `${convention.frequency} coupons`;
  const interpolated = convention.interpolation === "cubic" ? ", interpolated cubically" : "";
  return `${kind}, ${paid} a year${interpolated}`;
}
