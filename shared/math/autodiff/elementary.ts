// exp and log as inline code, good to a few units in the last place. A call to Math costs more than a day's step.
import { type Code, f64x2, i32, i64x2, local, v128 } from "./wasm.ts";

// The locals that these routines work in.
const BITS = 2;
const X = 3;
const Y = 4;
const Z = 5;
/** The first local that these routines leave alone. */
export const FIRST_FREE_LOCAL = 6;

/** Gives the code that has this number in both lanes. */
export type Constant = (value: number) => Code;

const { add, sub, mul, div, min, max, sqrt } = f64x2;
const bits = local.get(BITS);
const x = local.get(X);
const y = local.get(Y);
const z = local.get(Z);

/** 2^(j/128), which `exponential` expects at the start of memory. */
export const POWERS_OF_TWO = Array.from({ length: 128 }, (_, j) => Math.exp((j * Math.LN2) / 128));

const MANTISSA_BITS = 52;
/** Adding this rounds to a whole number, which then stands in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;
/** log 2 in two parts. The first has few enough digits that its whole multiples are exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** c₀ + at·(c₁ + at·(c₂ + …)). */
const horner = (at: Code, coefficients: readonly Code[]): Code =>
  coefficients.reduceRight((rest, coefficient) => add(coefficient, mul(at, rest)));

/** e^x = 2^(k/128)·e^r with |r| ≤ log(2)/256. The argument is held to ±700. */
export function exponential(argument: Code, constant: Constant): Code {
  // The low seven bits of k pick the table's entry, and the others are added to that entry's exponent.
  const entryAddress = (lane: number) =>
    i32.shiftLeft(i32.and(i64x2.lowHalfOfLane(lane, bits), i32.const(127)), i32.const(3));
  const entry = v128.loadSecondLane(entryAddress(1), v128.loadOne(entryAddress(0), 0));
  const exponent = i64x2.shiftLeft(i64x2.shiftRight(bits, 7), MANTISSA_BITS);
  // e^r − 1 = r + r²·(1/2 + r/6 + r²·(1/24 + r/120)), once x holds r and z holds r².
  const lowTerms = horner(x, [1 / 2, 1 / 6].map(constant));
  const highTerms = horner(x, [1 / 24, 1 / 120].map(constant));
  const series = add(x, mul(z, add(lowTerms, mul(z, highTerms))));
  return [
    local.set(X, min(max(argument, constant(-700)), constant(700))),
    // y ← k = round(128·x/log 2).
    local.set(BITS, add(mul(x, constant(128 / Math.LN2)), constant(ROUNDER))),
    local.set(Y, sub(bits, constant(ROUNDER))),
    // x ← r = x − k·log(2)/128.
    local.set(X, sub(sub(x, mul(y, constant(LN2_HIGH / 128))), mul(y, constant(LN2_LOW / 128)))),
    // y ← 2^(k/128).
    local.set(Y, i64x2.add(entry, exponent)),
    local.set(Z, mul(x, x)),
    add(y, mul(y, series)),
  ];
}

const ATANH_SERIES = Array.from({ length: 10 }, (_, k) => 2 / (2 * k + 1));
/** A whole number below 2⁵² in the low bits of this float is added to it. */
const INTEGER_CARRIER = 2 ** 52;
const EXPONENT_BIAS = 1023;

/** log(2^k·m) = k·log 2 + 2·atanh((m − 1)/(m + 1)) with m near 1. NaN unless the argument is positive and finite. */
export function logarithm(argument: Code, constant: Constant): Code {
  const one = constant(1);
  // 0 for a positive, finite x, and NaN for any other.
  const nanIfOutside = div(sub(x, x), sqrt(x));
  const k = sub(v128.or(bits, constant(INTEGER_CARRIER)), constant(INTEGER_CARRIER + EXPONENT_BIAS));
  return [
    local.set(X, argument),
    // bits ← k + 1023 and y ← m, which lies between √½ and √2. The bits of the float 1 are 1023·2⁵².
    local.set(BITS, i64x2.shiftRight(i64x2.add(i64x2.sub(x, constant(Math.SQRT1_2)), one), MANTISSA_BITS)),
    local.set(Y, i64x2.add(i64x2.sub(x, i64x2.shiftLeft(bits, MANTISSA_BITS)), one)),
    // y ← (m − 1)/(m + 1), and 2·atanh y = 2·(y + y³/3 + y⁵/5 + …).
    local.set(Y, div(sub(y, one), add(y, one))),
    local.set(Z, mul(y, y)),
    add(add(mul(k, constant(Math.LN2)), nanIfOutside), mul(y, horner(z, ATANH_SERIES.map(constant)))),
  ];
}
