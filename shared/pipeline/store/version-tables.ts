// The parameter versions of each curve. The estimator writes them, and everyone may read them.

import type { ParameterVersion } from "../../messages/messages.ts";
import { addDays, type IsoDate } from "../../rates/dates/dates.ts";
import { lastOf } from "../../util/collections.ts";
import type { Store } from "../ports/ports.ts";
import { sortableNumber, Table } from "./table.ts";

/** Every refit's verdict, by `versionKey`. */
export const versions = new Table<ParameterVersion>("versions");

export const versionPrefix = (model: string, generation: number) => `${model}/${sortableNumber(generation)}/`;
export const versionKey = (model: string, generation: number, asOf: IsoDate) => versionPrefix(model, generation) + asOf;

/** The verdicts that rested on quotes which were taken back, by `voidVersionKey`. */
export const voidVersions = new Table<ParameterVersion>("void-versions");
export const voidVersionKey = ({ model, generation, asOf, retractions = 0 }: ParameterVersion) =>
  `${versionKey(model, generation, asOf)}/${sortableNumber(retractions)}`;

const PAGE_AFTER_A_REJECTION = 50;

/** The latest refit of a generation that was accepted on or before a date. */
export async function lastAccepted(
  store: Store,
  curve: string,
  model: string,
  generation: number,
  through: IsoDate,
): Promise<ParameterVersion | undefined> {
  const from = versionPrefix(model, generation);
  const newestFirst = (to: IsoDate, limit: number) =>
    versions.range(store, curve, { from, to: versionKey(model, generation, to), reverse: true, limit });

  // Nearly every refit is accepted, so one row is usually enough.
  let page = await newestFirst(through, 1);
  while (page.length > 0) {
    const accepted = page.find(({ verdict }) => verdict === "accepted");
    if (accepted) return accepted;
    page = await newestFirst(addDays(lastOf(page).asOf, -1), PAGE_AFTER_A_REJECTION);
  }
  return undefined;
}
