// Curves at fixed tenors from what is not quoted at them: futures contracts, and Svensson parameters.

import { discountFactor, toZeroCurve } from "../rates/curves/bootstrap.ts";
import type { Convention } from "../rates/curves/convention.ts";
import type { Contract, DatedRates, QuotedCurve } from "../rates/curves/curve.ts";
import { interpolate } from "../rates/curves/interpolation.ts";
import { nelsonSiegel } from "../rates/curves/nelson-siegel.ts";
import type { Percent, Years } from "../rates/curves/units.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { firstOf, lastOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import type { ParameterHistory } from "./series/collect.ts";

export const CONTRACT_TENORS: readonly Years[] = [1 / 12, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30];
export const SVENSSON_TENORS: readonly Years[] = [0.25, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30];

/** Annually compounded rates get flat forwards between the quotes, as in Brazil. Others are interpolated linearly. */
function interpolatorOf(quoted: QuotedCurve): (tenor: Years) => Percent {
  const { convention } = quoted;
  const isAnnual = convention.quote === "zero" && ["annual", "business-252"].includes(convention.compounding);
  if (!isAnnual) return (tenor) => interpolate(quoted, tenor);

  const zero = toZeroCurve(quoted);
  return (tenor) => {
    if (quoted.tenors.includes(tenor)) return interpolate(quoted, tenor);
    return 100 * (discountFactor(zero, tenor) ** (-1 / tenor) - 1);
  };
}

/** One day's curve at those of `fixedTenors` that lie between half the shortest contract's tenor and the longest's. */
export function curveOfContracts(
  date: IsoDate,
  unordered: readonly Contract[],
  fixedTenors: readonly Years[],
  convention: Convention,
): QuotedCurve {
  const contracts = unordered.toSorted((a, b) => a.tenor - b.tenor);
  const distinct = contracts.filter(({ tenor }, i) => tenor !== contracts[i - 1]?.tenor);
  const quoted = {
    date,
    convention,
    tenors: distinct.map(({ tenor }) => tenor),
    rates: distinct.map(({ rate }) => rate),
  };

  const tenors = fixedTenors.filter((tenor) => tenor >= firstOf(quoted.tenors) / 2 && tenor <= lastOf(quoted.tenors));
  return { date, convention, tenors, rates: tenors.map(interpolatorOf(quoted)), contracts };
}

/** What a file calls its parameters. Nelson-Siegel has three betas and one scale; Svensson has one more of each. */
interface ParameterNames {
  readonly betas: readonly string[];
  readonly scales: readonly string[];
  /** A lambda is a decay per year. A tau is its inverse, in years. */
  readonly scaleKind: "lambda" | "tau";
}

function parameterNamesOf(parameters: ParameterHistory): ParameterNames {
  const firstIndex = parameters.has("beta4") ? 1 : 0;
  const scaleKind = parameters.has("lambda1") ? "lambda" : "tau";
  const betas = [0, 1, 2, 3].map((k) => `beta${firstIndex + k}`);
  const scales = [`${scaleKind}1`, `${scaleKind}2`];

  const isSvensson = parameters.has(lastOf(betas)) || parameters.has(lastOf(scales));
  if (isSvensson) return { betas, scales, scaleKind };
  return { betas: betas.slice(0, -1), scales: scales.slice(0, -1), scaleKind };
}

/** Zero rates in date order. A day is left out if a parameter is missing on it, or a decay is not positive. */
export function curvesOfParameters(name: string, parameters: ParameterHistory, tenors: readonly Years[]): DatedRates[] {
  const { betas, scales, scaleKind } = parameterNamesOf(parameters);
  const missing = [...betas, ...scales].filter((parameter) => !parameters.has(parameter));
  if (missing.length > 0) {
    throw new InputError(
      `${name}: these are Svensson parameters, and ${missing.join(", ")} are missing. Name the files of all six together.`,
    );
  }

  const dates = [...(parameters.get(firstOf(betas))?.keys() ?? [])].sort();
  return dates.flatMap((date) => {
    const valueOn = (parameter: string) => parameters.get(parameter)?.get(date) ?? Number.NaN;
    const factors = betas.map(valueOn);
    // A Svensson history often starts with Nelson-Siegel years, whose second curvature is 0 and has no scale.
    const usedScales = factors[3] === 0 ? scales.slice(0, 1) : scales;
    const decays = usedScales.map((scale) => (scaleKind === "tau" ? 1 / valueOn(scale) : valueOn(scale)));
    const rates = tenors.map((tenor) => nelsonSiegel(tenor, factors, decays));
    const isValid = rates.every(Number.isFinite) && decays.every((decay) => decay > 0);
    return isValid ? [{ date, tenors, rates }] : [];
  });
}
