// What a path names, or a 404.

import { defaultModelOf } from "../../shared/messages/settings.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import type { ApiContext } from "./context.ts";
import { HttpError } from "./problems.ts";

export function or404<Value>(value: Value | undefined, detail: string): Value {
  if (value === undefined) throw new HttpError(404, detail);
  return value;
}

export async function curveOr404({ store }: ApiContext, curve: string): Promise<CurveHead> {
  return or404(await curveHead(store, curve), `There is no curve "${curve}".`);
}

/** Without a name, the model that answers for the curve. */
export function modelOr404(head: CurveHead, name: string | undefined): string {
  const { models } = head.settings;
  const model = name ?? defaultModelOf(head.settings);
  if (models.includes(model)) return model;
  throw new HttpError(404, `The curve has no model "${model}". It has ${models.join(", ")}.`);
}
