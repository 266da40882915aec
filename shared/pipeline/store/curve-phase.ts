// Whether a curve may be filtered now. docs/architecture.md draws these phases and the steps between them.
import type { IsoDate } from "../../rates/dates/dates.ts";

export type CurvePhase =
  /** No load is arriving, and no screened day has changed. */
  | { readonly name: "current" }
  /** A load that ends on `through` is arriving. Its days are filtered as they come. */
  | { readonly name: "loading"; readonly through: IsoDate }
  /** The arriving load has changed a screened day. Filtering pauses, so that the whole load causes one rewind. */
  | { readonly name: "correcting"; readonly through: IsoDate; readonly changedFrom: IsoDate }
  /** A screened day has changed, and the filter's next pass goes back to it. */
  | { readonly name: "rewind-due"; readonly changedFrom: IsoDate };

export const CURRENT: CurvePhase = { name: "current" };

export function curvePhase(through: IsoDate | null, changedFrom: IsoDate | null): CurvePhase {
  if (through && changedFrom) return { name: "correcting", through, changedFrom };
  if (through) return { name: "loading", through };
  if (changedFrom) return { name: "rewind-due", changedFrom };
  return CURRENT;
}

/** The last day of the load that is still arriving, if one is. */
export const loadEnd = (phase: CurvePhase): IsoDate | null => ("through" in phase ? phase.through : null);

/** The earliest screened day that has changed and has not been screened again, if there is one. */
export const earliestChange = (phase: CurvePhase): IsoDate | null =>
  "changedFrom" in phase ? phase.changedFrom : null;
