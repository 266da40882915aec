// How often, and on how much history, a model is refitted.
import type { Weekday } from "../dates/dates.ts";

export const CADENCES = ["week", "month", "quarter", "year"] as const;

export type Cadence = (typeof CADENCES)[number];

/** In basis points. */
export const DEFAULT_NOISE_FLOOR = 0.5;

/** settings-schema.ts says what each means. */
export interface RefitSettings {
  every: Cadence;
  day: Weekday;
  window: number;
  minimum: number;
  searchEvery: Cadence | "never";
  noiseFloor: number;
}

export const DEFAULT_REFIT: RefitSettings = {
  every: "week",
  day: "friday",
  window: 1000,
  minimum: 250,
  searchEvery: "quarter",
  noiseFloor: DEFAULT_NOISE_FLOOR,
};
