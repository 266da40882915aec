// The tenors that a table or a chart has room for.
import { isAmong } from "./tenor.ts";
import type { Years } from "./units.ts";

/** A curve is summed up by its tenor that is nearest to this. */
export const HEADLINE_TENOR: Years = 10;

const BENCHMARK_TENORS = [1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50];
const MOST_TENORS_SHOWN = 20;
const LEAST_BENCHMARKS = 5;

/** All of a short list. Of a long one, the benchmarks or, if it has few, an even selection that ends with its longest. */
export function mainTenors(tenors: readonly Years[]): Years[] {
  if (tenors.length <= MOST_TENORS_SHOWN) return [...tenors];
  const benchmarks = tenors.filter((tenor) => isAmong(BENCHMARK_TENORS, tenor));
  if (benchmarks.length >= LEAST_BENCHMARKS) return benchmarks;
  const stride = Math.ceil(tenors.length / MOST_TENORS_SHOWN);
  return tenors.filter((_, i) => (tenors.length - 1 - i) % stride === 0);
}
