import { mean } from "../../math/statistics.ts";
import type { FilteredDay } from "../models/types.ts";

/** What a hedge takes from a model's day, beside its decay. */
export interface ModelDay {
  readonly factors: readonly number[];
  /** σ²: the mean variance of tomorrow's measurement errors, in %². */
  readonly noiseVariance: number;
}

/** For a model that states no noise, the day's residuals stand in. */
export function modelDayOf({
  factors,
  noise,
  residuals,
}: Pick<FilteredDay, "factors" | "noise" | "residuals">): ModelDay {
  const squares = residuals.flatMap((residual) => (residual === null ? [] : residual ** 2));
  return { factors, noiseVariance: noise === undefined ? mean(squares) || 0 : noise ** 2 };
}

/** All that a day's market takes from a model. A fixed decay comes alone, and a day before the first fit has nothing. */
export interface ModelInputs {
  readonly decay?: number | undefined;
  readonly modelDay?: ModelDay | undefined;
}

export const modelInputsOf = (day: FilteredDay): ModelInputs => ({
  decay: day.nextDecays[0],
  modelDay: modelDayOf(day),
});
