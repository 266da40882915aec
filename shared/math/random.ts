import { randomGamma, randomLcg, randomNormal } from "d3-random";

/** A stream of draws. The same seed gives the same stream. */
export interface Random {
  /** On [0, 1). */
  uniform(): number;
  /** Mean 0, variance 1. */
  normal(): number;
  chiSquared(degrees: number): number;
}

/** MurmurHash3's finaliser. Without it, seeds 1, 2, 3 would start a linear congruential generator almost alike. */
function scramble(seed: number): number {
  let bits = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** The seed is an integer, taken modulo 2³². */
export function seededRandom(seed: number): Random {
  const uniform = randomLcg(scramble(seed));
  const gamma = randomGamma.source(uniform);
  const chiSquaredByDegrees = new Map<number, () => number>();
  return {
    uniform,
    normal: randomNormal.source(uniform)(),
    chiSquared(degrees) {
      const draw = chiSquaredByDegrees.get(degrees) ?? gamma(degrees / 2, 2);
      chiSquaredByDegrees.set(degrees, draw);
      return draw();
    },
  };
}
