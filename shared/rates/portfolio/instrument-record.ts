// What a hedge records of the book's instruments, so that one can still be valued and closed once it is removed.

import * as z from "zod";
import { getOrCreate } from "../../util/collections.ts";
import { constantMaturityNamed, type InstrumentSpec, instrumentId, isFutures } from "../instruments/instrument-spec.ts";
import { tradingTermsOf, tradingTermsSchema } from "../instruments/trading-terms.ts";

export const instrumentRecordSchema = z.object({
  name: z.string().describe("As 10Y, swap:10Y, di1, future:ZN, holdings, or a listed bond's id."),
  trading: tradingTermsSchema.optional().describe("Of one without real dates. A dated position has its own terms."),
  frequency: z.number().optional(),
});
export type InstrumentRecord = z.infer<typeof instrumentRecordSchema>;

export const FUTURES_STRIP = "di1";

export const isUndatedRecord = ({ trading }: InstrumentRecord): boolean => trading !== undefined;

export const recordOf = (spec: InstrumentSpec): InstrumentRecord => ({
  name: isFutures(spec) ? FUTURES_STRIP : instrumentId(spec),
  trading: tradingTermsOf(spec),
  frequency: "frequency" in spec ? spec.frequency : undefined,
});

/** None for a dated one. */
function specOf({ name, trading, frequency }: InstrumentRecord): InstrumentSpec | undefined {
  if (!trading) return undefined;
  // No contract is long enough to be eligible.
  if (name === FUTURES_STRIP) return { type: name, count: 1, shortest: Infinity, ...trading, lot: trading.lot ?? 1 };
  const usual = constantMaturityNamed(name);
  if (!usual) return undefined;
  if (usual.type === "zero") return { ...usual, ...trading };
  return { ...usual, ...trading, frequency: frequency ?? usual.frequency };
}

const specsByRecords = new WeakMap<readonly InstrumentRecord[], readonly InstrumentSpec[]>();

/** Of the removed instruments that have no real dates. They are asked for at every close. */
export function removedSpecsOf({
  removed,
}: {
  readonly removed?: readonly InstrumentRecord[] | undefined;
}): readonly InstrumentSpec[] {
  if (!removed) return [];
  return getOrCreate(specsByRecords, removed, () => removed.flatMap((record) => specOf(record) ?? []));
}
