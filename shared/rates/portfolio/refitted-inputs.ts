import type { ZeroCurve } from "../curves/curve.ts";
import { rollingFilter } from "../estimation/rolling.ts";
import type { RefitSettings } from "../estimation/settings.ts";
import { type ModelInputs, modelInputsOf } from "./model-day.ts";

export interface RefittedModel {
  readonly model: string;
  readonly days: readonly ZeroCurve[];
  readonly settings: RefitSettings;
}

const DAYS_PER_BATCH = 10;

/** Each day's inputs from the pipeline's refits, a few weeks at a time. */
export function* refittedInputs({ model, days, settings }: RefittedModel): Generator<ModelInputs[], void> {
  let batch: ModelInputs[] = [];
  for (const { day, filter } of rollingFilter(days, model, settings)) {
    batch.push(filter ? modelInputsOf(day) : {});
    if (batch.length < DAYS_PER_BATCH) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
