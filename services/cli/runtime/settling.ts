// Waits until the pipeline has nothing left to do.
import { setTimeout as sleep } from "node:timers/promises";
import { CONSUMERS, lags } from "../../../shared/pipeline/consumer/lag.ts";
import type { Bus, Ports } from "../../../shared/pipeline/ports/ports.ts";
import type { Service } from "../../../shared/pipeline/ports/service.ts";
import { isSettled } from "../../../shared/pipeline/queries/curve-status.ts";
import { type CurveHead, filteredThrough } from "../../../shared/pipeline/store/curve-head.ts";
import { loadEnd } from "../../../shared/pipeline/store/curve-phase.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { daysBetween } from "../../../shared/rates/dates/dates.ts";
import { zip } from "../../../shared/util/collections.ts";
import { type ProgressBar, progressBar } from "../output/progress.ts";

const POLL_MS = 100;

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

/** Resolves when nothing is left to do, when a service gives up, or at the signal. */
export async function untilSettled(ports: Ports, options: SettleOptions): Promise<void> {
  const bar = progressBar("Filtering");
  const check = () => isDone(ports, options, bar);
  try {
    // The second check catches what was taken in after the first had read the curves.
    await pollUntil(async () => (await check()) && (await check()), options.signal);
  } finally {
    bar.stop();
  }
}

/** Resolves when the condition holds, or at the signal. */
export async function pollUntil(condition: () => Promise<boolean>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    if (await condition()) return;
    await sleep(POLL_MS);
  }
}

async function isDone({ store, bus }: Ports, options: SettleOptions, bar: ProgressBar): Promise<boolean> {
  const curves = options.curve === undefined ? await store.scopes() : [options.curve];
  const heads = await Promise.all(curves.map((curve) => curveHead(store, curve)));
  if (!options.quiet) showProgress(bar, heads);

  // A service that has given up stays busy for ever, so its failure ends the wait.
  const busyServices = options.services.filter((service) => service.busy?.());
  if (busyServices.length > 0) return busyServices.some((service) => service.failure?.());

  for (const [curve, head] of zip(curves, heads)) {
    if (head && !(await isSettled(store, curve, head))) return false;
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
