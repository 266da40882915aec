import * as z from "zod";
import { COMPOUNDINGS, INTERPOLATIONS } from "./choices.ts";

const smoothField = {
  interpolation: z.literal("monotone-convex").optional().describe("Default: forwards are flat between the quotes."),
};

const couponFields = {
  frequency: z.number().int().min(1).max(12).describe("Coupons a year."),
  interpolation: z
    .enum(INTERPOLATIONS)
    .default("flat-forward")
    .describe("`cubic` first interpolates the par rates to every coupon date (Quaedvlieg and Schotman 2016)."),
};

export const conventionSchema = z.discriminatedUnion("quote", [
  z.object({ quote: z.literal("zero"), compounding: z.enum(COMPOUNDINGS).default("continuous"), ...smoothField }),
  z.object({ quote: z.literal("par"), ...couponFields }),
  z.object({ quote: z.literal("swap"), ...couponFields }),
  z.object({ quote: z.literal("discount"), ...smoothField }),
]);
