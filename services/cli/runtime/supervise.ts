// Starting and stopping services.
import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import { CONSUMERS } from "../../../shared/pipeline/consumer/lag.ts";
import { startConversion } from "../../../shared/pipeline/consumer/migration.ts";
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
  /** Those of the services that wait for `startDeferred`. */
  readonly deferred?: readonly ServiceName[];
}

export interface ProcessHealth {
  readonly monitor: HealthMonitor;
  readonly announcer: Announcer;
}

/** Runs `use` while the services run, and lets each finish its step in hand afterwards. */
export async function withServices<Result>(
  pipeline: Pipeline,
  names: readonly ServiceName[],
  { once, sharedConfig = pipeline.config, deferred = [] }: RunOptions,
  use: (services: readonly Service[], health: ProcessHealth, startDeferred: () => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const monitor = new HealthMonitor(pipeline, names, { once, sharedConfig });
  const services: Service[] = [];
  async function start(name: ServiceName, config: Config): Promise<Service> {
    const context = { ...pipeline, config, peers: monitor.registration };
    const service: Service = await SERVICES[name](context, { once, monitor });
    monitor.follow(name, service);
    services.push(service);
    return service;
  }

  // The instance is on record before its services do anything, and until they have stopped.
  await monitor.start();
  let announcer: Announcer | undefined;
  try {
    // The API is first, since even an alert that has waited for this start must link to it.
    const api = names.includes("api") ? await start("api", pipeline.config) : undefined;
    const config = withPublicUrl(pipeline.config, api?.address);
    async function startAll(chosen: readonly ServiceName[]): Promise<void> {
      await Promise.all(chosen.map((name) => start(name, config)));
    }
    await startAll(names.filter((name) => name !== "api" && !deferred.includes(name)));
    if (names.includes("filter")) services.push(startConversion(pipeline));

    announcer = new Announcer({ ...pipeline, config }, monitor);
    if (!once) announcer.start();
    return await use(services, { monitor, announcer }, () => startAll(deferred));
  } finally {
    await Promise.all([announcer?.stop(), ...services.map((service) => service.stop())]);
    await monitor.stop();
  }
}

/** The configured address outranks the one that the API listens on. */
function withPublicUrl(config: Config, listening: string | undefined): Config {
  const publicUrl = config.api.publicUrl ?? listening;
  return { ...config, api: { ...config.api, publicUrl } };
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
