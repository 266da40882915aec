// Which of a source's quotes are new. A quote is sent once, so that reading it again never undoes a user's correction.
import { keepTenors, mergeQuotes, type QuotedCurve } from "../../shared/rates/curves/curve.ts";
import type { Percent, Years } from "../../shared/rates/curves/units.ts";
import { digest } from "../../shared/util/digest.ts";

interface Said {
  /** The file of a watched folder that said it; empty for other sources. */
  readonly file: string;
  readonly tenors: readonly Years[];
  readonly rates: readonly Percent[];
  /** A digest. */
  readonly contracts?: string | undefined;
}

/** What one source has sent for one day. */
export interface Sent {
  readonly messages: number;
  /** The latest last. */
  readonly said: readonly Said[];
}

/**
 * The part of a day that differs from what was sent, with the record to keep; nothing when all of it is old.
 * A file is compared with what it said itself, and where it said nothing, with the other files of its folder.
 */
export function changedQuotes(
  day: QuotedCurve,
  file: string,
  sent?: Sent,
): { news: QuotedCurve; sent: Sent } | undefined {
  const others = sent?.said.filter((said) => said.file !== file) ?? [];
  const own = sent?.said.filter((said) => said.file === file) ?? [];
  const layers = [...others, ...own];
  const known = mergeQuotes(layers);
  const changed = new Set(day.tenors.filter((tenor, i) => known.rates[known.tenors.indexOf(tenor)] !== day.rates[i]));
  const contracts = day.contracts && digest(day.contracts);
  const hasNewContracts = contracts !== undefined && contracts !== layers.at(-1)?.contracts;
  if (changed.size === 0 && !hasNewContracts) return undefined;
  return {
    news: keepTenors(day, (tenor) => changed.has(tenor)),
    sent: {
      messages: (sent?.messages ?? 0) + 1,
      said: [...others, { file, ...mergeQuotes([...own, day]), contracts }],
    },
  };
}
