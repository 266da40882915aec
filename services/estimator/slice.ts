// A few consecutive refits of one model: read what they need, fit, and commit the verdicts.

import { FORMAT, type ParameterVersion } from "../../shared/messages/messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../shared/pipeline/store/curve-head.ts";
import {
  days,
  lastAccepted,
  refittedModels,
  usableDays,
  versionKey,
  versions,
} from "../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { type EstimatorHead, estimatorWriter, refitsDue } from "../../shared/pipeline/store/refits-due.ts";
import { after } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { type RefitTask, type Verdict, versionId } from "../../shared/rates/estimation/refit-chain.ts";

export interface Fitter {
  readonly threads: number;
  /** Rejects when a worker crashes or hangs, which is no verdict. */
  refit(task: RefitTask): Promise<Verdict[]>;
  close(): Promise<void>;
}

async function taskFor(
  { store }: ServiceContext,
  curve: string,
  head: CurveHead,
  model: string,
  due: IsoDate[],
): Promise<RefitTask> {
  const settings = head.settings.refit;
  const first = due[0]!;
  const dayBefore = addDays(due[0]!, -1);
  const key = (asOf: IsoDate) => versionKey(model, head.generation, asOf);
  const [window, later, previous, before] = await Promise.all([
    usableDays(store, curve, first, settings.window),
    days.range(store, curve, { from: after(first), to: due.at(-1) }),
    lastAccepted(store, curve, model, head.generation, dayBefore),
    versions.last(store, curve, { from: key(""), to: key(dayBefore) }),
  ]);
  const earlier = previous
    ? await days.range(store, curve, { from: previous.window.from, to: addDays(window[0]?.date ?? first, -1) })
    : [];
  const usable = (some: typeof later) => some.flatMap(({ zero }) => zero ?? []);
  return {
    model,
    settings,
    due,
    days: [...usable(earlier), ...window, ...usable(later)],
    previous: (previous ?? null) as RefitTask["previous"],
    refitBefore: before?.asOf ?? null,
  };
}

function versionOf(
  context: ServiceContext,
  curve: string,
  head: CurveHead,
  model: string,
  verdict: Verdict,
): ParameterVersion {
  const { asOf, parameters, rejection, window, search, logLikelihood, converged, curveShift } = verdict;
  return {
    format: FORMAT,
    type: "parameters",
    curve,
    id: versionId(asOf, parameters),
    asOf,
    generation: head.generation,
    verdict: parameters ? "accepted" : "rejected",
    reason: rejection,
    model,
    tenors: parameters?.tenors ?? [],
    params: parameters?.params ?? null,
    window,
    search,
    noiseFloor: head.settings.refit.noiseFloor,
    logLikelihood,
    converged,
    curveShift,
    program: context.program,
  };
}

/** Does up to `limit` of the oldest refits that are due. Resolves with how many it did, and the fits' time. */
export async function refitSlice(context: ServiceContext, fitter: Fitter, curve: string, model: string, limit: number) {
  const { store, clock, metrics, log } = context;
  const ledger = new OutboxWriter<EstimatorHead>(context, estimatorWriter(model));
  // Publishes what a crash left in the outbox.
  await ledger.update(curve, () => undefined);
  const head = await curveHead(store, curve);
  const isRefitted = head && refittedModels(head.settings).includes(model);
  const due = isRefitted ? await refitsDue(store, curve, head, model, limit) : [];
  if (!head || due.length === 0) return undefined;

  const task = await taskFor(context, curve, head, model, due);
  const began = clock.elapsed();
  const verdicts = (await fitter.refit(task)).map((verdict) => versionOf(context, curve, head, model, verdict));
  const seconds = (clock.elapsed() - began) / due.length;

  const change = await ledger.update(curve, async () => {
    // The days may have changed, or the curve gone, or another estimator come first.
    const now = await curveHead(store, curve);
    const isSame = now?.generation === head.generation && now.rewinds === head.rewinds;
    const keys = due.map((asOf) => versionKey(model, head.generation, asOf));
    if (!isSame || (await store.get(curve, versions.name, keys)).some(Boolean)) return undefined;
    const draft = new Transaction(store, curve);
    for (const [i, version] of verdicts.entries()) draft.announce("parameters", versions, keys[i]!, version);
    return draft.change({ generation: head.generation, rewinds: head.rewinds, through: due.at(-1)! });
  });
  for (const { verdict, asOf, reason } of change ? verdicts : []) {
    metrics.count("refits", { model, verdict });
    metrics.time("refit", { model }, seconds);
    if (reason && asOf >= head.goLive!) log.warn({ curve, model, asOf, reason }, "A refit was rejected");
  }
  return { count: due.length, seconds };
}
