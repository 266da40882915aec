import { addDays, laterOf } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { checkModelOfCurve } from "../queries/curve-status.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { versionKey, versions } from "../store/version-tables.ts";

/** The action that puts a version in force from the newest day on. It is named by its id or date; null ends the pin. */
export async function pinAction(store: Store, curve: string, head: CurveHead, model: string, name: string | null) {
  checkModelOfCurve(curve, head, model);
  const action = { type: "pin", curve, model, from: head.input.newest } as const;
  if (name === null) return { ...action, version: null };

  // An id starts with its date.
  const asOf = name.slice(0, "YYYY-MM-DD".length);
  for (let generation = head.history.generation; generation > 0; generation--) {
    const version = await versions.get(store, curve, versionKey(model, generation, asOf));
    if (version?.verdict !== "accepted" || !version.id.startsWith(name)) continue;
    // No version applies before the day after its refit.
    const from = laterOf(addDays(asOf, 1), head.input.newest);
    return { ...action, from, version: { generation, asOf, id: version.id } };
  }
  throw new InputError(`${model} has no accepted version "${name}". \`tenorline export parameters\` lists them.`);
}
