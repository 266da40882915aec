// Starting services, waiting for them, and stopping them.
import { setTimeout as sleep } from "node:timers/promises";
import { CONSUMERS, lags } from "../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../shared/pipeline/ports/service.ts";
import { isSettled } from "../../../shared/pipeline/queries/curve-status.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import { filteredThrough } from "../../../shared/pipeline/store/curve-head.ts";
import { loadEnd } from "../../../shared/pipeline/store/curve-phase.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { daysBetween } from "../../../shared/rates/dates/dates.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { progress } from "../output/output.ts";
import type { Pipeline } from "./connect.ts";
import { SERVICES, type ServiceName, type StartOptions } from "./start/index.ts";

const POLL_MS = 100;

/** Aborts at the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  let first = 0;
  const stop = () => {
    // npm passes on the Ctrl-C that the terminal has already sent.
    if (stopping.signal.aborted && Date.now() - first > 500) process.exit(130);
    first ||= Date.now();
    stopping.abort();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  return stopping.signal;
}

export const untilAborted = (signal: AbortSignal) =>
  new Promise<void>((resolve) => (signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve())));

/** Runs `use` while the services run, and lets each finish its step in hand afterwards. */
export async function withServices<Result>(
  pipeline: Pipeline,
  names: readonly ServiceName[],
  options: StartOptions,
  use: (services: readonly Service[]) => Promise<Result>,
): Promise<Result> {
  const services = await Promise.all(names.map((name): Promise<Service> => SERVICES[name](pipeline, options)));
  try {
    return await use(services);
  } finally {
    await Promise.all(services.map((service) => service.stop()));
  }
}

/** A consumer that was killed stays in its group until its session ends, so that is waited for. */
export async function withServicesStopped({ config, bus }: Pipeline, work: () => Promise<void>): Promise<void> {
  const lock = config.kafka
    ? undefined
    : await (await import("../../../infra/embedded/lock.ts")).lockDataDir(config.dataDir!);
  const deadline = Date.now() + 1000 * ((config.kafka?.sessionSeconds ?? 0) + 3);
  for (const name of Object.keys(CONSUMERS)) {
    while ((await bus.members(name)) > 0) {
      if (Date.now() > deadline) throw new InputError(`The ${name} is running. Stop the services first.`);
      await sleep(5 * POLL_MS);
    }
  }
  await work();
  await lock?.release();
}

/** In calendar days, summed over the models. */
function extent(heads: readonly CurveHead[]): [done: number, total: number] {
  let done = 0;
  let total = 0;
  for (const head of heads) {
    const first = head.screening?.first;
    for (const model of first ? head.settings.models : []) {
      done += Math.max(0, daysBetween(first!, filteredThrough(head, model) ?? first!));
      total += daysBetween(first!, loadEnd(head.phase) ?? head.input.newest!);
    }
  }
  return [done, Math.max(1, total)];
}

export interface Waiting {
  /** The consumer groups that must have read everything. */
  readonly groups: readonly string[];
  readonly services: readonly Service[];
  readonly signal: AbortSignal;
  /** Default: all. */
  readonly curve?: string;
  readonly quiet?: boolean;
}

/** Resolves when nothing is left to do, when a service gives up, or at the signal. */
export async function untilSettled(
  pipeline: Pipeline,
  { groups, services, signal, curve, quiet }: Waiting,
): Promise<void> {
  const { store, bus } = pipeline;
  const bar = progress("Filtering");
  const isRead = async () => Object.values(await lags(bus, groups)).every((lag) => lag === 0);
  async function isDone(): Promise<boolean> {
    const curves = curve === undefined ? await store.scopes() : [curve];
    const heads = await Promise.all(curves.map((id) => curveHead(store, id)));
    if (!quiet) bar.update(...extent(heads.filter((head) => head !== undefined)));
    if (services.some((service) => service.busy?.())) {
      return services.some((service) => service.busy?.() && service.failure?.());
    }
    for (const [i, head] of heads.entries()) {
      if (head && !(await isSettled(store, curves[i]!, head))) return false;
    }
    // One service's last act may be another's next message, so the topics must stand still while lag is read.
    const ends = async () => JSON.stringify(await bus.ends(Object.values(CONSUMERS).flat()));
    const before = await ends();
    return (await isRead()) && before === (await ends());
  }
  try {
    // The second look catches what was taken in after the first had read the curves.
    while (!signal.aborted && !((await isDone()) && (await isDone()))) await sleep(POLL_MS);
  } finally {
    bar.stop();
  }
}
