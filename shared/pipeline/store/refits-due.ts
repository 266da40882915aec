import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "./curve-head.ts";
import { periods, versionKey, versions } from "./curve-tables.ts";
import { readHead } from "./outbox-writer.ts";
import { after } from "./table.ts";

/** The estimator's head for one model: every refit up to `through` had a verdict when the curve stood like this. */
export interface EstimatorHead extends Pick<CurveHead, "generation" | "rewinds"> {
  readonly through: IsoDate;
}

export const estimatorWriter = (model: string) => `estimator/${model}`;

/** The first unbroken run of refits that are due and have no verdict, at most `limit` of them. */
export async function refitsDue(
  store: Store,
  curve: string,
  head: CurveHead,
  model: string,
  limit: number,
): Promise<IsoDate[]> {
  const done = await readHead<EstimatorHead>(store, curve, estimatorWriter(model));
  const isCurrent = done?.generation === head.generation && done.rewinds === head.rewinds;
  const due: IsoDate[] = [];
  for await (const page of periods.pages(
    store,
    curve,
    { from: after(isCurrent ? done.through : null) },
    Math.max(16, limit),
  )) {
    const dates = page.filter((period) => period.due).map(({ asOf }) => asOf);
    const verdicts =
      dates.length > 0
        ? await store.get(
            curve,
            versions.name,
            dates.map((asOf) => versionKey(model, head.generation, asOf)),
          )
        : [];
    for (const [i, asOf] of dates.entries()) {
      if (verdicts[i] === undefined) due.push(asOf);
      if (due.length === limit || (due.length > 0 && verdicts[i] !== undefined)) return due;
    }
  }
  return due;
}
