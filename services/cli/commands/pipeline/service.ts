import { keepHeapSmall } from "../../../../infra/system/heap.ts";
import { checkPorts, startHealthServer } from "../../../../infra/telemetry/health-server.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { suggestion } from "../../../../shared/util/suggest.ts";
import { loadConfig } from "../../input/config.ts";
import type { ListenFlags, PipelineFlags } from "../../options/flags.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { SERVICE_NAMES } from "../../runtime/start/index.ts";
import { stopSignal, untilAborted, withServices } from "../../runtime/supervise.ts";

export async function service(typed: string, flags: PipelineFlags & ListenFlags): Promise<void> {
  const name = SERVICE_NAMES.find((known) => known === typed);
  if (!name) {
    throw new InputError(
      `There is no service "${typed}".${suggestion(typed, SERVICE_NAMES)} Choose from ${SERVICE_NAMES.join(", ")}.`,
    );
  }
  keepHeapSmall();
  const config = await loadConfig(flags);

  // It answers from the start, so that a service that waits for its servers is seen to be alive and not ready.
  let started: Pipeline | undefined;
  const waiting = () => Promise.reject(new Error("Waiting for the bus and the store."));
  const health =
    flags.port === undefined || name === "api"
      ? undefined
      : await startHealthServer({
          host: config.api.host,
          port: flags.port,
          ready: () => (started ? checkPorts(started) : waiting()),
          metrics: () => started?.metrics.render(started, [name]) ?? waiting(),
        });

  await withPipeline(flags, { config, create: true, patient: true }, (pipeline) =>
    withServices(pipeline, [name], { once: false }, async ([running]) => {
      const signal = stopSignal();
      started = pipeline;
      pipeline.log.info({ service: name, port: health?.port, address: running!.address }, "Started");
      await untilAborted(signal);
    }),
  );
  await health?.stop();
}
