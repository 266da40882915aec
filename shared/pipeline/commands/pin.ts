import { addDays } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { versionKey, versions } from "../store/curve-tables.ts";

/** The action that puts a version in force from the newest day on. It is named by its id or date; null ends the pin. */
export async function pinAction(store: Store, curve: string, head: CurveHead, model: string, name: string | null) {
  if (!head.settings.models.includes(model)) {
    throw new InputError(`Curve "${curve}" has no model "${model}". Choose from ${head.settings.models.join(", ")}.`);
  }
  const action = { type: "pin", curve, model, from: head.newest! } as const;
  if (name === null) return { ...action, version: null };
  const asOf = name.slice(0, 10);
  for (let generation = head.generation; generation > 0; generation--) {
    const version = await versions.get(store, curve, versionKey(model, generation, asOf));
    if (version?.verdict !== "accepted" || !version.id.startsWith(name)) continue;
    return { ...action, from: asOf < action.from ? action.from : addDays(asOf, 1), version: { generation, asOf } };
  }
  throw new InputError(`${model} has no accepted version "${name}". \`tenorline export parameters\` lists them.`);
}
