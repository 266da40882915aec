import { logGamma } from "./autodiff/scalar.ts";

/** P(X > x) for a χ² variable: the regularised upper gamma function, by its series or its continued fraction. */
export function chiSquaredTail(x: number, degrees: number): number {
  if (!(x > 0)) return 1;
  const a = degrees / 2;
  const z = x / 2;
  const scale = Math.exp(a * Math.log(z) - z - (logGamma(a) as number));
  if (z < a + 1) {
    let sum = 0;
    for (let [n, term] = [1, 1 / a]; term > 1e-17 * sum; term *= z / (a + n++)) sum += term;
    return 1 - scale * sum;
  }
  let fraction = 0;
  for (let n = 200; n > 0; n--) fraction = (n * (a - n)) / (z + 2 * n + 1 - a + fraction);
  return scale / (z + 1 - a + fraction) || 0;
}

/** P(|Z| > |z|) for a standard normal. */
export const twoSidedTail = (z: number): number => chiSquaredTail(z * z, 1);

const widths = new Map<number, number>();

/** The z for which a standard normal lies within ±z with this probability. */
export function bandWidth(level: number): number {
  if (!widths.has(level)) {
    let low = 0;
    let high = 10;
    while (high - low > 1e-12) {
      const middle = (low + high) / 2;
      if (twoSidedTail(middle) > 1 - level) low = middle;
      else high = middle;
    }
    if (widths.size > 100) widths.clear();
    widths.set(level, low);
  }
  return widths.get(level)!;
}
