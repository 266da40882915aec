// What users can ask of the filter. Most actions mark a day as changed, and the rewind does the rest.

import type { FilterAction } from "../../shared/messages/messages.ts";
import type { VersionRef } from "../../shared/pipeline/store/curve-head.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { refOf } from "../../shared/pipeline/store/live-version.ts";
import { versionKey, versions } from "../../shared/pipeline/store/version-tables.ts";
import { FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { InputError } from "../../shared/util/errors.ts";
import { requestBookModels } from "./settings.ts";
import type { FilterTransaction } from "./transaction.ts";

type ActionOf<Type> = Extract<FilterAction, { type: Type }>;

export async function applyAction(transaction: FilterTransaction, action: FilterAction): Promise<void> {
  if (transaction.head.input.newest === null) throw new InputError(`There is no curve "${transaction.curve}".`);
  switch (action.type) {
    case "rebuild":
      return rebuild(transaction);
    case "release":
      return release(transaction, action);
    case "pin":
      return pin(transaction, action);
    case "book-models":
      return requestBookModels(transaction, action.book, action.models);
  }
}

function rebuild(transaction: FilterTransaction): void {
  transaction.updateHistory({ generation: transaction.head.history.generation + 1 });
  transaction.noteChangedDay(FIRST_DATE);
}

async function release(transaction: FilterTransaction, { date, observation: id }: ActionOf<"release">): Promise<void> {
  const observation = await transaction.get(observations, date);
  // The person saw other quotes than the day has now.
  if (id !== undefined && id !== observation?.id) return;
  if (!observation) throw new InputError(`There are no quotes for ${date} to release.`);
  transaction.put(observations, date, { ...observation, released: true });
  transaction.noteChangedDay(date);
}

async function pin(transaction: FilterTransaction, action: ActionOf<"pin">): Promise<void> {
  const { model, from } = action;
  const version = await versionToPin(transaction, action);
  const kept = transaction.head.setup.pins.filter((earlier) => earlier.model !== model || earlier.from < from);
  transaction.updateSetup({ pins: [...kept, { model, from, version }] });
  transaction.noteChangedDay(from);
}

/** Null where the action ends a pin. */
async function versionToPin(transaction: FilterTransaction, action: ActionOf<"pin">): Promise<VersionRef | null> {
  if (!action.version) return null;
  const { generation, asOf, id } = action.version;
  const stored = await transaction.get(versions, versionKey(action.model, generation, asOf));
  if (stored?.verdict !== "accepted") throw new InputError(`${action.model} has no accepted version of ${asOf}.`);
  if (id !== undefined && id !== stored.id) throw new InputError(`The version ${id} of ${action.model} is void.`);
  if (action.from <= asOf) throw new InputError(`A version of ${asOf} cannot apply before the next day.`);
  return refOf(stored);
}
