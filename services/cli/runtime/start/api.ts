import { readFile } from "node:fs/promises";
import { checkPorts } from "../../../../infra/telemetry/health-server.ts";
import { METRICS_CONTENT_TYPE } from "../../../../infra/telemetry/metrics.ts";
import { openPool } from "../../../../infra/workers/pool.ts";
import { CONSUMERS } from "../../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import { startApi } from "../../../api/service.ts";
import type { Pipeline } from "../connect.ts";

const LONGEST_TASK_SECONDS = 120;
const ASSETS = [
  ["/", "index.html", "text/html; charset=utf-8"],
  ["/main.js", "main.js", "text/javascript; charset=utf-8"],
  ["/main.css", "main.css", "text/css; charset=utf-8"],
  ["/icon.svg", "icon.svg", "image/svg+xml"],
] as const;

export async function start(pipeline: Pipeline): Promise<Service> {
  const folder = new URL("../../../api/dashboard/", import.meta.url);
  const assets = await Promise.all(
    ASSETS.map(async ([path, file, type]) => [path, { type, bytes: await readFile(new URL(file, folder)) }] as const),
  );
  const pool = openPool(2);
  const api = await startApi({
    ...pipeline,
    assets: new Map(assets),
    read: (...request) => pool.run("read", request, LONGEST_TASK_SECONDS),
    forecast: (...request) => pool.run("forecast", request, LONGEST_TASK_SECONDS),
    ready: () => checkPorts(pipeline),
    renderMetrics: async () => ({
      type: METRICS_CONTENT_TYPE,
      text: await pipeline.metrics.render(pipeline, Object.keys(CONSUMERS)),
    }),
  });
  return { ...api, stop: () => api.stop().finally(() => pool.close()) };
}
