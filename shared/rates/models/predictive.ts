import { floats } from "../../math/floats.ts";
import { mean } from "../../math/statistics.ts";
import type { PredictiveDistribution } from "./types.ts";

/** The variance of each entry of the next observation: (Σⱼ commonᵢⱼ² + E[s²]·noiseᵢ²)·ν/(ν − 2). */
export function variancesOf({ common, noise, noiseSpread, tailWeight }: PredictiveDistribution): number[] {
  const meanSquaredScale = Math.exp(noiseSpread ** 2 / 2);
  const variances = floats(noise.length);
  for (let i = 0; i < noise.length; i++) {
    const row = common[i]!;
    let gaussian = meanSquaredScale * noise[i]! * noise[i]!;
    for (let j = 0; j < row.length; j++) gaussian += row[j]! * row[j]!;
    variances[i] = gaussian / (1 - 2 * tailWeight);
  }
  return variances;
}

/** The root mean square, over the tenors, of the next observation's standard deviation. */
export const volatilityOf = (prediction: PredictiveDistribution): number => Math.sqrt(mean(variancesOf(prediction)));
