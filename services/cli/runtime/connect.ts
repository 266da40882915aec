// Wires the adapters that the configuration names into a service's context.

import { connectTo } from "../../../infra/net/connecting.ts";
import { createClock } from "../../../infra/system/clock.ts";
import { createLog } from "../../../infra/telemetry/logging.ts";
import { createMetrics, type ProcessMetrics } from "../../../infra/telemetry/metrics.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import { busFault } from "../../../shared/pipeline/consumer/bus-check.ts";
import { checkStore } from "../../../shared/pipeline/consumer/format-check.ts";
import { raiseFormat } from "../../../shared/pipeline/consumer/migration.ts";
import type { Ports, Store } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { suggestion } from "../../../shared/util/suggest.ts";
import { loadConfig } from "../input/config.ts";
import type { PipelineFlags } from "../options/flags.ts";
import { VERSION } from "../version.ts";
import { absentBus } from "./absent-bus.ts";
import { deploymentOf } from "./deployment.ts";

export interface Pipeline extends ServiceContext {
  readonly metrics: ProcessMetrics;
}

interface OpenOptions {
  /** Default: loaded as the flags say. */
  readonly config?: Config;
  /** Makes the data folder if there is none. */
  readonly create?: boolean;
  /** Waits for servers that are not up yet, and for space on a full disk. */
  readonly patient?: boolean;
  /** Opens a store that has been wiped, to restore it. */
  readonly unchecked?: boolean;
  /** Goes on with the store alone if Kafka is down. */
  readonly busOptional?: boolean;
  /** Opens a store whose bus has been replaced, too. */
  readonly readsOnly?: boolean;
  /** Marks a store of an earlier format with the newest, which ends the services of an earlier release. */
  readonly raisesFormat?: boolean;
}

type PortContext = Pick<ServiceContext, "config" | "log" | "fail">;

const MOST_CURVES_LISTED = 20;

/** Opens the bus and the store, runs `use` on them, and closes them. */
export async function withPipeline<Result>(
  flags: PipelineFlags,
  options: OpenOptions,
  use: (pipeline: Pipeline) => Promise<Result>,
): Promise<Result> {
  const config = options.config ?? (await loadConfig(flags));
  const log = await createLog(flags.logLevel ?? "info");
  const { fail, failed } = failureChannel();

  const ports = await openPorts({ config, log, fail }, options);
  if (!options.unchecked) await checkOpenedStore(ports, { config, log, fail }, options);
  const pipeline = { ...ports, config, log, clock: createClock(log), metrics: createMetrics(), program: VERSION, fail };

  // After an error the process exits, which closes everything.
  const result = await Promise.race([use(pipeline), failed]);
  await ports.bus.close();
  await ports.store.close();
  return result;
}

/** The curve's head, or an error that lists the stored curves. */
export async function requireCurve(store: Store, curve: string): Promise<CurveHead> {
  const head = await curveHead(store, curve);
  if (head) return head;

  const stored = await store.scopes();
  const listed = stored.slice(0, MOST_CURVES_LISTED).join(", ");
  const advice = stored.length > 0 ? `Choose --curve from ${listed}.` : "None is stored yet.";
  throw new InputError(`There is no curve "${curve}".${suggestion(curve, stored)} ${advice}`);
}

/** `failed` rejects when a service or an adapter calls `fail`. */
function failureChannel(): { fail: (error: Error) => void; failed: Promise<never> } {
  let fail: (error: Error) => void = () => {};
  const failed = new Promise<never>((_, reject) => {
    fail = reject;
  });
  // It may reject before anything awaits it, which Node would take for an unhandled rejection.
  failed.catch(() => {});
  return { fail, failed };
}

/** Loads only the adapters that are used. */
async function openPorts(
  { config, log, fail }: PortContext,
  { create = false, patient = false, busOptional = false }: OpenOptions,
): Promise<Ports> {
  const deployment = deploymentOf(config);
  if (deployment.kind === "embedded") {
    const { openEmbedded } = await import("../../../infra/embedded/open.ts");
    return openEmbedded(deployment.dataDir, { log, create, onFailure: patient ? undefined : fail });
  }

  const [{ openKafka }, { openRedis }] = await Promise.all([
    import("../../../infra/kafka/bus.ts"),
    import("../../../infra/redis/store.ts"),
  ]);
  const { folder } = config;
  const openingBus = openKafka(deployment.kafka, { log, patient, folder, fail });
  const [bus, store] = await Promise.all([
    busOptional ? openingBus.catch(absentBus) : openingBus,
    openRedis(deployment.redis, { log, patient, folder }),
  ]);
  return { bus, store };
}

async function checkOpenedStore(ports: Ports, { config, log }: PortContext, options: OpenOptions): Promise<void> {
  const { patient = false, readsOnly } = options;
  async function check(): Promise<void> {
    await checkStore(ports);
    const fault = config.kafka && !readsOnly ? await busFault(ports, { isThorough: patient }) : undefined;
    if (fault) throw fault;
    if (options.raisesFormat) await raiseFormat(ports);
  }

  // One server may have gone again during the wait for the other.
  if (config.kafka && patient) await connectTo("the store", { log, patient, folder: config.folder }, check);
  else await check();
}
