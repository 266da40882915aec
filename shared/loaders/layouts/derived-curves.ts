// Curves at fixed tenors from what is not quoted at them: futures contracts, and Svensson parameters.
import { discountFactor, toZeroCurve } from "../../rates/curves/bootstrap.ts";
import type { Convention } from "../../rates/curves/convention.ts";
import type { Contract, QuotedCurve } from "../../rates/curves/curve.ts";
import { interpolate } from "../../rates/curves/interpolation.ts";
import { nelsonSiegel } from "../../rates/curves/nelson-siegel.ts";
import type { Percent, Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";

export const CONTRACT_TENORS: readonly Years[] = [1 / 12, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30];
export const SVENSSON_TENORS: readonly Years[] = [0.25, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30];

/** Annual rates have flat forwards between contracts, as in Brazil. Nothing is extrapolated past the last. */
export function curveOfContracts(
  date: IsoDate,
  unordered: readonly Contract[],
  fixed: readonly Years[],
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
  const tenors = fixed.filter((tenor) => tenor >= quoted.tenors[0]! / 2 && tenor <= quoted.tenors.at(-1)!);
  const zero =
    convention.quote === "zero" && ["annual", "business-252"].includes(convention.compounding)
      ? toZeroCurve(quoted)
      : undefined;
  const rateAt = (tenor: Years): Percent =>
    zero && !quoted.tenors.includes(tenor)
      ? 100 * (discountFactor(zero, tenor) ** (-1 / tenor) - 1)
      : interpolate(quoted, tenor);
  return { date, convention, tenors, rates: tenors.map(rateAt), contracts };
}

/** `parameters` has beta0 to beta3 (or beta1 to beta4), with tau1 and tau2 in years or lambda1 and lambda2 per year. */
export function curvesOfParameters(
  name: string,
  parameters: ReadonlyMap<string, ReadonlyMap<IsoDate, number>>,
  tenors: readonly Years[],
) {
  const first = parameters.has("beta4") ? 1 : 0;
  const scale = parameters.has("lambda1") ? "lambda" : "tau";
  const isSvensson = parameters.has(`beta${first + 3}`) || parameters.has(`${scale}2`);
  const betas = [0, 1, 2, 3].slice(0, isSvensson ? 4 : 3).map((k) => `beta${first + k}`);
  const scales = [1, 2].slice(0, isSvensson ? 2 : 1).map((k) => scale + k);
  const lacking = [...betas, ...scales].filter((parameter) => !parameters.has(parameter));
  if (lacking.length > 0) {
    throw new InputError(
      `${name}: these are Svensson parameters, and ${lacking.join(", ")} are missing. Name the files of all six together.`,
    );
  }
  return [...parameters.get(betas[0]!)!.keys()].sort().flatMap((date) => {
    const on = (parameter: string) => parameters.get(parameter)!.get(date) ?? Number.NaN;
    // Early years are often Nelson-Siegel, with no second curvature.
    const count = on(betas[3] ?? betas[0]!) === 0 || !isSvensson ? 1 : 2;
    const decays = scales.slice(0, count).map((parameter) => (scale === "tau" ? 1 / on(parameter) : on(parameter)));
    const rates = tenors.map((tenor) => nelsonSiegel(tenor, betas.map(on), decays));
    return rates.every(Number.isFinite) && decays.every((decay) => decay > 0) ? [{ date, tenors, rates }] : [];
  });
}
