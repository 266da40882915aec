// One step per day and model, each with the parameter version that was in force that day.
import type { ParameterVersion, StateMessage } from "../../shared/messages/messages.ts";
import type { Cursor, ModelProgress, VersionRef } from "../../shared/pipeline/store/curve-head.ts";
import { days, lastAccepted, periods, versionKey, versions } from "../../shared/pipeline/store/curve-tables.ts";
import {
  fixedVersion,
  type LiveVersion,
  liveVersion,
  pinOn,
  refOf,
  storedVersion,
} from "../../shared/pipeline/store/stored-filter.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import type { ZeroCurve } from "../../shared/rates/curves/curve.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { liveStep } from "../../shared/rates/estimation/rolling.ts";
import { periodEnd } from "../../shared/rates/estimation/schedule.ts";
import type { FilterState } from "../../shared/rates/models/types.ts";
import { InputError } from "../../shared/util/errors.ts";
import { requestRefit } from "./screening.ts";
import { record, skipOf, stateOf } from "./states.ts";
import { DAYS_AT_ONCE, type FilterTransaction } from "./transaction.ts";

const HISTORY_PAGE = 5000;

/** One model's way over some consecutive days. */
class Run {
  readonly #work: FilterTransaction;
  readonly #model: string;
  readonly #days: readonly Day[];
  readonly #fixed: LiveVersion | undefined;
  readonly #versions = new Map<string, LiveVersion>();
  /** The usable days before these, from `from` on. Consecutive versions' windows share them. */
  #history: { from: IsoDate; zeros: ZeroCurve[] } | undefined;

  constructor(work: FilterTransaction, model: string, pending: readonly Day[]) {
    this.#work = work;
    this.#model = model;
    this.#days = pending;
    this.#fixed = fixedVersion(work.head, model);
  }

