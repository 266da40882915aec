import { optimiseForAllArrayKinds } from "../../../../infra/system/compiler.ts";
import { keepHeapSmall } from "../../../../infra/system/heap.ts";
import { type HealthServer, startHealthServer } from "../../../../infra/telemetry/health-server.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { loadConfig } from "../../input/config.ts";
import { knownName } from "../../input/names.ts";
import type { ListenFlags, PipelineFlags } from "../../options/flags.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import type { HealthMonitor } from "../../runtime/health/monitor.ts";
import { stopSignal, untilAborted } from "../../runtime/signals.ts";
import { SERVICE_NAMES } from "../../runtime/start/index.ts";
import { withServices } from "../../runtime/supervise.ts";

const NOT_STARTED = "Waiting for the bus and the store.";

/** Runs one service until a signal stops it. */
export async function service(typedName: string, flags: PipelineFlags & ListenFlags): Promise<void> {
  const name = knownName("service", typedName, SERVICE_NAMES);
  // The filter's garbage outlives a trip to the store, so it would spend a tenth of its time on collections.
  keepHeapSmall(name === "filter" ? 120 : undefined);
  optimiseForAllArrayKinds();
  const config = await loadConfig(flags);

  // Health checks are answered from the start, so a service that waits for its servers shows as alive but not ready.
  let started: { pipeline: Pipeline; monitor: HealthMonitor } | undefined;

  // The API answers them on its own port.
  let health: HealthServer | undefined;
  if (flags.port !== undefined && name !== "api") {
    health = await startHealthServer({
      host: config.api.host,
      port: flags.port,
      whyNotReady: () => (started ? started.monitor.whyNotReady() : NOT_STARTED),
      async metrics() {
        if (!started) throw new Error(NOT_STARTED);
        const { pipeline, monitor } = started;
        return pipeline.metrics.render(pipeline, [name], monitor);
      },
    });
  }

  await withPipeline(flags, { config, create: true, patient: true, raisesFormat: true }, (pipeline) =>
    withServices(pipeline, [name], { once: false }, async (services, { monitor }) => {
      const signal = stopSignal();
      started = { pipeline, monitor };
      pipeline.log.info({ service: name, port: health?.port, address: firstOf(services).address }, "Started");
      await untilAborted(signal);
    }),
  );
  await health?.stop();
}
