// The log of the gamma function: Stirling's series at x + 10, brought back by Γ(x + 1) = x·Γ(x).
// autodiff/scalar.ts traces the same formula.

export const STIRLING_SHIFT = 10;

/** The coefficients of 1/z, 1/z³, 1/z⁵ and so on. */
export const STIRLING_SERIES = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360];

/** For x > 0. With z = x + 10, it is (z − ½)·log z − z + ½·log 2π + series − log(x·(x + 1)···(x + 9)). */
export function logGamma(x: number): number {
  const z = x + STIRLING_SHIFT;
  const inverseSquare = 1 / (z * z);
  const series = STIRLING_SERIES.reduceRight((rest, coefficient) => coefficient + rest * inverseSquare, 0) * (1 / z);

  let risingFactorial = 1;
  for (let i = 0; i < STIRLING_SHIFT; i++) risingFactorial *= x + i;
  return (z - 0.5) * Math.log(z) + Math.log(2 * Math.PI) / 2 + series - (z + Math.log(risingFactorial));
}
