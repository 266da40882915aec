import type { ZeroCurve } from "../../rates/curves/curve.ts";
import { HISTORY_DAYS } from "../../rates/forecasting/default-forecast.ts";
import type { ParameterSet } from "../../rates/models/types.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { days, usableDays } from "../store/curve-tables.ts";
import { fixedVersion, pinOn, storedVersion } from "../store/stored-filter.ts";

/** The days and parameters that lead to a stored curve's live state. Without a model, the default forecast's days. */
export async function forecastBasis(
  store: Store,
  curve: string,
  head: CurveHead,
  model?: string,
): Promise<{ days: ZeroCurve[]; parameters?: ParameterSet }> {
  if (model === undefined) return { days: await usableDays(store, curve, head.screening?.date ?? "", HISTORY_DAYS) };
  if (!head.settings.models.includes(model)) {
    throw new InputError(`Curve "${curve}" has no model "${model}". Choose from ${head.settings.models.join(", ")}.`);
  }
  const { final, provisional = final } = head.models[model] ?? {};
  const ref = provisional && (pinOn(head, model, provisional.date) ?? provisional.accepted);
  const version = fixedVersion(head, model) ?? (ref ? await storedVersion(store, curve, model, ref) : undefined);
  if (!provisional || !version) {
    throw new InputError(
      `${model} has no parameters for curve "${curve}" yet. Leave out the model for the default forecast.`,
    );
  }
  const stored = await days.range(store, curve, { from: version.from ?? "", to: provisional.date });
  return { days: stored.flatMap(({ zero }) => zero ?? []), parameters: version.filter.parameters };
}
