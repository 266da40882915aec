// The ingest's head: how a curve's files were first read, so that later ones are read the same way.
import type { Reading } from "../../loaders/options.ts";
import { describeConvention } from "../../rates/curves/convention.ts";
import type { Store } from "../ports/ports.ts";
import { isEmptied } from "./curve-head.ts";
import { readHead } from "./outbox-writer.ts";
import { curveHead } from "./stored-curve-head.ts";

export const INGEST = "ingest";

/** None for a curve whose quotes have all been taken back, since its first file may have been the mistake. */
export async function pinnedReading(store: Store, curve: string): Promise<Reading | undefined> {
  const [reading, head] = await Promise.all([readHead<Reading>(store, curve, INGEST), curveHead(store, curve)]);
  if (!head || !reading) return reading;
  const { convention } = head.input;
  const isOfEarlierQuotes = convention && describeConvention(convention) !== describeConvention(reading.convention);
  return isEmptied(head) || isOfEarlierQuotes ? undefined : reading;
}
