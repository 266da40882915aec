import { type DataDirLock, isDataDirLocked, lockDataDir } from "../../../../infra/embedded/lock.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { INPUT_TOPICS } from "../../../../shared/pipeline/consumer/bus-check.ts";
import type { Bus } from "../../../../shared/pipeline/ports/ports.ts";
import { type Pipeline, requireCurve } from "../../runtime/connect.ts";
import { deploymentOf } from "../../runtime/deployment.ts";
import { pollUntil, throwIfAny, untilSettled } from "../../runtime/settling.ts";
import { stopSignal } from "../../runtime/signals.ts";
import type { ServiceName } from "../../runtime/start/index.ts";
import { throwIfFailed, withServices } from "../../runtime/supervise.ts";

interface Request<Result> {
  readonly curve: string;
  /** Sends a message for the filter. It is called once the quotes that were sent before have been read. */
  send(): Promise<Result>;
  /** The services to wait for beside the filter and the estimator. */
  readonly followers?: readonly ServiceName[];
}

/** Asks something of the filter and waits for its effect. This process stands in for a service that is not running. */
export async function carryOut<Result>(pipeline: Pipeline, request: Request<Result>): Promise<Result> {
  const { bus, store } = pipeline;
  const { curve, followers = [] } = request;
  const { absent, lock } = await findAbsentServices(pipeline, ["filter", "estimator", ...followers]);
  const signal = stopSignal();
  const stopped = new Error("Stopped before the end. The pipeline goes on from here when it next runs.");

  const result = await withServices(pipeline, absent, { once: true }, async (services) => {
    await untilInputIsRead(bus, signal);
    if (signal.aborted) throw stopped;
    await requireCurve(store, curve);
    const sent = await request.send();
    await untilInputIsRead(bus, signal);
    const failures = await untilSettled(pipeline, { groups: followers, services, signal, curve });

    throwIfFailed(services);
    throwIfAny(failures);
    if (signal.aborted) throw stopped;
    return sent;
  });
  await lock?.release();
  return result;
}

export function carryOutAction(pipeline: Pipeline, action: { type: string; curve: string }): Promise<unknown> {
  return carryOut(pipeline, { curve: action.curve, send: () => sendAction(pipeline, action) });
}

/** On a data folder, one `run` has all the services. If there is none, this takes the folder's lock in its place. */
async function findAbsentServices(
  { bus, config }: Pipeline,
  needed: readonly ServiceName[],
): Promise<{ absent: readonly ServiceName[]; lock?: DataDirLock }> {
  const deployment = deploymentOf(config);
  if (deployment.kind === "distributed") {
    const members = await Promise.all(needed.map((name) => bus.members(name)));
    return { absent: needed.filter((_, i) => members[i] === 0) };
  }

  if (await isDataDirLocked(deployment.dataDir)) return { absent: [] };
  return { absent: needed, lock: await lockDataDir(deployment.dataDir) };
}

/** Waits for the quotes and actions that are on the bus now, and not for later ones. */
async function untilInputIsRead(bus: Bus, signal: AbortSignal): Promise<void> {
  const ends = await bus.ends(INPUT_TOPICS);
  await pollUntil(async () => {
    const committed = await bus.committed("filter", INPUT_TOPICS);
    return Object.entries(committed).every(([topicPartition, offset]) => offset >= (ends[topicPartition] ?? 0));
  }, signal);
}
