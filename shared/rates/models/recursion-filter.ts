import { filled } from "../../math/autodiff/matrix.ts";
import { rootMeanSquare } from "../../math/statistics.ts";
import type { Percent } from "../curves/units.ts";
import { filteredDay, staticDay } from "./filtered-day.ts";
import { measurementOf, measurementsOf } from "./measurements.ts";
import type { Model } from "./model.ts";
import { volatilityOf } from "./predictive.ts";
import { Runner } from "./runner.ts";
import type { Filter, FilterState, ParameterSet, Predictor } from "./types.ts";

/** The filter of a model that is its recursion and nothing more. */
export function recursionFilter(model: Model, parameters: ParameterSet): Required<Filter> {
  const { tenors, params } = parameters;
  const regressors = model.regressorCount?.(params) ?? 0;

  /** A day that quotes every tenor always has a measurement. */
  const fullDay = (rates: readonly Percent[]) =>
    measurementOf(model, tenors, regressors, { kind: "zero", date: "", tenors, rates })!;
  const zeros = filled(tenors.length, 0);
  const blankDay = { values: zeros, seen: zeros, extra: fullDay(zeros).extra };
  const runner = new Runner(model, parameters, blankDay.extra.length);

  function predictor(state: FilterState): Predictor {
    return {
      get outlook() {
        return runner.predict(state);
      },
      after(rates) {
        const kernel = runner.load(state, rates ? fullDay(rates) : blankDay);
        kernel.step();
        return predictor(kernel.savedState());
      },
    };
  }

  return {
    parameters,
    predictor,
    step(state, zero) {
      const measurement = measurementOf(model, tenors, regressors, zero);
      const stepped = runner.step(state, measurement ?? blankDay);
      if (!stepped) return { state, day: staticDay(zero, tenors) };

      const prediction = runner.predict(stepped.state);
      const logLikelihood = measurement ? stepped.logLikelihood : 0;
      const day = filteredDay(zero, tenors, stepped.report, logLikelihood, volatilityOf(prediction));
      const noise = rootMeanSquare(prediction.noise);
      // A day with no quote at the model's tenors shows the prediction, and leaves the state as it was.
      return { state: measurement ? stepped.state : state, day: Object.assign(day, { noise }) };
    },
    advance: (state, days) => runner.advance(state, measurementsOf(model, tenors, regressors, days)),
  };
}
