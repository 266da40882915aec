// A few consecutive refits of one model: read what they need, fit, and commit the verdicts.

import { FORMAT, type ParameterVersion } from "../../shared/messages/messages.ts";
import { refittedModels } from "../../shared/messages/settings.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { type CurveHead, isLiveDay } from "../../shared/pipeline/store/curve-head.ts";
import { days, usableDays, zeroCurvesOf } from "../../shared/pipeline/store/curve-tables.ts";
import { type Change, OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import {
  type EstimatorHead,
  estimatorWriter,
  isSameHistory,
  refitsDue,
} from "../../shared/pipeline/store/refits-due.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { after, within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { lastAccepted, versionKey, versionPrefix, versions } from "../../shared/pipeline/store/version-tables.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { type RefitTask, type Verdict, versionId } from "../../shared/rates/estimation/refit-chain.ts";
import { firstOf, lastOf, zip } from "../../shared/util/collections.ts";

export interface Fitter {
  readonly threads: number;
  /** Rejects when a worker crashes or hangs. That says nothing about the fit, so the refit stays due. */
  refit(task: RefitTask): Promise<Verdict[]>;
  close(): Promise<void>;
}

/** The refits that are due for one model, and the curve's head from which that was read. */
interface DueRefits {
  readonly curve: string;
  readonly model: string;
  readonly head: CurveHead;
  readonly dates: IsoDate[];
}

export interface RefitsDone {
  readonly count: number;
  readonly through: IsoDate;
  readonly secondsEach: number;
}

/** Does up to `limit` of the oldest refits that are due. Resolves with nothing if none is. */
export async function runDueRefits(
  context: ServiceContext,
  fitter: Fitter,
  { curve, model }: { readonly curve: string; readonly model: string },
  limit: number,
): Promise<RefitsDone | undefined> {
  const { store, clock } = context;
  const writer = new OutboxWriter<EstimatorHead>(context, estimatorWriter(model));
  await writer.flush(curve);

  const head = await curveHead(store, curve);
  if (!head || head.loads.voidRefits || !refittedModels(head.settings).includes(model)) return undefined;
  const dates = await refitsDue(store, curve, head, model, limit);
  if (dates.length === 0) return undefined;
  const due = { curve, model, head, dates };

  const task = await readTask(store, due);
  const began = clock.elapsed();
  const verdicts = await fitter.refit(task);
  const fitted = verdicts.map((verdict) => versionOf(due, verdict, context.program));
  const secondsEach = (clock.elapsed() - began) / dates.length;

  const committed = await writer.update(curve, () => changeUnlessOutdated(store, due, fitted));
  if (committed) report(context, head, fitted, secondsEach);
  return { count: dates.length, through: lastOf(dates), secondsEach };
}

async function readTask(store: Store, { curve, model, head, dates }: DueRefits): Promise<RefitTask> {
  const { generation } = head.history;
  const { convention } = head.input;
  const settings = head.settings.refit;
  const first = firstOf(dates);
  const dayBefore = addDays(first, -1);
  const [firstWindow, laterDays, previous, refitBefore] = await Promise.all([
    usableDays(store, curve, head, first, settings.window),
    days.range(store, curve, { from: after(first), to: lastOf(dates) }),
    lastAccepted(store, curve, model, generation, dayBefore),
    versions.last(store, curve, within(versionPrefix(model, generation), { to: dayBefore })),
  ]);

  // A refit is compared with the version in force, whose window began earlier.
  const beforeWindow = addDays(firstWindow[0]?.date ?? first, -1);
  const earlierDays = previous ? await days.range(store, curve, { from: previous.window.from, to: beforeWindow }) : [];
  return {
    model,
    settings,
    due: dates,
    days: [...zeroCurvesOf(earlierDays, convention), ...firstWindow, ...zeroCurvesOf(laterDays, convention)],
    previous: (previous ?? null) as RefitTask["previous"],
    refitBefore: refitBefore?.asOf ?? null,
  };
}

function versionOf({ curve, model, head }: DueRefits, verdict: Verdict, program: string): ParameterVersion {
  const { asOf, parameters, rejection, window, search, logLikelihood, converged, curveShift } = verdict;
  return {
    format: FORMAT,
    type: "parameters",
    curve,
    id: versionId(asOf, parameters),
    asOf,
    generation: head.history.generation,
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
    program,
    retractions: head.loads.retractions,
  };
}

/** During the fits, the days may have been corrected, the curve deleted, or another estimator may have come first. */
async function changeUnlessOutdated(
  store: Store,
  { curve, model, head, dates }: DueRefits,
  fitted: readonly ParameterVersion[],
): Promise<Change<EstimatorHead> | undefined> {
  const { generation, rewinds } = head.history;
  const headNow = await curveHead(store, curve);
  if (!headNow || headNow.loads.voidRefits || !isSameHistory(headNow.history, head.history)) return undefined;
  const keys = dates.map((asOf) => versionKey(model, generation, asOf));
  const hasVerdict = await versions.has(store, curve, keys);
  if (hasVerdict.includes(true)) return undefined;

  const transaction = new Transaction(store, curve);
  for (const [key, version] of zip(keys, fitted)) transaction.putAndPublish("parameters", versions, key, version);
  return transaction.toChange({ generation, rewinds, through: lastOf(dates) });
}

function report(context: ServiceContext, head: CurveHead, fitted: readonly ParameterVersion[], seconds: number): void {
  const { metrics, log } = context;
  for (const { curve, model, verdict, asOf, reason } of fitted) {
    metrics.count("refits", { model, verdict });
    metrics.time("refit", { model }, seconds);
    if (reason && isLiveDay(head, asOf)) log.warn({ curve, model, asOf, reason }, "A refit was rejected");
  }
}
