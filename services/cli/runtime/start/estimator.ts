import { openPool } from "../../../../infra/workers/pool.ts";
import type { Service, ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { startEstimator } from "../../../estimator/service.ts";
import type { StartOptions } from "./index.ts";

export function start(context: ServiceContext, options: StartOptions): Promise<Service> {
  const { threads, timeoutSeconds } = context.config.estimator;
  const pool = openPool(threads);
  return startEstimator(context, { ...pool, refit: (task) => pool.run("refit", task, timeoutSeconds) }, options);
}
