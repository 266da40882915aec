// References for a Nelson-Siegel state's fitted rates and their uncertainty, from its other numbers. Only the bits in
// which the state differs from them are stored, so any state reads back exactly, however its model computed it.
//
// This arithmetic is part of store format 2, and must never change. So it imports nothing from the models, and uses
// only the operations that IEEE 754 defines to the bit: + − × ÷ and the square root.
import { floats } from "../../../shared/math/floats.ts";
import { areNumbers, type Numbers } from "./numbers.ts";
import { isPlainObject } from "./values.ts";

export interface FactorState {
  readonly factors: readonly [level: number, slope: number, curvature: number];
  readonly decays: readonly [number];
  /** Of the factors, and then of the log decay if that moves. Empty for a static fit. */
  readonly covariance: readonly (readonly number[])[];
  readonly tenors: readonly number[];
  readonly residuals: Numbers;
}

interface Curve {
  readonly fitted: Numbers;
  readonly uncertainty: Numbers;
}

const FACTORS = 3;
const LN_2 = { high: 0.6931471803691238, low: 1.9082149292705877e-10 };
const TAYLOR_TERMS = 13;
/** Beyond it, e^(−x) is lost in any sum that it is part of. */
const LARGEST_EXPONENT = 50;

const hasNumbers = (values: unknown, count: number): values is number[] =>
  areNumbers(values) && values.length === count && !values.includes(null);

/** Whether a row is worth these references. */
export function isFactorState(row: unknown): row is FactorState & Curve {
  if (!isPlainObject(row) || !hasNumbers(row.factors, FACTORS) || !hasNumbers(row.decays, 1)) return false;
  const { covariance, tenors, residuals } = row;
  if (!areNumbers(row.fitted) || !areNumbers(row.uncertainty) || !areNumbers(residuals)) return false;
  if (!hasNumbers(tenors, residuals.length) || !Array.isArray(covariance)) return false;
  // A curve that passes through its quotes is not the curve of its factors.
  if (covariance.length === 0) return residuals.some((residual) => residual !== null && residual !== 0);
  if (covariance.length !== FACTORS && covariance.length !== FACTORS + 1) return false;
  return covariance.every((entries) => hasNumbers(entries, covariance.length));
}

/** e^(−x) − 1, for a small x. */
function expm1OfMinus(x: number): number {
  let sum = 0;
  for (let n = TAYLOR_TERMS; n > 0; n--) sum = (-x / n) * (1 + sum);
  return sum;
}

/** e^(−x), for x ≥ 0. */
function expOfMinus(x: number): number {
  if (!(x < LARGEST_EXPONENT)) return 0;
  const halvings = Math.round(x / LN_2.high);
  let value = 1 + expm1OfMinus(x - halvings * LN_2.high - halvings * LN_2.low);
  for (let i = 0; i < halvings; i++) value *= 0.5;
  return value;
}

function rootMeanSquare(residuals: Numbers): number {
  let sum = 0;
  let count = 0;
  for (let i = 0; i < residuals.length; i++) {
    const residual = residuals.at(i) ?? null;
    if (residual === null) continue;
    sum += residual * residual;
    count++;
  }
  return Math.sqrt(sum / count);
}

const MOST_STATES = FACTORS + 1;
// Each entry is read many times, and from these arrays V8 reads it without boxing it.
const covarianceEntries = new Float64Array(MOST_STATES * MOST_STATES);
const gradient = new Float64Array(MOST_STATES);

/** g′Pg over the first so many states. */
function quadraticForm(size: number): number {
  let sum = 0;
  for (let i = 0; i < size; i++) {
    let product = 0;
    for (let j = 0; j < size; j++) product += covarianceEntries[i * MOST_STATES + j]! * gradient[j]!;
    sum += gradient[i]! * product;
  }
  return sum;
}

export function curveReferences({ factors, decays, covariance, tenors, residuals }: FactorState): Curve {
  const level = factors.at(0)!;
  const slopeFactor = factors.at(1)!;
  const curvatureFactor = factors.at(2)!;
  const decay = decays.at(0)!;
  const usualMisfit = rootMeanSquare(residuals);
  for (let i = 0; i < covariance.length; i++) covarianceEntries.set(covariance[i]!, i * MOST_STATES);

  const fitted = floats(tenors.length);
  const uncertainty = floats(tenors.length);
  for (let i = 0; i < tenors.length; i++) {
    const x = Math.abs(decay * tenors.at(i)!);
    const isSmall = x < LN_2.high / 2;
    const change = isSmall ? expm1OfMinus(x) : 0;
    const decayed = isSmall ? 1 + change : expOfMinus(x);
    const slope = (isSmall ? -change : 1 - decayed) / x;
    const curvature = slope - decayed;
    fitted[i] = level + slope * slopeFactor + curvature * curvatureFactor;

    gradient[0] = 1;
    gradient[1] = slope;
    gradient[2] = curvature;
    gradient[3] = curvatureFactor * (x * decayed - curvature) - slopeFactor * curvature;
    const variance = quadraticForm(covariance.length);
    const misfit = Math.max(usualMisfit, Math.abs(residuals.at(i) ?? 0));
    uncertainty[i] = Math.sqrt(variance + misfit * misfit);
  }
  return { fitted, uncertainty };
}
