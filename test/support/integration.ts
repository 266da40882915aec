import { onTestFinished } from "vitest";
import type { DatedRates } from "../../shared/rates/curves/curve.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { zeros } from "./curves.ts";
import { openPipeline } from "./pipeline.ts";

/** A pipeline that is closed when the test ends. */
export async function testPipeline(...args: Parameters<typeof openPipeline>) {
  const pipeline = await openPipeline(...args);
  onTestFinished(() => pipeline.close());
  return pipeline;
}

/** The states of a new pipeline that gets all the days in one load, and meets no fault. */
export async function cleanStates(days: readonly DatedRates[], settings = {}) {
  const pipeline = await testPipeline(settings);
  await pipeline.load(days);
  return pipeline.list("states");
}

/** Settings for one model whose parameters are given, so that nothing is refitted. */
export function withFixedParameters() {
  const parameters = fit("kf-ns", zeros(100), { effort: "quick" });
  return { defaults: { models: ["kf-ns"], parameters: [parameters] } };
}

/** The day with its fifth quote moved by so many percentage points. */
export function withOneQuoteMoved<Day extends DatedRates>(day: Day, points: number): Day {
  return { ...day, rates: day.rates.with(4, day.rates[4] + points) };
}
