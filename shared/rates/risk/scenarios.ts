// Shifts of the zero curve that a user names: their own, and the move between two dates.

import * as z from "zod";
import { InputError, messageOf } from "../../util/errors.ts";
import { keepTenors } from "../curves/curve.ts";
import { dateSchema, nameSchema } from "../curves/fields.ts";
import { interpolate } from "../curves/interpolation.ts";
import { parseTenor } from "../curves/tenor.ts";
import { toBasisPoints, toPercent, type Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { CurveLookup } from "../portfolio/securities.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import { type Discount, discountOf, type Leg, valueOfLegs } from "../pricing/legs.ts";
import { type Shift, STRESS_SHIFTS } from "./stress.ts";

const LARGEST_SHIFT = 5000;
const SHIFT_POINT = /^(?:([^:]+):)?\s*([-+]?\d+(?:\.\d+)?)\s*(?:bps?)?$/i;

/** `100` is parallel. `2Y:-25,10Y:50` is linear between those tenors, and flat beyond them. Both are in bp. */
export function parseShift(text: string | number): Shift {
  const parts = String(text).split(",");
  const points = parts.map((part) => {
    const [, tenor, size] = SHIFT_POINT.exec(part.trim()) ?? [];
    if (!(Math.abs(Number(size)) <= LARGEST_SHIFT) || (tenor === undefined && parts.length > 1)) {
      throw new InputError(
        `"${text}" is not a shift. Write it in bp, up to ${LARGEST_SHIFT}, like 100 or 2Y:-25,10Y:50.`,
      );
    }
    return { tenor: parseTenor(tenor ?? 0), size: Number(size) };
  });
  points.sort((a, b) => a.tenor - b.tenor);
  const shift = { tenors: points.map(({ tenor }) => tenor), rates: points.map(({ size }) => toPercent(size)) };
  return (tenor) => toBasisPoints(interpolate(shift, tenor));
}

export const shiftSchema = z
  .union([z.string().max(1000), z.number()])
  .superRefine((text, context) => {
    try {
      parseShift(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  })
  .describe("Of the zero rates, in bp: 100, or 2Y:-25,10Y:50.");

export const scenarioSchema = z.union([
  z.strictObject({ name: nameSchema.optional(), shift: shiftSchema }),
  z.strictObject({ name: nameSchema.optional(), from: dateSchema, to: dateSchema }),
]);
export type ScenarioSpec = z.infer<typeof scenarioSchema>;

/** Those whose curves it needs. */
export const scenarioDates = (spec: ScenarioSpec): IsoDate[] => ("from" in spec ? [spec.from, spec.to] : []);

export interface Scenario {
  readonly name: string;
  /** Null where there is no curve of one of its dates. */
  readonly shift: Shift | null;
}

export const STRESS_SCENARIOS: readonly Scenario[] = Object.entries(STRESS_SHIFTS).map(([name, shift]) => ({
  name,
  shift,
}));

export function scenarioOf(spec: ScenarioSpec, curveOn: CurveLookup): Scenario {
  if ("shift" in spec) return { name: spec.name ?? `shift ${spec.shift}`, shift: parseShift(spec.shift) };
  const from = curveOn(spec.from);
  const to = curveOn(spec.to);
  return { name: spec.name ?? `${spec.from} to ${spec.to}`, shift: from && to ? moveBetween(from, to) : null };
}

/** Where only one of the days quotes the long end, the move of the last common tenor goes on. */
function moveBetween(from: DiscountCurve, to: DiscountCurve): Shift {
  const endsAlike = from.lastQuotedTenor === to.lastQuotedTenor;
  const end = endsAlike ? Number.POSITIVE_INFINITY : Math.min(from.lastQuotedTenor, to.lastQuotedTenor);
  return (tenor) => toBasisPoints(to.zeroRate(Math.min(tenor, end)) - from.zeroRate(Math.min(tenor, end)));
}

/** A tenor that only one of the days quotes is no move. Null if they have none in common. */
export function moveOfCommonQuotes(from: DiscountCurve, to: DiscountCurve): Shift | null {
  const isCommon = (tenor: Years) => from.allRates.tenors.includes(tenor) && to.allRates.tenors.includes(tenor);
  if (!from.allRates.tenors.some(isCommon)) return null;
  const narrowed = ({ allRates, extrapolation }: DiscountCurve) =>
    new DiscountCurve(keepTenors(allRates, isCommon), extrapolation);
  return moveBetween(narrowed(from), narrowed(to));
}

/** The factor by which a shift changes a discount factor. */
export const shiftFactor = (shift: Shift, tenor: Years): number => Math.exp((-shift(tenor) * tenor) / 1e4);

export const shiftedDiscount =
  (curve: DiscountCurve, shift: Shift): Discount =>
  (tenor) =>
    curve.discountFactor(tenor) * shiftFactor(shift, tenor);

/** The change in value, if the curve shifted at once. */
export function changeUnder(shift: Shift, legs: readonly Leg[], curve: DiscountCurve): number {
  return valueOfLegs(legs, shiftedDiscount(curve, shift)) - valueOfLegs(legs, discountOf(curve));
}
