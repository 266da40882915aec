// Wires the adapters that the configuration names into a service's context.

import { connectTo } from "../../../infra/net/connecting.ts";
import { createClock } from "../../../infra/system/clock.ts";
import { createLog } from "../../../infra/telemetry/logging.ts";
import { createMetrics, type ProcessMetrics } from "../../../infra/telemetry/metrics.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import { checkStore } from "../../../shared/pipeline/consumer/format-check.ts";
import type { Bus, Store } from "../../../shared/pipeline/ports/ports.ts";
import type { Log, ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { suggestion } from "../../../shared/util/suggest.ts";
import { loadConfig } from "../input/config.ts";
import type { PipelineFlags } from "../options/flags.ts";
import { VERSION } from "../version.ts";

export interface Pipeline extends ServiceContext {
  readonly metrics: ProcessMetrics;
  /** Rejects when a service calls `fail`. */
  readonly failed: Promise<never>;
}

export interface Opening {
  /** Makes the data folder if there is none. */
  readonly create?: boolean;
  /** Waits for servers that are not up yet, and for space on a full disk. */
  readonly patient?: boolean;
  /** Opens a store that has been wiped, to restore it. */
  readonly unchecked?: boolean;
}

async function openPorts(
  config: Config,
  log: Log,
  fail: (error: Error) => void,
  opening: Opening,
): Promise<{ bus: Bus; store: Store }> {
  const { kafka, redis, dataDir, folder } = config;
  const { create = false, patient = false } = opening;
  if (!kafka || !redis) {
    return (await import("../../../infra/embedded/open.ts")).openEmbedded(dataDir!, {
      log,
      create,
      onFailure: patient ? undefined : fail,
    });
  }
  const [{ openKafka }, { openRedis }] = await Promise.all([
    import("../../../infra/kafka/bus.ts"),
    import("../../../infra/redis/store.ts"),
  ]);
  const [bus, store] = await Promise.all([
    openKafka(kafka, { log, patient, folder, fail }),
    openRedis(redis, { log, patient, folder }),
  ]);
  return { bus, store };
}

export async function withPipeline<Result>(
  flags: PipelineFlags,
  opening: Opening & { readonly config?: Config },
  use: (pipeline: Pipeline) => Promise<Result>,
): Promise<Result> {
  const config = opening.config ?? (await loadConfig(flags));
  const log = await createLog(flags.logLevel ?? "info");
  let fail!: (error: Error) => void;
  const failed = new Promise<never>((_, reject) => {
    fail = reject;
  });
  failed.catch(() => {});
  const ports = await openPorts(config, log, fail, opening);
  const check = async () => (opening.unchecked ? undefined : checkStore(ports));
  // One server may have gone again during the wait for the other.
  if (config.kafka && opening.patient) {
    await connectTo("the store", { log, patient: true, folder: config.folder }, check);
  } else {
    await check();
  }
  const pipeline = {
    ...ports,
    config,
    log,
    clock: createClock(log),
    metrics: createMetrics(),
    program: VERSION,
    fail,
    failed,
  };
  // After an error the process exits, which closes everything.
  const result = await Promise.race([use(pipeline), failed]);
  await ports.bus.close();
  await ports.store.close();
  return result;
}

export async function requireCurve(store: Store, curve: string): Promise<CurveHead> {
  const head = await curveHead(store, curve);
  if (head) return head;
  const known = await store.scopes();
  const stored = known.length > 0 ? `Choose --curve from ${known.slice(0, 20).join(", ")}.` : "None is stored yet.";
  throw new InputError(`There is no curve "${curve}".${suggestion(curve, known)} ${stored}`);
}
