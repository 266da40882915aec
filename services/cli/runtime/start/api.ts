import { readFile } from "node:fs/promises";
import { METRICS_CONTENT_TYPE } from "../../../../infra/telemetry/metrics.ts";
import { openPool } from "../../../../infra/workers/pool.ts";
import { CONSUMERS } from "../../../../shared/pipeline/consumer/lag.ts";
import type { Service } from "../../../../shared/pipeline/ports/service.ts";
import { startApi } from "../../../api/service.ts";
import type { Pipeline } from "../connect.ts";
import type { StartOptions } from "./options.ts";

const LONGEST_TASK_SECONDS = 120;
/** A book whose list takes longer would hold up the hedger at each close. */
const LONGEST_TRIAL_SECONDS = 20;
const WORKER_THREADS = 2;

const DASHBOARD_FOLDER = new URL("../../../api/dashboard/", import.meta.url);
const ASSETS = [
  { path: "/", file: "index.html", type: "text/html; charset=utf-8" },
  { path: "/main.js", file: "main.js", type: "text/javascript; charset=utf-8" },
  { path: "/main.css", file: "main.css", type: "text/css; charset=utf-8" },
  { path: "/icon.svg", file: "icon.svg", type: "image/svg+xml" },
];

async function readAssets() {
  const assets = new Map<string, { type: string; bytes: Buffer }>();
  for (const { path, file, type } of ASSETS) {
    const bytes = await readFile(new URL(file, DASHBOARD_FOLDER));
    assets.set(path, { type, bytes });
  }
  return assets;
}

export async function start(pipeline: Pipeline, { monitor }: StartOptions): Promise<Service> {
  const assets = await readAssets();
  const pool = openPool(WORKER_THREADS);
  const api = await startApi({
    ...pipeline,
    assets,
    read: (...request) => pool.run("read", request, LONGEST_TASK_SECONDS),
    forecast: (...request) => pool.run("forecast", request, LONGEST_TASK_SECONDS),
    inspectHoldings: (...request) => pool.run("inspectHoldings", request, LONGEST_TASK_SECONDS),
    inspectCashFlows: (...request) => pool.run("inspectCashFlows", request, LONGEST_TASK_SECONDS),
    inspectFills: (...request) => pool.run("inspectFills", request, LONGEST_TASK_SECONDS),
    tryBook: (...request) => pool.run("tryBook", request, LONGEST_TRIAL_SECONDS),
    health: monitor,
    renderMetrics: async () => ({
      type: METRICS_CONTENT_TYPE,
      text: await pipeline.metrics.render(pipeline, Object.keys(CONSUMERS), monitor),
    }),
  });
  return { ...api, stop: () => api.stop().finally(() => pool.close()) };
}
