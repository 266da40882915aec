import * as z from "zod";
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { parseMaturity } from "../rates/curves/maturity.ts";
import { servedDay } from "../rates/estimation/served-days.ts";
import { GAS_CURVE_ID } from "../rates/models/families/gas-curve/id.ts";
import { lastFilteredDay } from "../rates/models/filter.ts";
import type { ParameterSet } from "../rates/models/types.ts";
import { type CurveQuestion, curveQuestionSchema } from "../rates/reading/curve-question.ts";
import { type CurveReport, curveReport } from "../rates/reading/curve-report.ts";
import { lastOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { checkedDays } from "./checked-days.ts";
import { parsedOptions } from "./options.ts";

/** Where to read the curve, and in which terms. */
export interface CurveOptions extends CurveQuestion {
  /** Tenors such as `"15Y"` or `15`, and dates such as `"2030-06-30"`. Default: the quoted and filled tenors. */
  readonly at?: readonly (string | number)[] | undefined;
  /** Another model's curve, as `fit` returns it. Default: `gas-curve`, as the pipeline would have it. */
  readonly parameters?: ParameterSet | undefined;
}

const optionsSchema = curveQuestionSchema
  .extend({
    at: z
      .array(
        z.union([z.string(), z.number()], {
          error: 'expected a tenor such as "15Y" or 15, or a date such as "2030-06-30"',
        }),
      )
      .optional(),
  })
  .strict();

/**
 * The curve of the last of these days: the one that the commands, the API and the hedger use. Each quote stands as it
 * is, and one that is missing is filled from how the others moved.
 *
 * @param days - Oldest first, as `bootstrap` returns them. One day is enough.
 * @param options - The tenors or dates, the compounding, and how the curve runs between and beyond the quotes.
 * @returns Zero, par and forward rates and a discount factor at each point, with what it rests on.
 * @throws {InputError} If there is no day, the days are out of order or hold what is no number, an option is invalid,
 * or a date lies before the curve's.
 *
 * @example
 * const { points } = curve(days, { at: ["15Y", "2030-06-30"], compounding: "annual" });
 */
export function curve(days: readonly ZeroCurve[], options: CurveOptions = {}): CurveReport {
  const { parameters, ...rest } = options ?? {};
  const history = checkedDays(days);
  if (history.length === 0) throw new InputError("A curve needs a day with some rates.");
  const { at, ...question } = parsedOptions(optionsSchema, rest);
  const day = parameters ? lastFilteredDay(parameters, history) : servedDay(history);
  const source = {
    model: parameters?.model ?? GAS_CURVE_ID,
    day,
    convention: lastOf(history).quotedAs ?? null,
    history,
  };
  return curveReport(source, question, at?.map(parseMaturity));
}
