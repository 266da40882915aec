// One day's curve, beside its quotes.
import type { z } from "zod";
import type { State } from "../../../shared/messages/messages.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import type { ZeroCurve } from "../../../shared/rates/curves/curve.ts";
import type { Maturity } from "../../../shared/rates/curves/maturity.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import { earlierOf, type IsoDate } from "../../../shared/rates/dates/dates.ts";
import { fittedAt, residualAt } from "../../../shared/rates/models/filtered-day.ts";
import { bandedPoints } from "../../../shared/rates/reading/curve-at.ts";
import { type CurveQuestion, readerFor } from "../../../shared/rates/reading/curve-question.ts";
import { otherDayNotes } from "../../../shared/rates/reading/notes.ts";
import type { CurveKind } from "../../../shared/rates/reading/points.ts";
import { zip } from "../../../shared/util/collections.ts";
import type { curveSchema } from "../schemas.ts";

type DayCurve = z.infer<typeof curveSchema>;

interface CurveQuery extends CurveQuestion {
  /** Default: those that the model filters. */
  readonly tenors?: readonly Years[];
  readonly at?: readonly Maturity[];
  readonly date?: IsoDate;
  readonly kind: CurveKind;
  readonly level: number;
}

/** Every accepted quote of the day, whether the model filters its tenor or not, shortest first. */
function quotesOf(state: State, accepted: ZeroCurve | null | undefined): DayCurve["quotes"] {
  return zip(accepted?.tenors ?? [], accepted?.rates ?? []).map(([tenor, rate]) => {
    const fitted = fittedAt(state, tenor);
    const residual = residualAt(state, tenor) ?? rate - fitted;
    return { tenor, zero: fitted + residual, residual };
  });
}

export function dayCurve(
  head: CurveHead,
  state: State,
  accepted: ZeroCurve | null | undefined,
  query: CurveQuery,
): DayCurve {
  const { kind, level, at, tenors } = query;
  const { convention, newest } = head.input;
  const reader = readerFor(state, convention, query);
  const banded = bandedPoints(state, reader, kind, level);
  const maturities = at || tenors ? [...(tenors ?? []), ...(at ?? [])] : state.tenors;
  const points = maturities.map((maturity) => {
    const point = reader.pointAt(maturity);
    return { ...banded(point.years), ...point };
  });

  return {
    curve: state.curve,
    date: state.date,
    model: state.model,
    status: state.status,
    simulated: head.settings.simulated,
    kind,
    level,
    ...reader.terms,
    points,
    quotes: quotesOf(state, accepted),
    notes: otherDayNotes(newest && earlierOf(newest, query.date), state.date),
    factors: state.factors,
    decays: state.decays,
    volatility: state.volatility,
    observation: state.observation,
    parameterVersion: state.parameterVersion,
    revision: state.revision,
    program: state.program,
  };
}
