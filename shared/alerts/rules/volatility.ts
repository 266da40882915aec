import * as z from "zod";
import type { BasisPoints } from "../../rates/curves/units.ts";
import { rounded } from "../finding.ts";
import { recalibrate } from "../market/calibration.ts";
import { describeMove } from "../market/describe.ts";
import { observationsPerYear } from "../market/moves.ts";
import { defineRule } from "../rule.ts";

const DEFAULT_PER_YEAR = 0.5;
const DEFAULT_MINIMUM_VOLATILITY: BasisPoints = 3;
/** On daily government curves, volatility reaches this multiple of normal about once in two years. */
const USUAL_MULTIPLE = 1.5;
/** An episode ends when only this much of the threshold's excess over normal is left. */
const LEFT_AT_END = 1 / 3;
const CALIBRATION_STEP = 0.02;
/** Before this, there is no telling what is normal. */
const LEAST_OBSERVATIONS = 60;

/** A figure in bp would differ from the model's, which is the one that users see elsewhere. */
const timesNormal = (multiple: number): string => `${multiple.toFixed(1)} times its normal level`;

/** A condition: the volatility of the last weeks is well above that of the last years. */
export const volatility = defineRule({
  settings: z
    .strictObject({
      perYear: z.number().min(0.05).max(4).describe("Episodes a year, at most. Default: 0.5 for a daily curve."),
      threshold: z.number().gt(1).describe("A fixed multiple of normal volatility, in place of perYear."),
      minimumVolatility: z.number().min(0).describe("Less is of no interest, in bp an observation. Default: 3."),
    })
    .partial(),

  onDay(
    { date, move },
    { memory: calibration = 1, isOpen }: { memory: number | undefined; isOpen: boolean },
    settings,
  ) {
    if (!move || move.observations <= LEAST_OBSERVATIONS) return { memory: calibration };
    const perYear = settings.perYear ?? Math.min(DEFAULT_PER_YEAR, observationsPerYear(move) / 100);
    const startingThreshold =
      1 + (USUAL_MULTIPLE - 1) * Math.cbrt(DEFAULT_PER_YEAR / (settings.perYear ?? DEFAULT_PER_YEAR));
    const threshold = settings.threshold ?? calibration * startingThreshold;
    const multiple = move.current / move.normal;
    const isOfInterest = move.current >= (settings.minimumVolatility ?? DEFAULT_MINIMUM_VOLATILITY);
    // The day's own move must be what lifts it, and not a tenor that joins or leaves the average.
    const fired = !isOpen && multiple > threshold && isOfInterest && move.size > move.current;
    const memory = settings.threshold
      ? calibration
      : recalibrate(calibration, { fired, perYear, years: move.years, step: CALIBRATION_STEP });

    if (isOpen && multiple < 1 + LEFT_AT_END * (threshold - 1)) {
      return { memory, end: `Volatility is back at ${timesNormal(multiple)}.` };
    }
    if (!fired) return { memory };
    const { text, details } = describeMove(move);
    return {
      memory,
      raise: {
        date,
        subject: "",
        lasting: true,
        severity: "warning",
        text: `Volatility has risen to ${timesNormal(multiple)}. ${text}`,
        details: { ...details, value: rounded(multiple), limit: rounded(threshold) },
      },
    };
  },
});
