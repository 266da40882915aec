// The random part of the demo's markets: four factors that revert to zero, with volatility that clusters.
import { type Random, seededRandom } from "../../../math/random.ts";
import { total } from "../../../math/statistics.ts";
import { loadings, USUAL_DECAY } from "../nelson-siegel.ts";
import type { BasisPoints, Years } from "../units.ts";

export const FACTOR_NAMES = ["bills", "policy", "belly", "termPremium"] as const;
type FactorName = (typeof FACTOR_NAMES)[number];
export type Factors = Readonly<Record<FactorName, BasisPoints>>;

/** A day's move that is written and not drawn. */
export interface Shock {
  /** Business days before the last one. */
  readonly daysAgo: number;
  readonly move: Factors;
}

interface Factor {
  /** Of a day's move. */
  readonly deviation: BasisPoints;
  /** Its correlation with the day's news, which all factors share. */
  readonly newsShare: number;
  /** In business days. */
  readonly halfLife: number;
  loading(tenor: Years): number;
}

/** Each loading is smooth in the tenor, so no sum of them can zigzag. */
const FACTORS: Readonly<Record<FactorName, Factor>> = {
  bills: { deviation: 1.8, newsShare: 0.1, halfLife: 8, loading: (tenor) => Math.exp(-tenor / 0.5) },
  policy: {
    deviation: 6,
    newsShare: 0.6,
    halfLife: 70,
    loading: (tenor) => -Math.expm1(-tenor / 1.1) * Math.exp(-tenor / 13),
  },
  belly: { deviation: 4, newsShare: 0.3, halfLife: 40, loading: (tenor) => loadings(tenor, [USUAL_DECAY / 2])[2]! },
  termPremium: { deviation: 4.6, newsShare: 0.5, halfLife: 120, loading: (tenor) => -Math.expm1(-tenor / 9) },
};

/** The variance is 1 on average. One day counts for at most `largestSurprise`, so that a shock fades in weeks. */
const GARCH = { omega: 0.04, alpha: 0.07, beta: 0.89, largestSurprise: 16 };
const DEGREES_OF_FREEDOM = 12;

export function factorsOf(levelOf: (name: FactorName) => BasisPoints): Factors {
  return Object.fromEntries(FACTOR_NAMES.map((name) => [name, levelOf(name)])) as Factors;
}

/** What the factors add to the yield of a tenor. */
export function effectOn(tenor: Years, factors: Factors): BasisPoints {
  return total(FACTOR_NAMES.map((name) => FACTORS[name].loading(tenor) * factors[name]));
}

/** Student's t moves. They share one scale, so large ones come together. */
function drawMove(random: Random, variance: number): Factors {
  const scale = Math.sqrt((variance * (DEGREES_OF_FREEDOM - 2)) / random.chiSquared(DEGREES_OF_FREEDOM));
  const news = random.normal();
  return factorsOf((name) => {
    const { deviation, newsShare } = FACTORS[name];
    return scale * deviation * (newsShare * news + Math.sqrt(1 - newsShare ** 2) * random.normal());
  });
}

function varianceAfter(variance: number, { policy, termPremium }: Factors): number {
  const squares = (policy / FACTORS.policy.deviation) ** 2 + (termPremium / FACTORS.termPremium.deviation) ** 2;
  return GARCH.omega + GARCH.beta * variance + GARCH.alpha * Math.min(squares / 2, GARCH.largestSurprise);
}

/** One entry a business day, oldest first. */
export function factorPath(seed: number, days: number, shocks: readonly Shock[] = []): Factors[] {
  const random = seededRandom(seed);
  const path: Factors[] = [];
  let variance = 1;
  for (let day = 0; day < days; day++) {
    // It is drawn on a shock's day too, so that adding a shock leaves the other days' draws as they are.
    const drawn = drawMove(random, variance);
    const move = shocks.find(({ daysAgo }) => daysAgo === days - 1 - day)?.move ?? drawn;
    const before = path.at(-1);
    path.push(factorsOf((name) => (before?.[name] ?? 0) * 0.5 ** (1 / FACTORS[name].halfLife) + move[name]));
    variance = varianceAfter(variance, move);
  }
  return path;
}
