// How a book's risk is measured, and its limits.
import * as z from "zod";
import { scenarioSchema } from "./scenarios.ts";
import type { RiskMeasure } from "./value-at-risk.ts";

export const limitsSchema = z
  .strictObject({
    valueAtRisk: z.number().positive().describe("In money."),
    dv01: z.number().positive().describe("In money, of either sign."),
    minHedgeRatio: z.number().min(-10).max(10).describe("0.8 is 80%."),
    maxHedgeRatio: z.number().min(-10).max(10),
  })
  .partial();
export type Limits = z.infer<typeof limitsSchema>;

/** None has a default here, so that a book which states none keeps its stored digest. */
export const riskKeys = {
  level: z.number().min(0.8).max(0.999).optional().describe("Of the value at risk. Default: 0.99."),
  horizon: z.number().int().min(1).max(260).optional().describe("Of the value at risk, in observations. Default: 1."),
  scenarios: z.array(scenarioSchema).max(20).optional().describe("Beside the four standard ones."),
  limits: limitsSchema.optional().describe("What is held raises an alert while it passes one."),
};

export function riskMeasureOf({ level = 0.99, horizon = 1 }: Partial<RiskMeasure>): RiskMeasure {
  return { level, horizon };
}
