// Starting and stopping services.
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import { CONSUMERS } from "../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../shared/pipeline/ports/service.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { Pipeline } from "./connect.ts";
import { lockIfEmbedded } from "./deployment.ts";
import { Announcer } from "./health/announcer.ts";
import { HealthMonitor } from "./health/monitor.ts";
import { SERVICES, type ServiceName } from "./start/index.ts";

const MEMBER_POLL_MS = 500;
const SESSION_MARGIN_SECONDS = 3;

interface RunOptions {
  /** Do what is due now, and schedule nothing. */
  readonly once: boolean;
  /** The configuration before this process's own flags, which other instances need not share. Default: its own. */
  readonly sharedConfig?: Config;
}

export interface ProcessHealth {
  readonly monitor: HealthMonitor;
  readonly announcer: Announcer;
}

/** Runs `use` while the services run, and lets each finish its step in hand afterwards. */
export async function withServices<Result>(
  pipeline: Pipeline,
  names: readonly ServiceName[],
  { once, sharedConfig = pipeline.config }: RunOptions,
  use: (services: readonly Service[], health: ProcessHealth) => Promise<Result>,
): Promise<Result> {
  const monitor = new HealthMonitor(pipeline, names, { once, sharedConfig });
  const announcer = new Announcer(pipeline, monitor);
  const context = { ...pipeline, peers: monitor.registration };
  async function start(name: ServiceName): Promise<Service> {
    const service: Service = await SERVICES[name](context, { once, monitor });
    monitor.follow(name, service);
    return service;
  }

  // The instance is on record before its services do anything, and until they have stopped.
  await monitor.start();
  let services: Service[] = [];
  try {
    services = await Promise.all(names.map(start));
    if (!once) announcer.start();
    return await use(services, { monitor, announcer });
  } finally {
    await Promise.all([announcer.stop(), ...services.map((service) => service.stop())]);
    await monitor.stop();
  }
}

/** Throws the first failure that a service has given up on. */
export function throwIfFailed(services: readonly Service[]): void {
  for (const service of services) {
    const failure = service.failure?.();
    if (failure) throw failure;
  }
}

/** Does the work only if no service is running, in this process or in another. */
export async function withServicesStopped(pipeline: Pipeline, work: () => Promise<void>): Promise<void> {
  const lock = await lockIfEmbedded(pipeline.config);
  await requireEmptyGroups(pipeline);
  await work();
  await lock?.release();
}

/** A consumer that was killed stays in its group until its session ends, so that long is waited. */
async function requireEmptyGroups({ config, bus }: Pipeline): Promise<void> {
  const sessionSeconds = config.kafka?.sessionSeconds ?? 0;
  const deadline = Date.now() + 1000 * (sessionSeconds + SESSION_MARGIN_SECONDS);
  for (const group of Object.keys(CONSUMERS)) {
    while ((await bus.members(group)) > 0) {
      if (Date.now() > deadline) throw new InputError(`The ${group} is running. Stop the services first.`);
      await sleep(MEMBER_POLL_MS);
    }
  }
}
