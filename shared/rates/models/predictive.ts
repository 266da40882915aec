import { mean } from "../../math/statistics.ts";
import type { PredictiveDistribution } from "./types.ts";

/** The variance of each entry of the next observation: (Σⱼ commonᵢⱼ² + E[s²]·noiseᵢ²)·ν/(ν − 2). */
export function variancesOf({ common, noise, noiseSpread, tailWeight }: PredictiveDistribution): number[] {
  const meanSquaredScale = Math.exp(noiseSpread ** 2 / 2);
  return noise.map((deviation, i) => {
    const row = common[i]!;
    let gaussian = meanSquaredScale * deviation * deviation;
    for (let j = 0; j < row.length; j++) gaussian += row[j]! * row[j]!;
    return gaussian / (1 - 2 * tailWeight);
  });
}

/** The root mean square, over the tenors, of the next observation's standard deviation. */
export const volatilityOf = (prediction: PredictiveDistribution): number => Math.sqrt(mean(variancesOf(prediction)));
