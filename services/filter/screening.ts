// Guards and bootstrap, day by day, with a checkpoint at the end of each refit period.
import { FORMAT } from "../../shared/messages/messages.ts";
import type { Screening } from "../../shared/pipeline/store/curve-head.ts";
import {
  days,
  heldDays,
  type Observation,
  observations,
  periods,
  refittedModels,
  regressors,
  rewindKey,
  rewinds,
} from "../../shared/pipeline/store/curve-tables.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { type GuardMemory, prepareDay } from "../../shared/rates/curves/prepare.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { isEnoughHistory, periodEnd } from "../../shared/rates/estimation/schedule.ts";
import { DAYS_AT_ONCE, type FilterTransaction } from "./transaction.ts";

/** Goes back to before the earliest changed day. What was derived from there on is then derived again. */
export async function rewind(work: FilterTransaction, from: IsoDate): Promise<void> {
  const { draft, head } = work;
  const dayBefore = addDays(from, -1);
  const checkpoint = await draft.last(periods, { to: dayBefore });
  for (const { asOf } of await draft.range(periods, { from: after(checkpoint?.asOf) })) draft.remove(periods, asOf);
  for (const { date } of await draft.range(heldDays, { from })) draft.remove(heldDays, date);
  draft.put(rewinds, rewindKey(head.rewinds + 1), from);

  const models = Object.entries(head.models).map(([model, { final, published, waiting }]) => {
    const isBefore = final === null || final.date < from;
    return [model, { final: isBefore ? final : { date: dayBefore }, published, waiting }];
  });
  work.set({
    screening: checkpoint?.screening ?? null,
    changedFrom: null,
    rewinds: head.rewinds + 1,
    models: Object.fromEntries(models),
  });
}

export function requestRefit({ draft, curve }: FilterTransaction, model: string, asOf: IsoDate): void {
  draft.publish("refits", { format: FORMAT, type: "refit", curve, model, asOf });
}

/** Each day takes the last regressors dated on or before it. */
async function regressorsOver({ draft, head }: FilterTransaction, pending: readonly Observation[]) {
  if (!head.hasRegressors) return [];
  const from = pending[0]!.date;
  const to = pending.at(-1)!.date;
  const first = await draft.last(regressors, { to: from });
  return [...(first ? [first] : []), ...(await draft.range(regressors, { from: after(from), to }))];
}

/** Screens the next days. Resolves with whether more are waiting. */
export async function screen(work: FilterTransaction): Promise<boolean> {
  const { draft, head, stored } = work;
  const { settings, convention } = head;
  let { screening } = head;
  if ((screening?.date ?? null) === head.newest) return false;
  const mayBeStored = (screening?.date ?? null) !== stored.newest;
  const pending = await draft.range(observations, { from: after(screening?.date), limit: DAYS_AT_ONCE }, mayBeStored);
  const series = await regressorsOver(work, pending);

  let lastDue: IsoDate | undefined;
  function close(asOf: IsoDate, reached: Screening): void {
    const { first, last, count } = reached;
    const due =
      last !== null && periodEnd(last, settings.refit) === asOf && isEnoughHistory(count, first!, last, settings.refit);
    draft.put(periods, asOf, { asOf, due, screening: reached });
    if (due) lastDue = asOf;
  }

  let end = screening && periodEnd(screening.date, settings.refit);
  for (const { date, tenors, rates, id, released } of pending) {
    if (end === null || date > end) {
      if (screening && screening.date !== end) close(end!, screening);
      end = periodEnd(date, settings.refit);
    }
    const memory = (screening?.guards ?? null) as GuardMemory | null;
    const prepared = prepareDay(memory, { date, tenors, rates, convention: convention! }, { ...settings, released });
    const { skipped, setAside } = prepared;
    const known = series.findLast((entry) => entry.date <= date);
    const zero = prepared.zero && known ? { ...prepared.zero, regressors: known.values } : prepared.zero;
    const day: Day = {
      date,
      observation: id,
      zero,
      ...(skipped && { skipped }),
      ...(setAside.length > 0 && { setAside }),
    };
    draft.put(days, date, day);
    if (skipped?.held) draft.put(heldDays, date, { date, reason: skipped.reason });

    const { first = null, last = null, count = 0 } = screening ?? {};
    const usable = zero ? { first: first ?? date, last: date, count: count + 1 } : { first, last, count };
    screening = { date, ...usable, guards: prepared.memory };
    if (date === end) close(end, screening);
  }
  work.set({ screening });
  if (lastDue) {
    for (const model of refittedModels(settings)) requestRefit(work, model, lastDue);
  }
  return screening!.date !== head.newest;
}
