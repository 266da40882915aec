// One day's quotes after one message.

import type { Stamp } from "../../shared/pipeline/store/curve-head.ts";
import type { Observation } from "../../shared/pipeline/store/curve-tables.ts";
import type { Contract } from "../../shared/rates/curves/curve.ts";
import { asQuoted } from "../../shared/rates/curves/tenor.ts";
import type { Percent, Years } from "../../shared/rates/curves/units.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { zip } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import { isSentBefore, stampsByTenor, storedStamps } from "./stamps.ts";

export interface DayChange {
  readonly date: IsoDate;
  /** Null withdraws the tenor's quote. */
  readonly quotes: ReadonlyMap<Years, Percent | null>;
  readonly contracts?: readonly Contract[] | undefined;
  readonly messageId?: string | undefined;
  readonly source?: string | undefined;
  readonly load: string;
  readonly stamp: Stamp | undefined;
}

/** Whether the day has something that was sent after this change. */
export const isOvertaken = (day: Observation | undefined, { stamp }: DayChange): boolean =>
  day?.sent?.some((read) => isSentBefore(stamp, read)) ?? false;

/**
 * A new value is a correction, an absent tenor stays, and a quote goes only when it is withdrawn. A tenor that was
 * sent again later stays too. If no quote changes, the result has the id that `before` has.
 */
export function revisedObservation(before: Observation | undefined, change: DayChange): Observation {
  const { date, load, messageId } = change;
  const { tenors, rates, sent } = (!before && quotesOfNewDay(change)) || mergedQuotes(before, change);
  const contracts = tenors.length > 0 ? contractsAfter(before, change) : undefined;
  const earlierMessages = before?.messages ?? [];
  return {
    date,
    tenors,
    rates,
    id: digest([date, tenors, rates, contracts]),
    contracts,
    revision: (before?.revision ?? 0) + 1,
    source: change.source,
    messages: messageId === undefined ? earlierMessages : [...earlierMessages, messageId],
    load,
    overwrote: before?.load === load ? before.overwrote : before?.revision,
    sent,
  };
}

type StampedQuotes = Pick<Observation, "tenors" | "rates" | "sent">;

/** The ordinary case needs no merging: tenors in order, and none withdrawn. Nothing for any other. */
function quotesOfNewDay({ quotes, stamp }: DayChange): StampedQuotes | undefined {
  const tenors: Years[] = [];
  const rates: Percent[] = [];
  let shorter = Number.NEGATIVE_INFINITY;
  for (const [tenor, rate] of quotes) {
    if (rate === null || tenor <= shorter) return undefined;
    tenors.push(tenor);
    rates.push(rate);
    shorter = tenor;
  }
  return { tenors, rates, sent: stamp && tenors.length > 0 ? [stamp] : undefined };
}

function mergedQuotes(before: Observation | undefined, { quotes, stamp }: DayChange): StampedQuotes {
  const rateByTenor = new Map(before ? zip(before.tenors, before.rates) : []);
  const stamps = stampsByTenor(before);
  const known = [...rateByTenor.keys(), ...stamps.keys()];
  for (const [named, rate] of quotes) {
    const tenor = rateByTenor.has(named) ? named : asQuoted(known, named);
    const read = stamps.get(tenor);
    if (isSentBefore(stamp, read)) continue;
    if (rate === null) rateByTenor.delete(tenor);
    else rateByTenor.set(tenor, rate);
    if (stamp) stamps.set(tenor, { ...stamp, at: Math.max(stamp.at, read?.at ?? stamp.at) });
  }

  const ascendingQuotes = [...rateByTenor].sort(([shorter], [longer]) => shorter - longer);
  const tenors = ascendingQuotes.map(([tenor]) => tenor);
  const rates = ascendingQuotes.map(([, rate]) => rate);
  return { tenors, rates, sent: storedStamps(stamps, tenors) };
}

function contractsAfter(before: Observation | undefined, change: DayChange) {
  if (isOvertaken(before, change)) return before?.contracts ?? change.contracts;
  return change.contracts ?? before?.contracts;
}

/** The day without quotes. */
export function emptyObservation(date: IsoDate): Observation {
  return revisedObservation(undefined, { date, quotes: new Map(), load: "", stamp: undefined });
}
