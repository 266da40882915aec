// exp and log as inline code, good to a few units in the last place. A call to Math costs more than a day's step.
import { branchless, type Code, f64, i32, i64, local } from "./wasm.ts";

// The locals that these routines work in: one 64-bit integer and three floats.
const BITS = 2;
const X = 3;
const Y = 4;
const Z = 5;
/** The first local that these routines leave alone. */
export const FIRST_FREE_LOCAL = 6;

const { add, sub, mul, div } = f64;
const bits = local.get(BITS);
const x = local.get(X);
const y = local.get(Y);
const z = local.get(Z);

/** 2^(j/128), which `exponential` expects at the start of memory. */
export const POWERS_OF_TWO = Array.from({ length: 128 }, (_, j) => Math.exp((j * Math.LN2) / 128));

const MANTISSA_BITS = 52n;
/** Adding this rounds to a whole number, which then stands in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;
/** log 2 in two parts. The first has few enough digits that its whole multiples are exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** c₀ + at·(c₁ + at·(c₂ + …)). */
const horner = (at: Code, coefficients: readonly number[]): Code =>
  coefficients.map(f64.const).reduceRight((rest, coefficient) => add(coefficient, mul(at, rest)));

/** e^x = 2^(k/128)·e^r with |r| ≤ log(2)/256. The argument is held to ±700. */
export function exponential(argument: Code): Code {
  // The low seven bits of k pick the table's entry, and the others are added to that entry's exponent.
  const entry = i64.load(i32.shiftLeft(i32.and(i32.wrap(bits), i32.const(127)), i32.const(3)));
  const exponent = i64.shiftLeft(i64.shiftRight(bits, i64.const(7n)), i64.const(MANTISSA_BITS));
  // e^r − 1 = r + r²·(1/2 + r/6 + r²·(1/24 + r/120)), once x holds r and z holds r².
  const series = add(x, mul(z, add(horner(x, [1 / 2, 1 / 6]), mul(z, horner(x, [1 / 24, 1 / 120])))));
  return [
    local.set(X, branchless.min(branchless.max(argument, f64.const(-700)), f64.const(700))),
    // y ← k = round(128·x/log 2).
    local.set(BITS, i64.bitsOf(local.tee(Y, add(mul(x, f64.const(128 / Math.LN2)), f64.const(ROUNDER))))),
    local.set(Y, sub(y, f64.const(ROUNDER))),
    // x ← r = x − k·log(2)/128.
    local.set(X, sub(sub(x, mul(y, f64.const(LN2_HIGH / 128))), mul(y, f64.const(LN2_LOW / 128)))),
    // y ← 2^(k/128).
    local.set(Y, f64.fromBits(i64.add(entry, exponent))),
    local.set(Z, mul(x, x)),
    add(y, mul(y, series)),
  ];
}

const SQRT_HALF_BITS = 0x3fe6a09e667f3bcdn;
const ATANH_SERIES = Array.from({ length: 10 }, (_, k) => 2 / (2 * k + 1));

/** log(2^k·m) = k·log 2 + 2·atanh((m − 1)/(m + 1)) with m near 1. NaN unless the argument is positive and finite. */
export function logarithm(argument: Code): Code {
  // 0 for a positive, finite x, and NaN for any other.
  const nanIfOutside = div(sub(x, x), f64.sqrt(x));
  return [
    local.set(X, argument),
    // bits ← k and y ← m, which lies between √½ and √2.
    local.set(BITS, i64.shiftRight(i64.sub(i64.bitsOf(x), i64.const(SQRT_HALF_BITS)), i64.const(MANTISSA_BITS))),
    local.set(Y, f64.fromBits(i64.sub(i64.bitsOf(x), i64.shiftLeft(bits, i64.const(MANTISSA_BITS))))),
    // y ← (m − 1)/(m + 1), and 2·atanh y = 2·(y + y³/3 + y⁵/5 + …).
    local.set(Y, div(sub(y, f64.const(1)), add(y, f64.const(1)))),
    local.set(Z, mul(y, y)),
    add(add(mul(f64.fromInteger(bits), f64.const(Math.LN2)), nanIfOutside), mul(y, horner(z, ATANH_SERIES))),
  ];
}
