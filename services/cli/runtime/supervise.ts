// Starting and stopping services.
import { setTimeout as sleep } from "node:timers/promises";
import { CONSUMERS } from "../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../shared/pipeline/ports/service.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { Pipeline } from "./connect.ts";
import { lockIfEmbedded } from "./deployment.ts";
import { SERVICES, type ServiceName } from "./start/index.ts";
import type { StartOptions } from "./start/options.ts";

const MEMBER_POLL_MS = 500;
const SESSION_MARGIN_SECONDS = 3;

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
