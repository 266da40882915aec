import { z } from "zod";
import { COMPOUNDINGS, INTERPOLATIONS } from "./choices.ts";
export type Compounding = (typeof COMPOUNDINGS)[number];

const coupons = {
  frequency: z.number().int().min(1).max(12).describe("Coupons a year."),
  interpolation: z
    .enum(INTERPOLATIONS)
    .default("flat-forward")
    .describe("`cubic` first interpolates the par rates to every coupon date (Quaedvlieg and Schotman 2016)."),
};

/** What a curve's numbers mean. Rates are percent; discount factors are plain fractions. */
export const conventionSchema = z.discriminatedUnion("quote", [
  z.object({ quote: z.literal("zero"), compounding: z.enum(COMPOUNDINGS).default("continuous") }),
  z.object({ quote: z.literal("par"), ...coupons }),
  z.object({ quote: z.literal("swap"), ...coupons }),
  z.object({ quote: z.literal("discount") }),
]);
export type Convention = z.infer<typeof conventionSchema>;

export const CONTINUOUS_ZERO: Convention = { quote: "zero", compounding: "continuous" };

/** Equal conventions have equal descriptions. */
export function describeConvention(convention: Convention): string {
  if (convention.quote === "discount") return "discount factors";
  if (convention.quote === "zero") return `zero rates, ${convention.compounding} compounding`;
  const kind = convention.quote === "par" ? "par yields" : "par swap rates";
  const paid = convention.frequency === 1 ? "1 coupon" : `${convention.frequency} coupons`;
  return `${kind}, ${paid} a year${convention.interpolation === "cubic" ? ", interpolated cubically" : ""}`;
}
