// One point of a day's curve: by tenor or by date, as each kind of rate, in any compounding.

import { bandWidth } from "../../math/distributions.ts";
import { InputError } from "../../util/errors.ts";
import { LONGEST_TENOR } from "../curves/check.ts";
import type { CURVE_KINDS } from "../curves/choices.ts";
import { fromContinuous } from "../curves/compounding.ts";
import { type Compounding, couponFrequencyOf } from "../curves/convention.ts";
import type { Maturity } from "../curves/maturity.ts";
import type { Percent, Years } from "../curves/units.ts";
import { type IsoDate, yearsBetween } from "../dates/dates.ts";
import { passesThroughQuotes, type ReadableDay } from "../models/quoted-day.ts";
import type { TermStructure } from "../pricing/discount-curve.ts";
import { parRateOn } from "../pricing/quote-space.ts";
import type { DayCurve, Source } from "./day-curve.ts";
import { factorCurve } from "./factor-curve.ts";
import { type CurveShape, quotedCurve } from "./quoted-curve.ts";

/** How a curve is read: as zero rates, par rates, forward rates, or discount factors. */
export type CurveKind = (typeof CURVE_KINDS)[number];

/** The terms in which rates are given. */
export interface RateTerms {
  /** Of the zero and forward rates. Default: `continuous`. */
  readonly compounding?: Compounding | undefined;
  /** The coupons a year of the par rates. Default: those of the quotes, or else 2. */
  readonly frequency?: number | undefined;
  /** In years: the forward rate is for a loan this long that starts at the point. Default: 0, the instantaneous rate. */
  readonly forwardPeriod?: Years | undefined;
}

/** One point of a curve, as every kind of rate. */
export interface Point {
  /** From the curve's day. To a date, it is the days over 365.25. */
  readonly years: Years;
  /** The date that was asked for, or null for a tenor. */
  readonly date: IsoDate | null;
  readonly zero: Percent;
  readonly par: Percent;
  readonly forward: Percent;
  /** Today's value of 1 paid then. */
  readonly discount: number;
  readonly source: Source;
}

export interface Band {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

const USUAL_FREQUENCY = 2;

function dayCurveOf(day: ReadableDay, shape: CurveShape): DayCurve {
  if (passesThroughQuotes(day)) return quotedCurve(day, shape);
  const { interpolation, extrapolation } = shape;
  if (interpolation === undefined && extrapolation === undefined) return factorCurve(day);
  throw new InputError(
    "This model's curve has its own shape. Leave out the interpolation and extrapolation, or use gas-curve.",
  );
}

/** A filtered day, ready to be read. */
export class CurveReader {
  /** With their defaults. */
  readonly terms: { readonly compounding: Compounding; readonly frequency: number; readonly forwardPeriod: Years };
  readonly #date: IsoDate;
  readonly #curve: DayCurve;

  constructor(day: ReadableDay, options: CurveShape & RateTerms = {}) {
    const { compounding = "continuous", forwardPeriod = 0 } = options;
    const frequency = options.frequency ?? couponFrequencyOf(options.convention) ?? USUAL_FREQUENCY;
    if (!(Number.isInteger(frequency) && frequency >= 1 && frequency <= 12)) {
      throw new InputError(`A par rate has from 1 to 12 coupons a year, and not ${frequency}.`);
    }
    this.terms = { compounding, frequency, forwardPeriod: checkedTenor(forwardPeriod) };
    this.#date = day.date;
    this.#curve = dayCurveOf(day, options);
  }

  /** Throws an InputError for a tenor out of range, or a date before the curve's. */
  pointAt(maturity: Maturity): Point {
    const years = this.#yearsTo(maturity);
    const read = (kind: CurveKind) => this.#read(this.#curve.rates, kind, years);
    return {
      years,
      date: typeof maturity === "string" ? maturity : null,
      zero: read("zero"),
      par: read("par"),
      forward: read("forward"),
      discount: read("discount"),
      source: this.#curve.sourceOf(years),
    };
  }

  sourceOf(maturity: Maturity): Source {
    return this.#curve.sourceOf(this.#yearsTo(maturity));
  }

  /** The market's value lies within it with the probability `level`. */
  bandAt(maturity: Maturity, kind: CurveKind, level: number): Band {
    const years = this.#yearsTo(maturity);
    const read = (rates: TermStructure) => this.#read(rates, kind, years);
    const value = read(this.#curve.rates);
    const fromFactors = kind === "zero" ? this.#curve.zeroFactorDeviation(years) : this.#curve.factorDeviation(read);
    const deviation = Math.hypot(fromFactors, this.#shapeDeviation(kind, years));
    const halfWidth = bandWidth(level) * deviation;
    return { value, lower: value - halfWidth, upper: value + halfWidth };
  }

  #yearsTo(maturity: Maturity): Years {
    if (typeof maturity === "number") return checkedTenor(maturity);
    const years = yearsBetween(this.#date, maturity);
    if (years >= 0 && years <= LONGEST_TENOR) return years;
    throw new InputError(
      `The curve is of ${this.#date}, so it has no rate for ${maturity}. Give a date up to ${LONGEST_TENOR} years after that.`,
    );
  }

  #read(rates: TermStructure, kind: CurveKind, years: Years): number {
    const { compounding, frequency, forwardPeriod } = this.terms;
    switch (kind) {
      case "discount":
        return rates.discountFactor(years);
      case "zero":
        return fromContinuous(rates.zeroRate(years), years, compounding);
      case "par":
        return parRateOn(rates, years, frequency);
      case "forward":
        return fromContinuous(meanForward(rates, years, forwardPeriod), forwardPeriod, compounding);
    }
  }

  /** A par rate is taken to be as uncertain as the zero rate at its maturity. */
  #shapeDeviation(kind: CurveKind, years: Years): number {
    const { rates, zeroDeviation, forwardDeviation } = this.#curve;
    if (kind === "discount") return (rates.discountFactor(years) * years * zeroDeviation(years)) / 100;
    if (kind !== "forward") return zeroDeviation(years);

    const { forwardPeriod } = this.terms;
    const instantaneous = forwardDeviation(years + forwardPeriod / 2);
    if (forwardPeriod === 0) return instantaneous;
    const end = years + forwardPeriod;
    const fromEnds = Math.hypot(years * zeroDeviation(years), end * zeroDeviation(end)) / forwardPeriod;
    return Math.min(instantaneous, fromEnds);
  }
}

function checkedTenor(tenor: Years): Years {
  if (typeof tenor === "number" && tenor >= 0 && tenor <= LONGEST_TENOR) return tenor;
  throw new InputError(`${tenor} is not a tenor. Give years, from 0 to ${LONGEST_TENOR}.`);
}

function meanForward(rates: TermStructure, start: Years, period: Years): Percent {
  if (period === 0) return rates.forwardRate(start);
  const end = start + period;
  return (end * rates.zeroRate(end) - start * rates.zeroRate(start)) / period;
}
