import type { ZeroCurve } from "../../rates/curves/curve.ts";
import { HISTORY_DAYS } from "../../rates/forecasting/default-forecast.ts";
import type { ParameterSet } from "../../rates/models/types.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { type Cursor, type CurveHead, furthestCursor, progressOf } from "../store/curve-head.ts";
import { days, usableDays, zeroCurvesOf } from "../store/curve-tables.ts";
import { fixedVersion, pinOn, storedVersion, unfittedVersion } from "../store/live-version.ts";
import { servedCurve } from "../store/state-tables.ts";
import { FIRST_KEY } from "../store/table.ts";
import { checkModelOfCurve } from "./curve-status.ts";

/** The arguments of `forecast`. */
export interface ForecastBasis {
  readonly days: ZeroCurve[];
  readonly parameters?: ParameterSet | undefined;
  readonly served?: ZeroCurve | undefined;
}

async function defaultBasis(store: Store, curve: string, head: CurveHead): Promise<ForecastBasis> {
  const history = head.screening ? await usableDays(store, curve, head, head.screening.date, HISTORY_DAYS) : [];
  const today = history.at(-1);
  return { days: history, served: today && (await servedCurve(store, curve, today)) };
}

/** The days and parameters that lead to a stored curve's live state. Without a model, the default forecast's days. */
export async function forecastBasis(
  store: Store,
  curve: string,
  head: CurveHead,
  model?: string,
): Promise<ForecastBasis> {
  if (model === undefined) return defaultBasis(store, curve, head);
  checkModelOfCurve(curve, head, model);

  const cursor = furthestCursor(progressOf(head, model));
  const version = cursor && (await versionAt(store, curve, head, model, cursor));
  if (!cursor || !version) {
    throw new InputError(
      `${model} has no parameters for curve "${curve}" yet. Leave out the model for the default forecast.`,
    );
  }
  const window = await days.range(store, curve, { from: version.from ?? FIRST_KEY, to: cursor.date });
  return { days: zeroCurvesOf(window, head.input.convention), parameters: version.filter.parameters };
}

async function versionAt(store: Store, curve: string, head: CurveHead, model: string, cursor: Cursor) {
  const fixed = fixedVersion(head, model);
  if (fixed) return fixed;
  const accepted = cursor.kind === "stepped" ? cursor.accepted : null;
  const ref = pinOn(head, model, cursor.date) ?? accepted;
  return ref ? storedVersion(store, curve, model, ref) : unfittedVersion(model);
}
