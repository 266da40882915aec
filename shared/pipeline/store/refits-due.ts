// Which refits are due. It follows from the store alone, so a lost request loses no refit.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { zip } from "../../util/collections.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead, CurveHistory } from "./curve-head.ts";
import { periods } from "./curve-tables.ts";
import { readHead } from "./outbox-writer.ts";
import { after } from "./table.ts";
import { versionKey, versions } from "./version-tables.ts";

/** The estimator's head for one model: every refit up to `through` had a verdict when the curve stood like this. */
export interface EstimatorHead extends Pick<CurveHistory, "generation" | "rewinds"> {
  readonly through: IsoDate;
}

const SMALLEST_PAGE = 16;

export const estimatorWriter = (model: string) => `estimator/${model}`;

/** Whether no rebuild and no rewind lies between two readings of a curve's counters. */
export function isSameHistory(a: Omit<EstimatorHead, "through">, b: Omit<EstimatorHead, "through">): boolean {
  return a.generation === b.generation && a.rewinds === b.rewinds;
}

/** The first unbroken run of refits that are due and have no verdict, at most `limit` of them. */
export async function refitsDue(
  store: Store,
  curve: string,
  head: CurveHead,
  model: string,
  limit: number,
): Promise<IsoDate[]> {
  const estimator = await readHead<EstimatorHead>(store, curve, estimatorWriter(model));
  const doneThrough = estimator && isSameHistory(estimator, head.history) ? estimator.through : null;
  const pages = periods.pages(store, curve, { from: after(doneThrough) }, Math.max(SMALLEST_PAGE, limit));

  const due: IsoDate[] = [];
  for await (const page of pages) {
    const dates = page.filter((period) => period.due).map(({ asOf }) => asOf);
    const keys = dates.map((asOf) => versionKey(model, head.history.generation, asOf));
    for (const [asOf, hasVerdict] of zip(dates, await versions.has(store, curve, keys))) {
      if (hasVerdict && due.length > 0) return due;
      if (!hasVerdict) due.push(asOf);
      if (due.length === limit) return due;
    }
  }
  return due;
}