  /** Final days stop at a refit that has no verdict; provisional ones go on with the older parameters. */
  async from(start: Cursor | null, status: "final" | "provisional") {
    const { head } = this.#work;
    const refits = this.#fixed || status === "provisional" ? [] : await this.#refitsAfter(start);
    let accepted = start?.accepted === undefined ? await this.#acceptedBefore(start) : start.accepted;
    let cursor = start;
    const messages: StateMessage[] = [];
    for (const [i, day] of this.#days.entries()) {
      while (refits[0] && refits[0].asOf < day.date) {
        const { asOf, verdict } = refits.shift()!;
        if (!verdict) return { cursor, messages, blocked: asOf };
        if (verdict.verdict === "rejected") continue;
        accepted = refOf(verdict);
        this.#versions.set(verdict.id, liveVersion(verdict));
      }
      let filter = cursor?.filter;
      if (day.zero) {
        const version = this.#fixed ?? (await this.#open(pinOn(head, this.#model, day.date) ?? accepted));
        const before = version && (filter?.version === version.id ? filter.state : await this.#runUpTo(version, i));
        const stepped = liveStep(version?.filter ?? null, before ?? null, day.zero);
        filter = version && { version: version.id, state: stepped.state };
        messages.push(stateOf(this.#work, this.#model, day, stepped.day, stepped.filter ? version!.id : null, status));
      } else {
        messages.push(skipOf(this.#work, this.#model, day));
      }
      cursor = { date: day.date, accepted, filter };
    }
    return { cursor, messages, blocked: undefined };
  }

  /** The refits that these days wait for, and the verdicts that apply to them, in date order. */
  async #refitsAfter(start: Cursor | null): Promise<{ asOf: IsoDate; verdict: ParameterVersion | undefined }[]> {
    const { draft, head } = this.#work;
    const from = start?.date ?? "";
    const to = addDays(this.#days.at(-1)!.date, -1);
    if (start && periodEnd(from, head.settings.refit) > to) return [];
    const key = (asOf: IsoDate) => versionKey(this.#model, head.generation, asOf);
    const verdicts = await draft.range(versions, { from: key(from), to: key(to) });
    const due = (await draft.range(periods, { from, to })).filter((period) => period.due);
    const dates = [...new Set([...due, ...verdicts].map(({ asOf }) => asOf))].sort();
    return dates.map((asOf) => ({ asOf, verdict: verdicts.find((verdict) => verdict.asOf === asOf) }));
  }

  async #acceptedBefore(start: Cursor | null): Promise<VersionRef | null> {
    const { draft, curve, head } = this.#work;
    const version =
      start && (await lastAccepted(draft.store, curve, this.#model, head.generation, addDays(start.date, -1)));
    return version ? refOf(version) : null;
  }

  async #open(ref: VersionRef | null): Promise<LiveVersion | undefined> {
    if (!ref) return undefined;
    const { draft, curve } = this.#work;
    if (!this.#versions.has(ref.id)) {
      this.#versions.set(ref.id, await storedVersion(draft.store, curve, this.#model, ref));
    }
    return this.#versions.get(ref.id);
  }

  /** The state before the i-th day, from running the filter since the start of the version's window. */
  async #runUpTo({ filter, from: windowStart }: LiveVersion, i: number): Promise<FilterState | null> {
    const from = windowStart ?? "";
    const to = addDays(this.#days[0]!.date, -1);
    const usable = (page: readonly Day[]) => page.flatMap(({ zero }) => zero ?? []);
    let state: FilterState | null = null;
    for (let next = from; !this.#history || this.#history.from > next; ) {
      const page = await this.#work.draft.range(days, { from: next, to, limit: HISTORY_PAGE });
      if (page.length < HISTORY_PAGE) this.#history = { from: next, zeros: usable(page) };
      else [state, next] = [filter.advance(state, usable(page)), after(page.at(-1)!.date)];
    }
    return filter.advance(
      state,
      [...this.#history.zeros, ...usable(this.#days.slice(0, i))].filter(({ date }) => date >= from),
    );
  }
}

async function walk(work: FilterTransaction, model: string, start: Cursor | null, status: "final" | "provisional") {
  const { draft, head, stored } = work;
  const began = work.context.clock.elapsed();
  const mayBeStored = head.rewinds !== stored.rewinds || start?.date !== stored.screening?.date;
  const pending = await draft.range(
    days,
    { from: after(start?.date), to: head.screening!.date, limit: DAYS_AT_ONCE },
    mayBeStored,
  );
  if (pending.length === 0) return { cursor: start, blocked: undefined, more: false };
  const { cursor, messages, blocked } = await new Run(work, model, pending).from(start, status);

  const progress = progressOf(work, model);
  await record(work, messages, progress.published);
  if (cursor && cursor.date > (progress.published ?? "")) update(work, model, { published: cursor.date });
  if (messages.length > 0) {
    work.context.metrics.count("steps", { model }, messages.length);
    work.context.metrics.time("step", { model }, (work.context.clock.elapsed() - began) / messages.length);
  }
  return { cursor, blocked, more: !blocked && cursor!.date < head.screening!.date };
}

const progressOf = ({ head }: FilterTransaction, model: string): ModelProgress =>
  head.models[model] ?? { final: null, published: null };

function update(work: FilterTransaction, model: string, fields: Partial<ModelProgress>): void {
  const progress = progressOf(work, model);
  if (Object.entries(fields).every(([key, value]) => progress[key as keyof ModelProgress] === value)) return;
  work.set({ models: { ...work.head.models, [model]: { ...progress, ...fields } } });
}

/** When a wait is next worth a look: at the end of patience, and then at doubling intervals. */
export const nextReminder = ({ since, reminders }: NonNullable<ModelProgress["waiting"]>, patienceSeconds: number) =>
  since + 1000 * patienceSeconds * 2 ** reminders;

async function wait(work: FilterTransaction, model: string, asOf: IsoDate): Promise<boolean> {
  const { head, now, context } = work;
  const { waiting: before, provisional, final } = progressOf(work, model);
  let waiting = before?.asOf === asOf ? before : { asOf, since: now, reminders: 0 };
  const isOverdue = now >= nextReminder(waiting, context.config.filter.patienceSeconds);
  if (isOverdue) waiting = { ...waiting, reminders: waiting.reminders + 1 };
  // A model that was added to a stored curve has had no request yet.
  if (isOverdue || !before) requestRefit(work, model, asOf);
  update(work, model, { waiting });

  const isBackfill = periodEnd(addDays(asOf, 1), head.settings.refit) < head.goLive!;
  if (waiting.reminders === 0 || isBackfill) return false;
  const { cursor, more } = await walk(work, model, provisional ?? final, "provisional");
  update(work, model, { provisional: cursor ?? undefined });
  return more;
}

/** Steps one model over the next screened days. Resolves with whether more are ready. */
export async function step(work: FilterTransaction, model: string): Promise<boolean> {
  const { final, provisional } = progressOf(work, model);
  if (!work.head.screening || final?.date === work.head.screening.date) return false;
  try {
    const { cursor, blocked, more } = await walk(work, model, final, "final");
    update(work, model, { final: cursor, fault: undefined, provisional: cursor === final ? provisional : undefined });
    if (blocked) return await wait(work, model, blocked);
    update(work, model, { waiting: undefined });
    return more;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    update(work, model, { fault: error.message });
    return false;
  }
}
