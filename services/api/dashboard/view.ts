// What every view is given, what it gives back, and the parts that views share.
import { GAS_CURVE_ID } from "../../../shared/rates/models/families/gas-curve/id.ts";
import { firstOf } from "../../../shared/util/collections.ts";
import type { Summary } from "./client.ts";
import { badge, type Child, select } from "./dom.ts";
import { toMinute } from "./format.ts";

export interface ViewContext {
  readonly curves: readonly Summary[];
  /** The view's own settings, from its URL. */
  readonly settings: URLSearchParams;
  /** Changes some settings, and draws the view again. Null removes one. */
  changeSettings(changes: Record<string, string | null>): void;
}

/** For a view of one curve. */
export type CurveContext = ViewContext & { readonly summary: Summary };

export interface ViewContent {
  /** Beside the heading. */
  readonly controls?: Child;
  /** Between the heading and the body. It is left in place while it stays the same element, as a slider must be. */
  readonly persistent?: HTMLElement;
  readonly body: Child;
}

export function linkTo(view: string, curve?: string, settings: Record<string, string> = {}): string {
  if (curve === undefined) return `#/${view}`;
  return `#/${view}?${new URLSearchParams({ curve, ...settings })}`;
}

/** The first of the wishes that is among the options. */
export function firstAvailable(options: readonly string[], ...wishes: (string | null)[]): string | undefined {
  return wishes.filter((wish) => wish !== null).find((wish) => options.includes(wish));
}

export function modelChoice({ summary, settings, changeSettings }: CurveContext) {
  const model =
    firstAvailable(summary.models, settings.get("model")) ??
    firstAvailable(summary.models, GAS_CURVE_ID) ??
    firstOf(summary.models);
  const control = select("Model", summary.models, model, (chosen) => changeSettings({ model: chosen }));
  return { model, control };
}

export const simulatedBadge = ({ simulated }: Summary) => simulated && badge("simulated", "warn");

function staleCaution({ freshness: { status, expected, deadline } }: Summary): string | undefined {
  if (status !== "stale" || deadline === null) return undefined;
  return `Stale: the curve of ${expected} was due by ${toMinute(deadline)} UTC and has not come.`;
}

function progressCaution({ status, filteredThrough, lastDate, days }: Summary): string | undefined {
  switch (status) {
    case "final":
      return undefined;
    case "loading":
      if (!filteredThrough) return "The first days are being filtered.";
      return `Filtering: ${filteredThrough} of ${lastDate} is done.`;
    case "warming-up":
      return `Warming up: with ${days} days the model has no accepted fit yet, so each day gets a static one. Operations shows the refits.`;
    case "provisional":
      return "Provisional: the newest days use older parameters until the estimator catches up.";
  }
}

function modelCaution({ models }: Summary): string | undefined {
  if (models.includes(GAS_CURVE_ID)) return undefined;
  return `This curve is shown by ${models[0]}, which can miss the quotes that hedges are valued on. Add ${GAS_CURVE_ID} to its models.`;
}

/** What the user should know of a curve before reading its numbers. */
export function cautions(summary: Summary): string[] {
  return [staleCaution(summary), progressCaution(summary), modelCaution(summary)].filter(
    (caution) => caution !== undefined,
  );
}
