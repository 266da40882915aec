import { type DataDirLock, isDataDirLocked, lockDataDir } from "../../../../infra/embedded/lock.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { lagOf } from "../../../../shared/pipeline/consumer/lag.ts";
import type { Bus } from "../../../../shared/pipeline/ports/ports.ts";
import type { Pipeline } from "../../runtime/connect.ts";
import { deploymentOf } from "../../runtime/deployment.ts";
import { pollUntil, throwIfAny, untilSettled } from "../../runtime/settling.ts";
import { stopSignal } from "../../runtime/signals.ts";
import type { ServiceName } from "../../runtime/start/index.ts";
import { throwIfFailed, withServices } from "../../runtime/supervise.ts";

const NEEDED_SERVICES = ["filter", "estimator"] as const;

/** Sends an action to the filter and waits for its effect. This process stands in for a service that is not running. */
export async function carryOut(pipeline: Pipeline, action: { type: string; curve: string }): Promise<void> {
  const { bus } = pipeline;
  const { absent, lock } = await findAbsentServices(pipeline);
  const signal = stopSignal();

  await withServices(pipeline, absent, { once: true }, async (services) => {
    // Actions travel on a topic of their own, and must not overtake the quotes that were sent before.
    await untilQuotesAreRead(bus, signal);
    if (!signal.aborted) await sendAction(pipeline, action);
    await pollUntil(async () => (await lagOf(bus, "filter", ["actions"])) <= 0, signal);
    const failures = await untilSettled(pipeline, { groups: [], services, signal, curve: action.curve });

    throwIfFailed(services);
    throwIfAny(failures);
    if (signal.aborted) throw new Error("Stopped before the end. The pipeline goes on from here when it next runs.");
  });
  await lock?.release();
}

/** On a data folder, one `run` has all the services. If there is none, this takes the folder's lock in its place. */
async function findAbsentServices({
  bus,
  config,
}: Pipeline): Promise<{ absent: readonly ServiceName[]; lock?: DataDirLock }> {
  const deployment = deploymentOf(config);
  if (deployment.kind === "distributed") {
    const members = await Promise.all(NEEDED_SERVICES.map((name) => bus.members(name)));
    return { absent: NEEDED_SERVICES.filter((_, i) => members[i] === 0) };
  }

  if (await isDataDirLocked(deployment.dataDir)) return { absent: [] };
  return { absent: NEEDED_SERVICES, lock: await lockDataDir(deployment.dataDir) };
}

/** Waits for the quotes that are on the bus now, and not for later ones. */
async function untilQuotesAreRead(bus: Bus, signal: AbortSignal): Promise<void> {
  const ends = await bus.ends(["curves"]);
  await pollUntil(async () => {
    const committed = await bus.committed("filter", ["curves"]);
    return Object.entries(committed).every(([topicPartition, offset]) => offset >= (ends[topicPartition] ?? 0));
  }, signal);
}
