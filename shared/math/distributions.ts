import { logGamma } from "./gamma.ts";

const FRACTION_TERMS = 200;

/** Σ zⁿ/(a·(a + 1)···(a + n)), until a term no longer shows. */
function gammaSeries(a: number, z: number): number {
  let sum = 0;
  let term = 1 / a;
  for (let n = 1; term > 1e-17 * sum; n++) {
    sum += term;
    term *= z / (a + n);
  }
  return sum;
}

/** The denominator of Legendre's continued fraction, from its far end. */
function gammaFraction(a: number, z: number): number {
  let fraction = 0;
  for (let n = FRACTION_TERMS; n > 0; n--) fraction = (n * (a - n)) / (z + 2 * n + 1 - a + fraction);
  return z + 1 - a + fraction;
}

/** P(X > x) for a χ² variable: the regularised upper gamma function Q(a, z) at a = degrees/2 and z = x/2. */
export function chiSquaredTail(x: number, degrees: number): number {
  if (!(x > 0)) return 1;
  const a = degrees / 2;
  const z = x / 2;
  const scale = Math.exp(a * Math.log(z) - z - logGamma(a));
  if (z < a + 1) return 1 - scale * gammaSeries(a, z);
  // An infinite x gives NaN here, and its tail is 0.
  return scale / gammaFraction(a, z) || 0;
}

/** P(|Z| > |z|) for a standard normal. */
export const twoSidedTail = (z: number): number => chiSquaredTail(z * z, 1);

const MOST_REMEMBERED_WIDTHS = 100;
const widths = new Map<number, number>();

/** The z for which a standard normal lies within ±z with this probability. It is found by bisection, and remembered. */
export function bandWidth(level: number): number {
  const known = widths.get(level);
  if (known !== undefined) return known;

  let low = 0;
  let high = 10;
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (twoSidedTail(middle) > 1 - level) low = middle;
    else high = middle;
  }

  if (widths.size > MOST_REMEMBERED_WIDTHS) widths.clear();
  widths.set(level, low);
  return low;
}
