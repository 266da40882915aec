// Waits until the pipeline has nothing left to do.
import { setTimeout as sleep } from "node:timers/promises";
import { pause } from "../../../infra/net/delivery.ts";
import { CONSUMERS, lags } from "../../../shared/pipeline/consumer/lag.ts";
import { FAILURES_THAT_PERSIST } from "../../../shared/pipeline/consumer/retry-policy.ts";
import { failingMessagesProblem } from "../../../shared/pipeline/health/waiting-checks.ts";
import type { Bus, Ports, Store } from "../../../shared/pipeline/ports/ports.ts";
import type { Problem } from "../../../shared/pipeline/ports/problem.ts";
import type { Service } from "../../../shared/pipeline/ports/service.ts";
import { isSettled } from "../../../shared/pipeline/queries/curve-status.ts";
import { type CurveHead, filteredThrough } from "../../../shared/pipeline/store/curve-head.ts";
import { loadEnd } from "../../../shared/pipeline/store/curve-phase.ts";
import { readableHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { readWaitingCurves } from "../../../shared/pipeline/store/waiting-messages.ts";
import { daysBetween } from "../../../shared/rates/dates/dates.ts";
import { zip } from "../../../shared/util/collections.ts";
import { mapConcurrently } from "../../../shared/util/concurrency.ts";
import { type ProgressBar, progressBar } from "../output/progress.ts";

const POLL_MS = 100;
/** A look at every curve is followed by a longer pause, so that it takes little from the work that it waits for. */
const POLL_MS_PER_CURVE = 0.5;
const CURVES_AT_ONCE = 32;

interface SettleOptions {
  /** The consumer groups that must have read everything. */
  readonly groups: readonly string[];
  readonly services: readonly Service[];
  readonly signal: AbortSignal;
  /** Default: all. */
  readonly curve?: string;
  /** Shows no progress bar. */
  readonly quiet?: boolean;
}

/**
 * Resolves when nothing is left to do, when a service gives up, or at the signal. It does not wait for work that keeps
 * failing, and resolves with that.
 */
export async function untilSettled(ports: Ports, options: SettleOptions): Promise<Problem[]> {
  const bar = progressBar("Filtering");
  async function check(): Promise<boolean> {
    const curves = options.curve === undefined ? await ports.store.scopes() : [options.curve];
    if (await isDone(ports, curves, options, bar)) return true;
    await pause(POLL_MS_PER_CURVE * curves.length, options.signal);
    return false;
  }
  try {
    // The second check catches what was taken in after the first had read the curves.
    await pollUntil(async () => (await check()) && (await check()), options.signal);
  } finally {
    bar.stop();
  }
  return options.signal.aborted ? [] : (await failuresIn(ports.store, options)).persistent;
}

/** For a command that cannot succeed without the work that `untilSettled` gave up on. */
export function throwIfAny(failures: readonly Problem[]): void {
  if (failures.length > 0) throw new Error(failures.map(({ message }) => message).join("\n"));
}

/** Resolves when the condition holds, or at the signal. */
export async function pollUntil(condition: () => Promise<boolean>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    if (await condition()) return;
    await sleep(POLL_MS);
  }
}

/** What keeps failing, and whether other messages wait in the store that may yet succeed. */
async function failuresIn(store: Store, { groups, services, curve }: SettleOptions) {
  const isOfCurve = (failure: { readonly curve?: string | undefined }) =>
    curve === undefined || failure.curve === curve;
  // No curve settles without the filter, whoever runs it.
  const awaited = ["filter", ...groups];
  const waiting = (await readWaitingCurves(store)).filter(
    (entry) => awaited.includes(entry.service) && isOfCurve(entry),
  );
  const givenUp = waiting.filter(({ failures }) => failures >= FAILURES_THAT_PERSIST);
  const problems = services.flatMap((service) => service.problems?.() ?? []);
  const failingWork = problems.filter((problem) => problem.kind === "work-failing" && isOfCurve(problem));
  return {
    persistent: [...givenUp.map(failingMessagesProblem), ...failingWork],
    isUndecided: givenUp.length < waiting.length,
  };
}

async function isDone({ store, bus }: Ports, curves: readonly string[], options: SettleOptions, bar: ProgressBar) {
  const heads = await mapConcurrently(curves, CURVES_AT_ONCE, (curve) => readableHead(store, curve));
  if (!options.quiet) showProgress(bar, heads);

  // A service that has given up stays busy for ever, so its failure ends the wait.
  const busyServices = options.services.filter((service) => service.busy?.());
  if (busyServices.length > 0) return busyServices.some((service) => service.failure?.());

  const { persistent, isUndecided } = await failuresIn(store, options);
  if (isUndecided) return false;
  const unfilterable = new Set(persistent.filter(({ service }) => service === "filter").map(({ curve }) => curve));
  for (const [curve, head] of zip(curves, heads)) {
    if (head && !unfilterable.has(curve) && !(await isSettled(store, curve, head))) return false;
  }
  return isAllConsumed(bus, options.groups);
}

async function isAllConsumed(bus: Bus, groups: readonly string[]): Promise<boolean> {
  // One service's last act may be another's next message, so the topics must stand still while lag is read.
  const topics = Object.values(CONSUMERS).flat();
  const endsBefore = await bus.ends(topics);
  const lagByGroup = await lags(bus, groups);
  if (Object.values(lagByGroup).some((lag) => lag !== 0)) return false;

  const endsAfter = await bus.ends(topics);
  return JSON.stringify(endsBefore) === JSON.stringify(endsAfter);
}

/** In calendar days, summed over the curves and their models. */
function showProgress(bar: ProgressBar, heads: readonly (CurveHead | undefined)[]): void {
  let done = 0;
  let total = 0;
  for (const head of heads) {
    if (!head) continue;
    const first = head.screening?.first;
    const last = loadEnd(head.phase) ?? head.input.newest;
    if (!first || !last) continue;

    for (const model of head.settings.models) {
      done += Math.max(0, daysBetween(first, filteredThrough(head, model) ?? first));
      total += daysBetween(first, last);
    }
  }
  bar.update(done, Math.max(1, total));
}
