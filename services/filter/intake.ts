// Takes messages into the curve's record. Nothing is filtered here.

import type { CurveMessage, FilterAction, Quotes } from "../../shared/messages/messages.ts";
import type { CurveSettings } from "../../shared/messages/settings.ts";
import { checkConvention } from "../../shared/pipeline/commands/ingest.ts";
import type { Received, Refusal } from "../../shared/pipeline/consumer/consume.ts";
import { topicPartitionOf } from "../../shared/pipeline/ports/ports.ts";
import {
  earlierObservations,
  type Observation,
  observations,
  regressors,
  revisionKey,
  versionKey,
  versions,
} from "../../shared/pipeline/store/curve-tables.ts";
import { refOf } from "../../shared/pipeline/store/stored-filter.ts";
import { checkDate, checkedQuotes, FIRST_DATE } from "../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO } from "../../shared/rates/curves/convention.ts";
import { ascending, canonicalTenor } from "../../shared/rates/curves/tenor.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { checkParameters } from "../../shared/rates/models/filter.ts";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";
import { applySettings } from "./settings.ts";
import type { FilterTransaction } from "./transaction.ts";

export type FilterInput = CurveMessage | FilterAction;

/** A new value is a correction, an absent tenor stays, and a quote goes only when it is withdrawn. */
function merged(
  before: Observation | undefined,
  message: Quotes,
  quotes: Map<number, number>,
): Observation | undefined {
  const all = before
    ? new Map([...before.tenors.map((tenor, i) => [tenor, before.rates[i]!] as const), ...quotes])
    : quotes;
  for (const tenor of message.withdraw ?? []) all.delete(canonicalTenor(tenor));
  const tenors = ascending(all.keys());
  const rates = tenors.map((tenor) => all.get(tenor)!);
  const { date, source, contracts = before?.contracts } = message;
  const id = digest([date, tenors, rates, contracts]);
  if (before ? id === before.id : tenors.length === 0) return undefined;
  const messages = [...(before?.messages ?? []), ...(message.id === undefined ? [] : [message.id])];
  return { date, tenors, rates, id, contracts, revision: (before?.revision ?? 0) + 1, source, messages };
}

/** A message that is part of a load says where the load ends. */
function expect(work: FilterTransaction, { date, through }: { date: IsoDate; through?: IsoDate | undefined }): void {
  const expecting = through !== undefined && date < through ? through : null;
  if (expecting !== work.head.expecting && (expecting === null || work.head.updatedAt === work.now)) {
    work.set({ expecting });
  }
}

function takeQuotes(work: FilterTransaction, message: Quotes, known: Map<IsoDate, Observation | undefined>): void {
  const { date, through } = message;
  const { head, draft } = work;
  const convention = head.convention ?? message.convention ?? CONTINUOUS_ZERO;
  if (message.convention) checkConvention(work.curve, convention, message.convention);
  for (const day of new Set([date, through ?? date])) checkDate(day, new Date(work.now));
  const quotes = checkedQuotes(message, convention);
  const before = known.get(date);
  const isRepeat = message.id !== undefined && before?.messages.includes(message.id);
  const observation = isRepeat ? undefined : merged(before, message, quotes);
  if (observation) {
    if (before) draft.put(earlierObservations, revisionKey(date, before.revision), before);
    draft.put(observations, date, observation);
    known.set(date, observation);
    work.touch(date);
    work.set({
      convention,
      goLive: head.goLive ?? through ?? date,
      newest: date > (head.newest ?? "") ? date : head.newest,
    });
  }
  expect(work, message);
}

async function takeRegressors(
  work: FilterTransaction,
  message: Extract<CurveMessage, { type: "regressors" }>,
): Promise<void> {
  const { date, values } = message;
  const [before] = await work.draft.getMany(regressors, [date]);
  if (String(before?.values) !== String(values)) {
    work.draft.put(regressors, date, { date, values });
    work.touch(date);
    work.set({ hasRegressors: true });
  }
  expect(work, message);
}

function takeSettings(work: FilterTransaction, given: Partial<CurveSettings>): void {
  given.models?.forEach(modelNamed);
  given.parameters?.forEach(checkParameters);
  if (given.simulated !== undefined && given.simulated !== work.head.settings.simulated && work.head.newest) {
    throw new InputError("A curve cannot change between simulated and real. Use another curve id.");
  }
  const requested = { ...work.head.requested, ...given };
  if (JSON.stringify(requested) !== JSON.stringify(work.head.requested)) work.set({ requested, updatedAt: work.now });
  applySettings(work);
}

async function takeAction(work: FilterTransaction, action: FilterAction): Promise<void> {
  const { head, draft } = work;
  if (head.newest === null) throw new InputError(`There is no curve "${work.curve}".`);
  if (action.type === "rebuild") {
    work.set({ generation: head.generation + 1 });
    work.touch(FIRST_DATE);
  } else if (action.type === "release") {
    const [observation] = await draft.getMany(observations, [action.date]);
    if (!observation) throw new InputError(`There are no quotes for ${action.date} to release.`);
    draft.put(observations, action.date, { ...observation, released: true });
    work.touch(action.date);
  } else {
    const { model, from, version } = action;
    const [stored] = await draft.getMany(
      versions,
      version ? [versionKey(model, version.generation, version.asOf)] : [],
    );
    if (version && stored?.verdict !== "accepted") {
      throw new InputError(`${model} has no accepted version of ${version.asOf}.`);
    }
    if (version && from <= version.asOf) {
      throw new InputError(`A version of ${version.asOf} cannot apply before the next day.`);
    }
    const earlier = head.pins.filter((pin) => pin.model !== model || pin.from < from);
    work.set({ pins: [...earlier, { model, from, version: stored ? refOf(stored) : null }] });
    work.touch(from);
  }
}

/** Applies the messages of one partition that this curve has not had yet, and gives back those it refuses. */
export async function takeIn(work: FilterTransaction, received: readonly Received<FilterInput>[]): Promise<Refusal[]> {
  const fresh = received.filter(
    ({ delivery }) => delivery.offset >= (work.head.offsets[topicPartitionOf(delivery)] ?? 0),
  );
  const dates = fresh.flatMap(({ message }) =>
    message.type === "quotes" && message.date <= (work.head.newest ?? "") ? message.date : [],
  );
  const stored = await work.draft.getMany(observations, dates);
  const known = new Map(dates.map((date, i) => [date, stored[i]]));

  const refusals: Refusal[] = [];
  const before = work.head;
  for (const { message, delivery } of fresh) {
    try {
      if (message.type === "quotes") takeQuotes(work, message, known);
      else if (message.type === "regressors") await takeRegressors(work, message);
      else if (message.type === "settings") takeSettings(work, message.settings as Partial<CurveSettings>);
      else await takeAction(work, message);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ delivery, reason: error.message });
    }
  }
  const last = fresh.at(-1)?.delivery;
  if (last && work.head !== before) {
    work.set({ offsets: { ...work.head.offsets, [topicPartitionOf(last)]: last.offset + 1 } });
  }
  return refusals;
}
