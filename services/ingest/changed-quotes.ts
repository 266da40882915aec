// Which of a source's quotes are new. A quote is sent once, so that reading it again never undoes a user's correction.

import { keepTenors, mergeQuotes, type QuotedCurve } from "../../shared/rates/curves/curve.ts";
import type { Percent, Years } from "../../shared/rates/curves/units.ts";
import { zip } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";

/** One file's quotes for a day. */
interface FileQuotes {
  /** Its name within a watched folder. Other sources have `SOLE_FILE`. */
  readonly file: string;
  readonly tenors: readonly Years[];
  readonly rates: readonly Percent[];
  /** A digest. */
  readonly contracts?: string | undefined;
}

export const SOLE_FILE = "";

/** What one source has sent for one day. Its keys are part of the stored format. */
export interface SentDay {
  readonly messages: number;
  /** What each file held, the latest last. */
  readonly said: readonly FileQuotes[];
}

interface ChangedDay {
  /** Only the quotes that are new or differ. */
  readonly changed: QuotedCurve;
  /** The record to keep once they are sent. */
  readonly sent: SentDay;
}

/**
 * The part of a day that differs from what was sent; nothing when all of it is old.
 * A file is compared with its own earlier quotes, and where it had none, with the other files of its folder.
 */
export function changedQuotes(day: QuotedCurve, file: string, sent?: SentDay): ChangedDay | undefined {
  const { messages = 0, said: sentByFile = [] } = sent ?? {};
  const ofOtherFiles = sentByFile.filter((quotes) => quotes.file !== file);
  const ofThisFile = sentByFile.filter((quotes) => quotes.file === file);
  const layers = [...ofOtherFiles, ...ofThisFile];

  const known = mergeQuotes(layers);
  const knownRates = new Map(zip(known.tenors, known.rates));
  const changedTenors = new Set(day.tenors.filter((tenor, i) => knownRates.get(tenor) !== day.rates[i]));
  const contracts = day.contracts && digest(day.contracts);
  const hasNewContracts = contracts !== undefined && contracts !== layers.at(-1)?.contracts;
  if (changedTenors.size === 0 && !hasNewContracts) return undefined;

  const updated = { file, ...mergeQuotes([...ofThisFile, day]), contracts };
  return {
    changed: keepTenors(day, (tenor) => changedTenors.has(tenor)),
    sent: { messages: messages + 1, said: [...ofOtherFiles, updated] },
  };
}
