// A day's result as a message. One that repeats what is stored is dropped; one that differs is a revision.
import { FORMAT, type Skip, type State, type StateMessage } from "../../shared/messages/messages.ts";
import { earlierStates, revisionKey, stateKey, states } from "../../shared/pipeline/store/curve-tables.ts";
import type { ZeroCurve } from "../../shared/rates/curves/curve.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { fittedAt } from "../../shared/rates/models/filtered-day.ts";
import type { FilteredDay } from "../../shared/rates/models/types.ts";
import type { FilterTransaction } from "./transaction.ts";

function unmodelled(zero: ZeroCurve, filtered: FilteredDay): Pick<State, "unmodelled"> {
  const tenors = zero.tenors.filter((tenor) => !filtered.tenors.includes(tenor));
  if (tenors.length === 0) return {};
  const residuals = tenors.map((tenor) => zero.rates[zero.tenors.indexOf(tenor)]! - fittedAt(filtered, tenor));
  return { unmodelled: { tenors, residuals } };
}

export function stateOf(
  work: FilterTransaction,
  model: string,
  day: Day,
  filtered: FilteredDay,
  version: string | null,
  status: State["status"],
): State {
  return {
    format: FORMAT,
    type: "state",
    curve: work.curve,
    model,
    status: version === null ? "warming-up" : status,
    ...filtered,
    logLikelihood: version === null ? null : filtered.logLikelihood,
    ...unmodelled(day.zero!, filtered),
    ...(work.head.settings.simulated && { simulated: true }),
    observation: day.observation,
    parameterVersion: version,
    program: work.context.program,
    generation: work.head.generation,
    revision: 1,
  };
}

export function skipOf({ curve, head }: FilterTransaction, model: string, { date, skipped }: Day): Skip {
  return {
    format: FORMAT,
    type: "skip",
    curve,
    date,
    model,
    reason: skipped!.reason,
    generation: head.generation,
    revision: 1,
  };
}

const content = (message: StateMessage) => JSON.stringify({ ...message, program: "", generation: 0, revision: 0 });

/** `published` is the last day that may have a stored state. */
export async function record(
  { draft, head }: FilterTransaction,
  messages: readonly StateMessage[],
  published: IsoDate | null,
) {
  const kept = messages.filter(({ date }) => date >= (head.keptFrom ?? ""));
  const keys = kept.map(({ model, date }) => stateKey(model, date));
  const stored = await draft.getMany(
    states,
    keys.filter((_, i) => kept[i]!.date <= (published ?? "")),
  );
  for (const [i, message] of kept.entries()) {
    const before = stored[i];
    if (before && content(before) === content(message)) continue;
    if (before) draft.put(earlierStates, revisionKey(keys[i]!, before.revision), before);
    draft.announce("states", states, keys[i]!, before ? { ...message, revision: before.revision + 1 } : message);
  }
}
