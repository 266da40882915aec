// The filtered states of each curve. The filter writes them, and everyone may read them.

import type { State, StateMessage } from "../../messages/messages.ts";
import type { ZeroCurve } from "../../rates/curves/curve.ts";
import { addDays, type IsoDate } from "../../rates/dates/dates.ts";
import { GAS_CURVE_ID } from "../../rates/models/families/gas-curve/id.ts";
import type { Store } from "../ports/ports.ts";
import { Table, within } from "./table.ts";

/** The latest revision, by `stateKey`. */
export const states = new Table<StateMessage>("states");

/** What later revisions replaced, by `revisionKey` of the `stateKey`. */
export const earlierStates = new Table<StateMessage>("earlier-states");

export const statePrefix = (model: string) => `${model}/`;
export const stateKey = (model: string, date: IsoDate) => statePrefix(model) + date;

/** The last day with a state, passing over the days that were skipped. */
export async function stateOnOrBefore(
  store: Store,
  curve: string,
  model: string,
  date?: IsoDate,
): Promise<State | undefined> {
  const lastUpTo = (to: IsoDate | undefined) => states.last(store, curve, within(statePrefix(model), { to }));
  let found = await lastUpTo(date);
  while (found?.type === "skip") found = await lastUpTo(addDays(found.date, -1));
  return found;
}

/** A screened day with the rates that gas-curve has filled in, where its state of that day has. */
export function withFilledRates(day: ZeroCurve, state: StateMessage | undefined): ZeroCurve {
  if (state?.type !== "state" || !state.residuals.includes(null)) return day;
  return { ...day, tenors: state.tenors, rates: state.fitted };
}

export async function servedCurve(store: Store, curve: string, day: ZeroCurve): Promise<ZeroCurve> {
  return withFilledRates(day, await states.get(store, curve, stateKey(GAS_CURVE_ID, day.date)));
}
