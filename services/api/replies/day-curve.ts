// One day's filtered curve, beside the quotes that it was fitted to.
import type { z } from "zod";
import type { State } from "../../../shared/messages/messages.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import { type CurveKind, curveAt } from "../../../shared/rates/forecasting/curve-at.ts";
import { fittedAt } from "../../../shared/rates/models/filtered-day.ts";
import { zip } from "../../../shared/util/collections.ts";
import type { curveSchema } from "../schemas.ts";

type DayCurve = z.infer<typeof curveSchema>;

interface CurveQuery {
  /** Default: those that the model filters. */
  readonly tenors?: readonly Years[];
  readonly kind: CurveKind;
  readonly level: number;
}

/** Every quote of the day, whether the model filters its tenor or not, shortest first. */
function quotesOf(state: State): DayCurve["quotes"] {
  const parts = state.unmodelled ? [state, state.unmodelled] : [state];
  const residuals = new Map<Years, number>();
  for (const part of parts) {
    for (const [tenor, residual] of zip(part.tenors, part.residuals)) {
      if (residual !== null) residuals.set(tenor, residual);
    }
  }

  const quotes = Array.from(residuals, ([tenor, residual]) => ({
    tenor,
    zero: fittedAt(state, tenor) + residual,
    residual,
  }));
  return quotes.sort((a, b) => a.tenor - b.tenor);
}

/** Payments a year, if the curve's quotes say. Par rates are given at the same frequency. */
function couponFrequency({ input: { convention } }: CurveHead): number | undefined {
  return convention && "frequency" in convention ? convention.frequency : undefined;
}

export function dayCurve(curve: string, head: CurveHead, state: State, query: CurveQuery): DayCurve {
  const { kind, level, tenors = state.tenors } = query;
  const frequency = couponFrequency(head);
  return {
    curve,
    date: state.date,
    model: state.model,
    status: state.status,
    simulated: head.settings.simulated,
    kind,
    level,
    points: tenors.map((tenor) => curveAt(state, tenor, kind, level, frequency)),
    quotes: quotesOf(state),
    factors: state.factors,
    decays: state.decays,
    volatility: state.volatility,
    observation: state.observation,
    parameterVersion: state.parameterVersion,
    revision: state.revision,
    program: state.program,
  };
}
