import type { CurvePoints } from "./curve.ts";
import type { Percent, Years } from "./units.ts";
/** Linear between the tenors, and flat beyond them. */
export function interpolate({ tenors, rates }: CurvePoints, tenor: Years): Percent {
  let next = 0;
  while (next < tenors.length && !(tenors[next]! >= tenor)) next++;
  if (next === 0) return rates[0]!;
  if (next === tenors.length) return rates.at(-1)!;
  const share = (tenor - tenors[next - 1]!) / (tenors[next]! - tenors[next - 1]!);
  return rates[next - 1]! + share * (rates[next]! - rates[next - 1]!);
}
