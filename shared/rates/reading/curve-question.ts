// How a caller asks for a curve: the terms of its rates, and its shape between and beyond the quotes.

import * as z from "zod";
import { InputError } from "../../util/errors.ts";
import { COMPOUNDINGS, CURVE_EXTRAPOLATIONS, FORWARD_SHAPES } from "../curves/choices.ts";
import { type Convention, type ForwardShape, forwardShapeOf } from "../curves/convention.ts";
import { tenorSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { ReadableDay } from "../models/quoted-day.ts";
import { DEFAULT_EXTRAPOLATION, type Extrapolation } from "../pricing/extrapolation.ts";
import { CurveReader, type RateTerms } from "./points.ts";

export interface CurveQuestion extends RateTerms {
  /** Between the quotes. Default: as they were read, which is `flat-forward` unless they say otherwise. */
  readonly interpolation?: ForwardShape | undefined;
  /** Past the last quote. Default: `flat-forward`, where the last forward rate goes on. */
  readonly extrapolation?: (typeof CURVE_EXTRAPOLATIONS)[number] | undefined;
  /** In years. The extrapolation starts at the last quote up to here, and longer ones are ignored. */
  readonly lastLiquidPoint?: Years | undefined;
  /** For `smith-wilson`: the forward rate in the limit, in percent with annual compounding. Default: 3.3. */
  readonly ultimateForward?: Percent | undefined;
  /** For `smith-wilson`: the speed of convergence. Default: 0.1. */
  readonly alpha?: number | undefined;
}

/** Numbers may come as text, as in a URL. */
export const curveQuestionSchema = z
  .object({
    compounding: z.enum(COMPOUNDINGS).describe("Of zero and forward rates. Default: continuous."),
    frequency: z.coerce
      .number()
      .int()
      .min(1)
      .max(12)
      .describe("Coupons a year of par rates. Default: the quotes', or 2."),
    forwardPeriod: tenorSchema.describe("A forward rate is for a loan this long, as 3M. Default: instantaneous."),
    interpolation: z.enum(FORWARD_SHAPES).describe("Between the quotes. Default: the curve's own."),
    extrapolation: z.enum(CURVE_EXTRAPOLATIONS).describe("Past the last quote. Default: flat-forward."),
    lastLiquidPoint: tenorSchema.describe("Longer quotes are ignored, and the extrapolation stands in for them."),
    ultimateForward: z.coerce.number().min(-5).max(50).describe("For smith-wilson, in percent. Default: 3.3."),
    alpha: z.coerce.number().min(0.01).max(2).describe("Smith-Wilson's speed of convergence. Default: 0.1."),
  })
  .partial();

function extrapolationOf(question: CurveQuestion, { tenors }: ReadableDay): Extrapolation | undefined {
  const { extrapolation: rule, lastLiquidPoint: lastTenor } = question;
  if (rule !== "smith-wilson" && (question.ultimateForward ?? question.alpha) !== undefined) {
    throw new InputError("An ultimate forward rate and an alpha are for smith-wilson. Choose that extrapolation.");
  }
  if (rule === undefined && lastTenor === undefined) return undefined;
  if (lastTenor !== undefined && !tenors.some((tenor) => tenor <= lastTenor)) {
    throw new InputError(
      `The curve has no quote up to the last liquid point of ${tenorLabel(lastTenor)}. Choose a longer one.`,
    );
  }
  const { ultimateForward = DEFAULT_EXTRAPOLATION.ultimateForward, alpha = DEFAULT_EXTRAPOLATION.alpha } = question;
  return { ...DEFAULT_EXTRAPOLATION, rule: rule ?? DEFAULT_EXTRAPOLATION.rule, lastTenor, ultimateForward, alpha };
}

/** `convention` is that of the day's quotes. */
export function readerFor(day: ReadableDay, convention: Convention | null, question: CurveQuestion): CurveReader {
  const { compounding, frequency, forwardPeriod } = question;
  const isOwnShape = question.interpolation === forwardShapeOf(convention);
  const interpolation = isOwnShape ? undefined : question.interpolation;
  const extrapolation = extrapolationOf(question, day);
  return new CurveReader(day, { compounding, frequency, forwardPeriod, convention, interpolation, extrapolation });
}
